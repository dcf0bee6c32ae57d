/**
 * Takes a resolved Eloquent program, and gives Core with every check written out.
 *
 * A variable becomes a box if it is assigned, or may be used before its definition. Any other `define` of a lambda
 * waits until the procedure is first needed, and is then bound together with those that it is recursive with.
 */
import { BodyBuilder, bodyOf, conditional, primitive, test, yielding } from '../../core/builder.js';
import { constantList } from '../../core/constants.js';
import * as core from '../../core/core.js';
import { components, entryOf } from '../../core/graph.js';
import { ANY_KIND, Kind } from '../../core/kinds.js';
import { externRoutine } from '../../core/routines.js';
import { SourceFile, type Span } from '../../source/source-file.js';
import type * as ast from './ast.js';
import { internalBuiltins } from './builtins-internal.js';
import { type Builtin, checkProcedure, expandSet, type Halves, userBuiltins } from './builtins.js';
import type { Resolution, Variable } from './resolution.js';

export const builtins: ReadonlyMap<string, Builtin> = new Map([...userBuiltins, ...internalBuiltins]);

/** The REPL's top-level variables, by number. */
export interface Session {
  numberOf(name: string): number;
}

/** `known` are the builtins that the scope analyser was given. */
export function translate(
  program: ast.Program,
  resolution: Resolution,
  session?: Session,
  known = builtins,
): core.Program {
  return { body: new Translator(resolution, known, session).program(program), open: session !== undefined };
}

type Storage =
  | { readonly kind: 'value'; readonly atom: core.Atom }
  | { readonly kind: 'box'; readonly box: core.Variable }
  | { readonly kind: 'global'; readonly index: core.Atom }
  | { readonly kind: 'waiting'; readonly lambda: ast.Lambda; readonly out: BodyBuilder; readonly scope: core.Scope };

const PREDEFINED = new SourceFile('<predefined>', '', true).span(0, 0);
const UNDEFINED: core.Failure = { trap: 'undefined' };

class Translator {
  private readonly storage = new Map<Variable, Storage>();
  private readonly topLevel = new Set<Variable>();
  /** The library and the first-class built-in procedures, which stand outside the program. */
  private readonly predefined: core.Lambda[] = [];
  private readonly wrappers = new Map<Builtin, core.Variable>();
  private scope: core.Scope = { name: 'top level' };

  constructor(
    private readonly resolution: Resolution,
    private readonly builtins: ReadonlyMap<string, Builtin>,
    private readonly session?: Session,
  ) {}

  program(program: ast.Program): core.Body {
    this.library();
    const out = new BodyBuilder();
    const definitions = this.resolution.definitions.get(program) ?? [];
    for (const variable of definitions) this.topLevel.add(variable);
    const { bindings, tail } = out.finish(this.block(program.forms, definitions, program.span, out, true));
    const lambdas = this.predefined;
    return { bindings: lambdas.length > 0 ? [{ kind: 'fix', lambdas }, ...bindings] : bindings, tail };
  }

  private library(): void {
    const definitions = this.resolution.library.map(({ name, value }) => {
      const atom = value.kind === 'literal' ? constantOf(value.datum) : core.variable(name.text, 'top-level');
      this.storage.set(this.variableOf(name), { kind: 'value', atom });
      return { atom, value };
    });
    for (const { atom, value } of definitions) {
      if (atom.kind !== 'variable') continue;
      if (value.kind === 'lambda') this.predefined.push(this.lambda(value, atom));
      else if (value.kind === 'extern') this.predefined.push(this.extern(value, atom));
    }
  }

  /** The forms of a scope that adds these definitions. */
  private block(
    forms: readonly ast.Expression[],
    definitions: readonly Variable[] = [],
    span: Span,
    out: BodyBuilder,
    used: boolean,
  ): core.Expression {
    for (const variable of definitions) {
      if (this.session && this.topLevel.has(variable)) this.storage.set(variable, this.global(variable));
      else if (variable.usedEarly) this.box(variable, core.unbound, span, out);
    }
    const tail = this.sequence(forms, span, out, used);
    for (const variable of definitions) this.storageOf(variable);
    return tail;
  }

  private sequence(forms: readonly ast.Expression[], span: Span, out: BodyBuilder, used: boolean): core.Expression {
    if (forms.length === 0) return core.values(this.site(span), core.nil);
    for (let index = 0; index < forms.length - 1; index++) out.perform(this.expression(forms[index], out, false));
    return this.expression(forms[forms.length - 1], out, used);
  }

  /** Writes to `out` what has to come first. With `used` unset, the value may be anything. */
  private expression(node: ast.Expression, out: BodyBuilder, used = true): core.Expression {
    const site = this.site(node.span);
    switch (node.kind) {
      case 'literal':
        return core.values(site, constantOf(node.datum));
      case 'name':
        return this.mention(this.variableOf(node), site, out);
      case 'pair':
        return primitive(site, 'cons', this.atom(node.car, out), this.atom(node.cdr, out));
      case 'if': {
        const condition = this.atom(node.test, out);
        const onFalse = this.arm(node.onFalse, used);
        return conditional(site, condition, this.arm(node.onTrue, used), onFalse);
      }
      case 'begin':
        return this.block(node.forms, this.resolution.definitions.get(node), node.span, out, used);
      case 'include':
        return this.sequence(node.forms, node.span, out, used);
      case 'define':
        return core.values(site, this.define(node, out, used));
      case 'assign': {
        const variable = this.variableOf(node.name);
        const value = this.named(node.value, variable.name, out);
        if (this.mayBeUnbound(variable)) this.read(variable, site, out);
        return core.values(site, this.write(variable, value, site, out));
      }
      case 'lambda':
      case 'extern':
        return core.values(site, this.named(node, 'lambda', out));
      case 'call':
        return this.call(node, site, out);
    }
  }

  private atom(node: ast.Expression, out: BodyBuilder): core.Atom {
    return out.atom(this.expression(node, out));
  }

  /** As `atom`, but a procedure that is made here goes by this name. */
  private named(node: ast.Expression, name: string, out: BodyBuilder): core.Atom {
    if (node.kind !== 'lambda' && node.kind !== 'extern') return this.atom(node, out);
    const variable = core.variable(name);
    out.fix([node.kind === 'lambda' ? this.lambda(node, variable) : this.extern(node, variable)]);
    return variable;
  }

  private arm(node: ast.Expression, used: boolean): core.Body {
    const out = new BodyBuilder();
    return out.finish(this.block([node], this.resolution.armDefinitions.get(node), node.span, out, used));
  }

  private define({ name, value, span }: ast.Define, out: BodyBuilder, used: boolean): core.Atom {
    const variable = this.variableOf(name);
    const site = this.site(span);
    if (this.storage.has(variable)) return this.write(variable, this.named(value, variable.name, out), site, out);
    if (value.kind === 'lambda' && variable.mentions) {
      this.storage.set(variable, { kind: 'waiting', lambda: value, out, scope: this.scope });
      return used ? this.read(variable, site, out) : core.nil;
    }
    if (variable.assigned) return this.box(variable, this.named(value, variable.name, out), span, out);
    const atom = this.declare(variable);
    if (value.kind === 'extern') out.fix([this.extern(value, atom)]);
    else if (value.kind === 'lambda') out.fix([this.lambda(value, atom)]);
    else out.bind([atom], this.expression(value, out));
    this.storage.set(variable, { kind: 'value', atom });
    return atom;
  }

  private declare(variable: Variable): core.Variable {
    return core.variable(variable.name, this.topLevel.has(variable) ? 'top-level' : 'local');
  }

  private box(variable: Variable, contents: core.Atom, span: Span, out: BodyBuilder): core.Atom {
    const box = this.declare(variable);
    out.bind([box], primitive(this.site(span), 'box', contents));
    this.storage.set(variable, { kind: 'box', box });
    return contents;
  }

  private global({ name }: Variable): Storage {
    return { kind: 'global', index: core.number(this.session!.numberOf(name)) };
  }

  private mayBeUnbound(variable: Variable): boolean {
    return variable.usedEarly || this.storageOf(variable).kind === 'global';
  }

  private read(variable: Variable, site: core.Site, out: BodyBuilder): core.Atom {
    if (variable.role === 'builtin') return this.wrapper(variable.name);
    const storage = this.storageOf(variable);
    if (storage.kind === 'value') return storage.atom;
    const fetch =
      storage.kind === 'box' ? primitive(site, 'unbox', storage.box) : primitive(site, 'global', storage.index);
    const value = out.atom(fetch, variable.name);
    if (this.mayBeUnbound(variable)) out.check(site, ANY_KIND & ~Kind.UNBOUND, value, UNDEFINED);
    return value;
  }

  /** Each entry of a session has its own copy of a predefined procedure, so the first to be a value is kept. */
  private mention(variable: Variable, site: core.Site, out: BodyBuilder): core.Expression {
    const atom = this.read(variable, site, out);
    const isCopy = (variable.role === 'builtin' || variable.role === 'library') && atom.kind === 'variable';
    if (!this.session || !isCopy || site.span.file.bundled) return core.values(site, atom);
    const index = core.number(this.session.numberOf(`%${variable.name}`));
    const kept = out.primitive(site, 'global', index);
    const keep = bodyOf((arm) => {
      arm.perform(primitive(site, 'set-global', index, atom));
      return core.values(site, atom);
    });
    return conditional(site, out.atom(test(site, Kind.UNBOUND, kept)), keep, yielding(site, kept));
  }

  private write(variable: Variable, value: core.Atom, site: core.Site, out: BodyBuilder): core.Atom {
    const storage = this.storageOf(variable);
    if (storage.kind === 'box') out.perform(primitive(site, 'set-box', storage.box, value));
    else if (storage.kind === 'global') out.perform(primitive(site, 'set-global', storage.index, value));
    return value;
  }

  private storageOf(variable: Variable): Exclude<Storage, { kind: 'waiting' }> {
    const storage = variable.role === 'session' ? this.global(variable) : this.storage.get(variable)!;
    if (storage.kind !== 'waiting') return storage;
    const waiting = (other: Variable): boolean => this.storage.get(other)?.kind === 'waiting';
    for (const group of components([variable], ({ mentions }) => [...mentions!].filter(waiting))) this.activate(group);
    return this.storageOf(variable);
  }

  /** Makes procedures that are recursive with each other, in their own scope, before the form that needs them. */
  private activate(group: readonly Variable[]): void {
    const members = group.flatMap((variable) => {
      const storage = this.storage.get(variable)!;
      const atom = variable.assigned ? core.variable(variable.name) : this.declare(variable);
      return storage.kind === 'waiting' ? [{ variable, atom, ...storage }] : [];
    });
    if (members.length === 0) return;
    const { out, scope } = members[0];
    const isRecursive = group.length > 1 || group[0].mentions!.has(group[0]);
    const current = this.scope;
    this.scope = scope;
    for (const { variable, atom, lambda } of members) {
      if (variable.assigned && isRecursive) this.box(variable, core.unbound, lambda.span, out);
      else this.storage.set(variable, { kind: 'value', atom });
    }
    out.fix(members.map(({ lambda, atom }) => this.lambda(lambda, atom)));
    for (const { variable, atom, lambda } of members) {
      if (variable.assigned && isRecursive) this.write(variable, atom, this.site(lambda.span), out);
      else if (variable.assigned) this.box(variable, atom, lambda.span, out);
    }
    this.scope = current;
  }

  private lambda(node: ast.Lambda, variable: core.Variable): core.Lambda {
    const outer = this.scope;
    this.scope = { name: variable.name };
    const out = new BodyBuilder();
    const parameter = (name: ast.Name): core.Variable => {
      const declared = this.variableOf(name);
      const atom = declared.assigned ? core.variable(declared.name) : this.declare(declared);
      if (declared.assigned) this.box(declared, atom, node.span, out);
      else this.storage.set(declared, { kind: 'value', atom });
      return atom;
    };
    const self = this.resolution.selves.get(node);
    if (self) this.storage.set(self, { kind: 'value', atom: variable });
    const parameters = node.parameters.map(parameter);
    const rest = node.rest && parameter(node.rest);
    const body = out.finish(this.block(node.forms, this.resolution.definitions.get(node), node.span, out, true));
    const site = this.site(node.span);
    this.scope = outer;
    return { variable, parameters, rest, yields: 1, body, site };
  }

  private extern({ name, arity, span }: ast.Extern, variable: core.Variable): core.Lambda {
    const routine = externRoutine(name, arity);
    return lambdaOf(variable, arity, span, (_, site, operands) => ({ kind: 'foreign', routine, operands, site }));
  }

  private wrapper(name: string): core.Variable {
    const builtin = this.builtins.get(name)!;
    return entryOf(this.wrappers, builtin, () => {
      const variable = core.variable(name, 'top-level');
      this.predefined.push(lambdaOf(variable, builtin.arity, PREDEFINED, builtin.expand));
      return variable;
    });
  }

  private call(node: ast.Call, site: core.Site, out: BodyBuilder): core.Expression {
    const name = this.builtinCalledBy(node);
    if (name === 'set' && node.operands.length === 2) {
      return expandSet(out, site, this.address(node.operands[0], out), this.address(node.operands[1], out));
    }
    const operands = name === undefined ? [this.operator(node.operator, out)] : [];
    for (const operand of node.operands) operands.push(this.atom(operand, out));
    if (name === undefined) {
      checkProcedure(out, site, operands[0]);
      return { kind: 'call', operands, site };
    }
    const { arity, expand } = this.builtins.get(name)!;
    return operands.length === arity ? expand(out, site, operands) : core.trap(site, core.arityFailure(arity));
  }

  private operator(node: ast.Expression, out: BodyBuilder): core.Atom {
    return node.kind === 'name' ? this.read(this.variableOf(node), this.site(node.span), out) : this.atom(node, out);
  }

  private address(node: ast.Expression, out: BodyBuilder): core.Atom | Halves {
    const isCons = node.kind === 'call' && node.operands.length === 2 && this.builtinCalledBy(node) === 'cons';
    const halves = node.kind === 'pair' ? [node.car, node.cdr] : isCons ? node.operands : undefined;
    if (!halves) return this.atom(node, out);
    return { kind: 'halves', high: this.atom(halves[0], out), low: this.atom(halves[1], out) };
  }

  private builtinCalledBy({ operator }: ast.Call): string | undefined {
    const variable = operator.kind === 'name' ? this.variableOf(operator) : undefined;
    return variable?.role === 'builtin' ? variable.name : undefined;
  }

  private variableOf(name: ast.Name): Variable {
    return this.resolution.variables.get(name)!;
  }

  private site(span: Span): core.Site {
    return { span, scope: this.scope };
  }
}

function lambdaOf(variable: core.Variable, arity: number, span: Span, expand: Builtin['expand']): core.Lambda {
  const site = { span, scope: { name: variable.name } };
  const parameters = Array.from({ length: arity }, () => core.variable('operand'));
  const out = new BodyBuilder();
  return { variable, parameters, yields: 1, body: out.finish(expand(out, site, parameters)), site };
}

function constantOf(datum: ast.Datum): core.Constant {
  if (datum.kind !== 'list') return datum.kind === 'nil' ? core.nil : core.number(datum.value);
  return constantList(datum.items.map(constantOf), constantOf(datum.tail));
}
