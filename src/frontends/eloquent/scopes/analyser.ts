/**
 * The scope analyser. It walks the program once, in the order of evaluation, with the innermost variable of each name
 * in one map. A scope's variables all enter that map when the scope does, since lambdas see later definitions; code
 * that stands directly in the scope looks past those whose `define` has not ended.
 */
import { Diagnostics } from '../../../source/diagnostics.js';
import type { Assign, Begin, Call, Define, DottedPair, Expression, If, Lambda, Name, Program } from '../ast.js';
import { Binding, definesIn, type Scope } from './binding.js';
import { habits } from '../messages/habits.js';
import * as errors from '../messages/name-errors.js';
import { Predefined, type ScopeOptions } from './predefined.js';
import type { Resolution } from './resolution.js';
import { isInternal } from '../messages/words.js';

export type { ScopeOptions };

/** A search for the near name costs as much as there are names, so only those that may be shown get one. */
const MAX_SUGGESTIONS = 50;

/** No error is reported for a `doubtful` name that is undefined: see `Draft`. */
export function analyseScopes(
  program: Program,
  options: ScopeOptions,
  diagnostics: Diagnostics,
  doubtful: ReadonlySet<string> = new Set(),
): Resolution | undefined {
  const found = new Diagnostics();
  const resolution = new ScopeAnalyser(options, found, doubtful).analyse(program);
  diagnostics.addInSourceOrder(found.all);
  return found.errorCount === 0 ? resolution : undefined;
}

/** A visit to a form. It yields the visits to its parts rather than call them, so that depth costs no stack. */
type Visit = Generator<Visit | undefined, void, void>;

function run(visit: Visit): void {
  const waiting: Visit[] = [];
  for (let current: Visit | undefined = visit; current;) {
    const { done, value }: IteratorResult<Visit | undefined, void> = current.next();
    if (done) current = waiting.pop();
    else if (value) {
      waiting.push(current);
      current = value;
    }
  }
}

const isFixed = ({ role }: Binding): boolean => role === 'builtin' || role === 'library';

class ScopeAnalyser {
  private readonly variables = new Map<Name, Binding>();
  private readonly selves = new Map<Lambda, Binding>();
  private readonly definitions = new Map<Program | Lambda | Begin, readonly Binding[]>();
  private readonly armDefinitions = new Map<Expression, readonly Binding[]>();

  private readonly predefined: Predefined;
  private readonly innermost = new Map<string, Binding | undefined>();
  private readonly topLevel: Scope = { level: 0 };
  private readonly undefinedNames: errors.Undefined[] = [];
  private readonly unused: Binding[] = [];
  private readonly earlyBound: Resolution['earlyBound'][number][] = [];
  /** The top-level name whose value is being read, in an entry of the REPL. */
  private defining: Name | undefined;
  private level = 0;
  private inLibrary = false;

  constructor(
    private readonly options: ScopeOptions,
    private readonly diagnostics: Diagnostics,
    private readonly doubtful: ReadonlySet<string>,
  ) {
    this.predefined = new Predefined(options, diagnostics);
  }

  analyse(program: Program): Resolution {
    run(this.inScope(this.topLevel, this.definitions, program, program.forms, true));
    this.inLibrary = true;
    for (const { variable, define } of this.predefined.reached) {
      this.variables.set(define.name, variable);
      run(this.define(define, false));
    }
    this.report();
    const { variables, selves, definitions, armDefinitions, earlyBound } = this;
    const library = this.predefined.reached.map(({ define }) => define);
    return { variables, selves, definitions, armDefinitions, library, earlyBound };
  }

  private visit(form: Expression, isValueUsed = true): Visit | undefined {
    switch (form.kind) {
      case 'name':
        return void this.name(form);
      case 'literal':
      case 'extern':
        return undefined;
      case 'pair':
        return this.pair(form);
      case 'if':
        return this.if(form, isValueUsed);
      case 'begin':
        return this.inScope({ level: this.level }, this.definitions, form, form.forms, isValueUsed);
      case 'define':
        return this.define(form, isValueUsed);
      case 'assign':
        return this.assign(form);
      case 'lambda':
        return this.lambda(form);
      case 'call':
        return this.call(form);
      case 'include':
        return this.sequence(form.forms, isValueUsed);
    }
  }

  private name(name: Name): Binding | undefined {
    const variable = this.resolve(name, false);
    // A procedure that only its own body names is not used.
    if (variable && variable.scope.deferring?.variable !== variable) variable.read = true;
    return variable;
  }

  private *pair({ car, cdr }: DottedPair): Visit {
    yield this.visit(car);
    yield this.visit(cdr);
  }

  private *if({ test, onFalse, onTrue }: If, isValueUsed: boolean): Visit {
    yield this.visit(test);
    yield this.arm(onFalse, isValueUsed);
    yield this.arm(onTrue, isValueUsed);
  }

  private arm(arm: Expression, isValueUsed: boolean): Visit | undefined {
    if (definesIn([arm]).length === 0) return this.visit(arm, isValueUsed);
    return this.inScope({ level: this.level }, this.armDefinitions, arm, [arm], isValueUsed);
  }

  private *define({ name, value }: Define, isValueUsed: boolean): Visit {
    const variable = this.variables.get(name) as Binding;
    const { scope } = variable;
    if (value.kind !== 'lambda' || this.isOpen(scope)) {
      const { defining } = this;
      if (this.isOpen(scope)) this.defining = name;
      yield this.visit(value);
      this.defining = defining;
      variable.defined = true;
      return;
    }
    const mentions = new Set<Binding>();
    scope.deferring = { variable, mentions };
    yield this.visit(value);
    scope.deferring = undefined;
    variable.defined = true;
    // Code that is able to run already may call it from now on.
    if (variable.usedEarly) for (const mentioned of mentions) mentioned.activate();
    else variable.mentions = mentions;
    if (isValueUsed) {
      variable.activate();
      variable.read ||= mentions.has(variable);
    }
  }

  private *assign({ name, value }: Assign): Visit {
    yield this.visit(value);
    const variable = this.resolve(name, true);
    if (!variable) return;
    if (['definition', 'parameter', 'session'].includes(variable.role)) variable.assigned = true;
    else errors.reportAssignment(name, variable, this.diagnostics);
  }

  private *lambda(lambda: Lambda): Visit {
    const scope: Scope = { level: ++this.level };
    const self = this.bind('self', 'self', scope);
    this.selves.set(lambda, self);
    const names = lambda.rest ? [...lambda.parameters, lambda.rest] : lambda.parameters;
    const parameters = names.flatMap((name) => this.declare(name, 'parameter', scope));
    yield this.inScope(scope, this.definitions, lambda, lambda.forms, true);
    this.unbind([self, ...parameters]);
    this.level--;
  }

  private *call({ operator, operands }: Call): Visit {
    if (operator.kind !== 'name') yield this.visit(operator);
    else if (!this.name(operator) && habits.get(operator.text)?.isSyntax) return;
    for (const operand of operands) {
      const visit = this.visit(operand);
      if (visit) yield visit;
    }
  }

  private *sequence(forms: readonly Expression[], isValueUsed: boolean): Visit {
    for (const form of forms) yield this.visit(form, isValueUsed && form === forms.at(-1));
  }

  private *inScope<Owner>(
    scope: Scope,
    record: Map<Owner, readonly Binding[]>,
    owner: Owner,
    forms: readonly Expression[],
    isValueUsed: boolean,
  ): Visit {
    const definitions = definesIn(forms).flatMap(({ name }) => this.declare(name, 'definition', scope));
    if (definitions.length > 0) record.set(owner, definitions);
    if (this.isOpen(scope)) for (const variable of definitions) variable.assigned = true;
    yield this.sequence(forms, isValueUsed);
    this.unbind(definitions);
    if (scope === this.topLevel) return;
    for (const variable of definitions) {
      // An included file offers more than any one includer takes.
      const file = variable.declaration?.span.file;
      if (!variable.read && file === forms[0].span.file && !file.bundled) this.unused.push(variable);
    }
  }

  /** Whether other entries of the REPL share the variables of a scope. */
  private isOpen(scope: Scope): boolean {
    return scope === this.topLevel && this.options.session !== undefined;
  }

  /** Gives the variable, unless the scope has one of that name already. */
  private declare(name: Name, role: Binding['role'], scope: Scope): Binding[] {
    const first = this.innermost.get(name.text);
    if (first?.scope === scope) {
      if (!this.isOpen(scope)) errors.reportRedefinition(name, role, first, this.diagnostics);
      this.variables.set(name, first);
      return [];
    }
    const variable = this.bind(name.text, role, scope, name);
    this.variables.set(name, variable);
    return [variable];
  }

  private bind(name: string, role: Binding['role'], scope: Scope, declaration?: Name): Binding {
    const variable = new Binding(name, role, scope, declaration, this.lookUp(name));
    this.innermost.set(name, variable);
    return variable;
  }

  private unbind(variables: readonly Binding[]): void {
    for (const { name, eclipses } of variables) {
      this.innermost.set(name, eclipses && !this.predefined.owns(eclipses) ? eclipses : undefined);
    }
  }

  private lookUp(name: string): Binding | undefined {
    return this.innermost.get(name) ?? (this.inLibrary ? this.predefined.findFixed(name) : this.predefined.find(name));
  }

  private resolve(name: Name, isAssigned: boolean): Binding | undefined {
    let nearest = this.lookUp(name.text);
    if (this.options.offered !== undefined)
      while (nearest && this.isWithheld(nearest, name)) nearest = nearest.eclipses;
    let variable = nearest;
    while (variable && !variable.defined && variable.scope.level === this.level) variable = variable.eclipses;
    const mayComeLater = !nearest && this.options.session && this.level > 0 && !this.inLibrary;
    if (mayComeLater) {
      variable = this.predefined.sessionVariable(name.text);
    }
    if (!variable) return void this.noteUndefined(name, isAssigned, nearest?.declaration);

    this.variables.set(name, variable);
    if (this.predefined.owns(variable)) this.predefined.use(variable, name);
    if (this.options.session && this.level > 0 && !name.span.file.bundled && isFixed(variable)) {
      this.earlyBound.push({ name: name.text, within: this.defining });
    }
    const { level, deferring } = variable.scope;
    if (this.level > level) variable.captured = true;
    if (deferring) deferring.mentions.add(variable);
    else variable.activate();
    return variable;
  }

  private isWithheld({ name, scope }: Binding, use: Name): boolean {
    const { offered } = this.options;
    return offered !== undefined && scope === this.topLevel && !use.span.file.bundled && !name.startsWith(offered);
  }

  private noteUndefined(name: Name, isAssigned: boolean, pending: Name | undefined): void {
    if (this.doubtful.has(name.text)) return;
    const candidates = this.undefinedNames.length < MAX_SUGGESTIONS ? this.visibleNames(name) : [];
    this.undefinedNames.push({ name, isAssigned, pending, candidates });
  }

  private visibleNames(use: Name): string[] {
    const own = [...this.innermost]
      .filter(([name, variable]) => variable && !isInternal(name) && !this.isWithheld(variable, use))
      .map(([name]) => name);
    return [...own.reverse(), ...errors.keywords, ...this.predefined.usableNames()];
  }

  private report(): void {
    // After an error, the use that seems to be missing is most likely misspelt or out of scope.
    if (this.undefinedNames.length + this.diagnostics.errorCount === 0) {
      for (const variable of this.unused) errors.warnOfUnused(variable, this.diagnostics);
    }
    if (this.undefinedNames.length === 0) return;
    const declared = [...this.variables].filter(([name, { declaration }]) => name === declaration);
    const declarations = new Map(
      declared.filter(([name]) => !name.span.file.bundled).map(([name]) => [name.text, name]),
    );
    for (const use of this.undefinedNames)
      errors.reportUndefined(use, declarations.get(use.name.text), this.diagnostics);
  }
}
