/** The scope analyser: finds what each name stands for. */
import { components } from '../../algorithms/graph.js';
import { ScopedMap } from '../../algorithms/maps.js';
import { type Advice, type Diagnostics, replacing } from '../../source/diagnostics.js';
import { nearestName } from '../../source/suggest.js';
import { MAX_NESTING } from '../lisp/brackets.js';
import type * as ast from './ast.js';
import { type Binding, builtins, type Definition, needsConsole, type Resolution, type Variable } from './bindings.js';
import { habits } from './habits.js';
import { CONSOLE, type Loaded } from './load.js';
import { describe, type Type } from './types.js';

export function resolveNames({ program, doubtful }: Loaded, diagnostics: Diagnostics): Resolution {
  const analyser = new ScopeAnalyser(doubtful, diagnostics);
  analyser.visit(program);
  return analyser.finish();
}

/** A name that no `let` or parameter explains. Globals may be declared further down, so it is looked up at the end. */
interface Use {
  readonly name: ast.Name;
  readonly mayAssign: boolean;
  readonly within: Definition | undefined;
  readonly hasConsole: boolean;
}

/** Only so many undefined names get a suggestion, since each costs a search of all the others. */
const MOST_SUGGESTIONS = 50;

class ScopeAnalyser {
  private readonly bindings = new Map<ast.Name, Binding>();
  private readonly globals = new Map<string, Variable>();
  private readonly functions = new Map<string, Definition>();
  private readonly uses: Use[] = [];
  /** For each global that the main program is sure to declare, how many of `uses` come before that. */
  private readonly declaredAt = new Map<Variable, number>();
  private readonly lastLocals = new Map<string, ast.Name>();
  private locals = new ScopedMap<string, Variable>();
  private within: Definition | undefined;
  /** How many levels of Core's branches and loops are around the form. */
  private depth = 0;
  private hasConsole = false;
  private suggestions = 0;

  constructor(
    private readonly doubtful: ReadonlySet<string>,
    private readonly diagnostics: Diagnostics,
  ) {}

  visit(node: ast.Expression): void {
    switch (node.kind) {
      case 'name':
        return this.use(node, false);
      case 'application':
        for (const operand of node.operands) this.visit(operand);
        return this.use(node.head, node.operands.length === 1);
      case 'vector':
      case 'operation':
        for (const part of node.kind === 'vector' ? node.items : node.operands) this.visit(part);
        return;
      case 'copy':
      case 'is':
      case 'cast':
        return this.visit(node.operand);
      case 'let':
      case 'var':
        if (node.operand) this.visit(node.operand);
        return node.kind === 'let' ? this.declareLocal('let', node) : this.declareGlobal(node);
      case 'if':
        this.visit(node.test);
        this.branch(node, node.body);
        return this.branch(node, node.otherwise);
      case 'while':
        return this.branch(node, [node.test, ...node.body]);
      case 'fn':
        return this.define(node);
      case 'import':
        this.hasConsole ||= node.libraries.some(({ text }) => text === CONSOLE);
        return;
      case 'module':
        return this.apart(undefined, [], node.body);
      default:
    }
  }

  finish(): Resolution {
    const { bindings, globals, functions } = this;
    for (const use of this.uses) this.resolve(use);
    this.findEarlyUses();
    return { bindings, globals, functions };
  }

  /** A loop becomes a branch inside a procedure, so for the passes that follow it is two levels deep. */
  private branch({ kind, span }: ast.If | ast.While, body: readonly ast.Expression[]): void {
    const [mark, { depth }] = [this.locals.mark(), this];
    this.depth += kind === 'while' ? 2 : 1;
    if (depth <= MAX_NESTING && this.depth > MAX_NESTING && body.length > 0) {
      const message = `this is over the limit of ${MAX_NESTING} levels of nesting, of which each while takes two`;
      this.diagnostics.error('too-deep', span, message, { fix: 'make functions of some of the inner parts' });
    }
    for (const form of body) this.visit(form);
    this.depth = depth;
    this.locals.undo(mark);
  }

  /** A function or a file, neither of which sees the locals around it. */
  private apart(owner: Definition | undefined, parameters: ast.Fn['parameters'], body: ast.Fn['body']): void {
    const { locals, within } = this;
    [this.locals, this.within] = [new ScopedMap(), owner];
    for (const parameter of parameters) {
      const first = this.locals.get(parameter.name.text);
      if (first) this.reportClash(parameter.name, first.name, 'is a parameter already');
      this.declareLocal('parameter', parameter);
    }
    for (const form of body) this.visit(form);
    [this.locals, this.within] = [locals, within];
  }

  private define(form: ast.Fn): void {
    const definition: Definition = { kind: 'function', form, callees: new Set() };
    if (this.isFree(form.name)) this.functions.set(form.name.text, definition);
    this.apart(definition, form.parameters, form.body);
  }

  private isFree(name: ast.Name): boolean {
    const [definition, global] = [this.functions.get(name.text), this.globals.get(name.text)];
    if (definition) this.reportClash(name, definition.form.name, 'is a function already');
    else if (global) this.reportClash(name, global.name, 'is a variable already');
    return !definition && !global;
  }

  private declareLocal(role: Variable['role'], { name, type }: ast.Parameter): void {
    const variable = variableOf(role, name, type);
    this.locals.set(name.text, variable);
    this.lastLocals.set(name.text, name);
    this.bindings.set(name, variable);
  }

  private declareGlobal({ name, type }: ast.Declaration): void {
    const earlier = this.globals.get(name.text);
    const variable = earlier ?? variableOf('var', name, type);
    if (earlier) earlier.isAssigned = earlier.isRedeclared = true;
    else if (this.isFree(name)) this.globals.set(name.text, variable);
    if (variable.type !== type) {
      const [first, second] = [variable.type, type].map((each) => (each ? describe(each) : 'untyped'));
      this.reportClash(name, variable.name, `is ${first} already, and cannot also be ${second}`);
    }
    this.bindings.set(name, variable);
    if (this.within || this.depth > 0 || this.declaredAt.has(variable)) return;
    this.declaredAt.set(variable, this.uses.length);
  }

  private use(name: ast.Name, mayAssign: boolean): void {
    const local = this.locals.get(name.text);
    if (!local) return void this.uses.push({ name, mayAssign, within: this.within, hasConsole: this.hasConsole });
    local.isAssigned ||= mayAssign;
    this.bindings.set(name, local);
  }

  private resolve({ name, mayAssign, within, hasConsole }: Use): void {
    const { text, span } = name;
    const binding = this.globals.get(text) ?? this.functions.get(text) ?? builtins.get(text);
    if (!binding) return this.reportUndefined(name);
    this.bindings.set(name, binding);
    if (binding.kind === 'variable') binding.isAssigned ||= mayAssign;
    else if (binding.kind === 'function') within?.callees.add(binding);
    else if (needsConsole(binding) && !(within ? this.hasConsole : hasConsole) && !this.doubtful.has(text)) {
      this.diagnostics.error('undefined-name', span, `'${text}' belongs to ${CONSOLE}, which has not been imported`, {
        fix: `put (import ${CONSOLE}) before this`,
      });
    }
  }

  /** A use in a function counts from the first place at which the main program names it, or one that leads to it. */
  private findEarlyUses(): void {
    const firstNamed = new Map<Binding | undefined, number>();
    const named = (binding: Binding | undefined, at = Infinity): unknown =>
      firstNamed.set(binding, Math.min(at, firstNamed.get(binding) ?? Infinity));
    this.uses.forEach(({ name, within }, at) => within || named(this.bindings.get(name), at));
    for (const group of components(this.functions.values(), ({ callees }) => [...callees]).reverse()) {
      const at = group.reduce((least, each) => Math.min(least, firstNamed.get(each) ?? Infinity), Infinity);
      for (const each of group) for (const reached of [each, ...each.callees]) named(reached, at);
    }
    for (const { name, within } of this.uses) if (within) named(this.bindings.get(name), firstNamed.get(within));
    for (const global of this.globals.values()) {
      global.isUsedEarly = (firstNamed.get(global) ?? Infinity) < (this.declaredAt.get(global) ?? Infinity);
    }
  }

  private reportClash(name: ast.Name, first: ast.Name, complaint: string): void {
    if (this.doubtful.has(name.text)) return;
    this.diagnostics.error('redefinition', name.span, `'${name.text}' ${complaint}`, {
      notes: [{ message: 'it is declared here', place: first.span }],
    });
  }

  private reportUndefined(name: ast.Name): void {
    const { text, span } = name;
    if (!this.doubtful.has(text))
      this.diagnostics.error('undefined-name', span, `'${text}' is not defined`, this.adviceOn(name));
  }

  private adviceOn({ text, span }: ast.Name): Advice {
    const local = this.lastLocals.get(text);
    if (local) {
      const message = 'this one is local: it lasts to the end of its body, and no function inside that sees it';
      return { notes: [{ message, place: local.span }], fix: 'declare it with var to make it global' };
    }
    if (habits.has(text) || this.suggestions++ >= MOST_SUGGESTIONS) return { fix: habits.get(text) };
    const tables = [this.lastLocals, this.globals, this.functions, builtins];
    const near = nearestName(text, [
      ...tables.flatMap((table) => [...table.keys()]),
      'while',
      'else',
      'import',
      'let',
      'var',
    ]);
    return replacing(span, near, near && `did you mean '${near}'?`);
  }
}

function variableOf(role: Variable['role'], name: ast.Name, type: Type | undefined): Variable {
  return { kind: 'variable', role, name, type, isAssigned: false, isUsedEarly: false, isRedeclared: false };
}
