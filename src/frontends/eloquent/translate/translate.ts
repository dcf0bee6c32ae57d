/**
 * Takes a resolved Eloquent program, and gives Core with every check written out.
 *
 * A variable becomes a box if it is assigned, or may be used before its definition. Any other `define` of a lambda
 * waits until the procedure is first needed, and is then bound together with those that it is recursive with.
 */
import { components } from '../../../algorithms/graph.js';
import { entryOf } from '../../../algorithms/maps.js';
import { deeper, finish, type Task } from '../../../algorithms/tasks.js';
import { BodyBuilder, conditional, primitive, yielding } from '../../../core/builder.js';
import * as core from '../../../core/core.js';
import { ANY_KIND, Kind } from '../../../core/kinds.js';
import { externRoutine } from '../../../core/routines.js';
import { outermostUse, SourceFile, type Span } from '../../../source/source-file.js';
import type * as ast from '../ast.js';
import type { Resolution, Variable } from '../scopes/resolution.js';
import { type Builtin, checkProcedure, expandSet, type Halves, lambdaOf } from './builtins.js';
import { builtins, SYMBOL_NAMES } from './builtins-all.js';
import { isAmong, recordBuiltin } from './builtins-data.js';
import { IMAGE_TAG } from './builtins-images.js';
import type { Literals } from './literals.js';
import { openCoded } from './open-coded.js';
import { Sites } from './sites.js';
import { type GlobalCells, Storage } from './storage.js';

export interface TranslateOptions {
  readonly literals: Literals;
  readonly session?: GlobalCells;
  /** The builtins that the scope analyser was given. */
  readonly known?: ReadonlyMap<string, Builtin>;
}

export function translate(
  program: ast.Program,
  resolution: Resolution,
  { literals, session, known = builtins }: TranslateOptions,
): core.Program {
  const storage = new Storage(new Set(resolution.definitions.get(program)), session);
  const body = finish(new Translator(resolution, known, storage, literals).program(program));
  literals.finish();
  return { body, open: session !== undefined };
}

/** A procedure that has been defined and not yet needed, and where it has to be made. */
interface Waiting {
  readonly lambda: ast.Lambda;
  readonly out: BodyBuilder;
  readonly scope: core.Scope;
}

const PREDEFINED = new SourceFile('<predefined>', '', true).span(0, 0);

class Translator {
  private readonly waiting = new Map<Variable, Waiting>();
  /** The library and the first-class built-in procedures, which stand outside the program. */
  private readonly predefined: core.Lambda[] = [];
  private readonly wrappers = new Map<Builtin, core.Variable>();
  /** The names of the lambdas so far, whose calls need no check. */
  private readonly procedures = new Set<core.Atom>();
  /** The procedures whose calls by name are written out, as those of builtins are. */
  private readonly openCoded = new Map<core.Atom, Pick<Builtin, 'expand'> & { readonly arity?: number }>();
  private readonly sites = new Sites();
  private scope: core.Scope = { name: 'top level' };

  constructor(
    private readonly resolution: Resolution,
    private readonly builtins: ReadonlyMap<string, Builtin>,
    private readonly storage: Storage,
    private readonly literals: Literals,
  ) {}

  *program(program: ast.Program): Task<core.Body> {
    const library = this.resolution.library.map(({ name, value }) => {
      const atom = value.kind === 'literal' ? this.constant(value) : core.variable(name.text, 'top-level');
      this.storage.bind(this.variableOf(name), atom);
      return { name: name.text, atom, value };
    });
    const atoms = new Map(library.map(({ name, atom }) => [name, atom]));
    for (const [name, expander] of openCoded) {
      if (atoms.has(name)) this.openCoded.set(atoms.get(name)!, { expand: expander((other) => atoms.get(other)!) });
    }
    for (const { atom, value } of library) {
      if (atom.kind === 'variable' && isProcedure(value)) this.predefined.push(yield* this.procedure(value, atom));
    }
    const out = new BodyBuilder();
    const { bindings, tail } = out.finish(
      yield* this.block(program, program.forms, this.resolution.definitions.get(program), out, true),
    );
    const lambdas = this.predefined;
    return { bindings: lambdas.length > 0 ? [{ kind: 'fix', lambdas }, ...bindings] : bindings, tail };
  }

  /** The forms of a scope that adds these definitions. */
  private *block(
    { span }: { readonly span: Span },
    forms: readonly ast.Expression[],
    definitions: readonly Variable[] = [],
    out: BodyBuilder,
    used: boolean,
  ): Task<core.Expression> {
    const site = this.site(span);
    this.storage.enterScope(definitions, site, out);
    let value: core.Expression = core.values(site, core.nil);
    for (let index = 0; index < forms.length; index++) {
      out.perform(value);
      value = yield* deeper(this.expression(forms[index], out, used && index === forms.length - 1));
    }
    yield* this.awakenAll(definitions);
    return value;
  }

  private *awakenAll(definitions: readonly Variable[]): Task<void> {
    for (const variable of definitions) if (this.waiting.has(variable)) yield* this.awaken(variable);
  }

  /** Writes to `out` what has to come first. With `used` unset, the value may be anything. */
  private expression(node: ast.Expression, out: BodyBuilder, used = true): Task<core.Expression> {
    return node.kind === 'call' ? this.call(node, out) : this.specialForm(node, out, used);
  }

  private *specialForm(
    node: Exclude<ast.Expression, ast.Call>,
    out: BodyBuilder,
    used: boolean,
  ): Task<core.Expression> {
    const { resolution, storage } = this;
    const site = this.site(node.span);
    switch (node.kind) {
      case 'literal':
        return core.values(site, this.constant(node));
      case 'name':
        return storage.asValue(this.variableOf(node), yield* this.read(node, site, out), site, out);
      case 'pair':
        return primitive(site, 'cons', yield* this.atom(node.car, out), yield* this.atom(node.cdr, out));
      case 'if': {
        const condition = yield* this.atom(node.test, out);
        const onFalse = yield* this.arm(node.onFalse, out, used);
        return conditional(site, condition, yield* this.arm(node.onTrue, out, used), onFalse);
      }
      case 'begin':
        return yield* this.block(node, node.forms, resolution.definitions.get(node), out, used);
      case 'sequence':
        return yield* this.block(node, node.forms, [], out, used);
      case 'define-record':
        out.perform(yield* this.block(node, node.forms, [], out, false));
        return core.values(site, core.nil);
      case 'let': {
        const values: core.Atom[] = [];
        for (const { name, value } of node.bindings) values.push(yield* this.named(value, name.text, out));
        node.bindings.forEach(({ name }, at) => storage.initialise(this.variableOf(name), values[at], site, out));
        return yield* this.specialForm(node.body, out, used);
      }
      case 'while':
        return yield* this.loop(node, site, out);
      case 'case':
        return yield* this.clauses(node.clauses, yield* this.atom(node.key, out), site, out, used);
      case 'assert': {
        const value = yield* this.atom(node.test, out);
        out.check(site, ANY_KIND & ~Kind.NIL, value, { trap: 'error', expected: node.text });
        return core.values(site, value);
      }
      case 'define':
        return core.values(site, yield* this.define(node, site, out, used));
      case 'assign': {
        const variable = this.variableOf(node.name);
        const value = yield* this.named(node.value, variable.name, out);
        if (this.waiting.has(variable)) yield* this.awaken(variable);
        if (storage.mayBeUnbound(variable)) storage.read(variable, site, out);
        return core.values(site, storage.write(variable, value, site, out));
      }
      case 'lambda':
      case 'extern':
      case 'record-procedure':
        return core.values(site, yield* this.named(node, 'lambda', out));
    }
  }

  private *atom(node: ast.Expression, out: BodyBuilder): Task<core.Atom> {
    return this.atHand(node) ?? out.atom(yield* deeper(this.expression(node, out)));
  }

  /** The value of a form that needs no code, as most operands do not. */
  private atHand(node: ast.Expression): core.Atom | undefined {
    if (node.kind === 'name') return this.storage.valueOf(this.variableOf(node));
    return node.kind === 'literal' ? this.constant(node) : undefined;
  }

  /** As `atom`, but a procedure that is made here goes by this name. */
  private *named(node: ast.Expression, name: string, out: BodyBuilder): Task<core.Atom> {
    if (!isProcedure(node)) return yield* this.atom(node, out);
    const variable = core.variable(name);
    out.fix([yield* this.procedure(node, variable)]);
    return variable;
  }

  private *arm(node: ast.Expression, around: BodyBuilder, used: boolean): Task<core.Body> {
    const out = new BodyBuilder(around);
    return out.finish(yield* deeper(this.expression(node, out, used)));
  }

  /** A procedure that calls itself, but one that the source does not show, so that it is a loop at every level. */
  private *loop(node: ast.While, site: core.Site, out: BodyBuilder): Task<core.Expression> {
    const variable = core.variable('while');
    const again = (): core.Expression => ({ kind: 'call', operands: [variable], site });
    const pass = new BodyBuilder();
    const definitions = this.resolution.definitions.get(node) ?? [];
    this.storage.enterScope(definitions, site, pass);
    const condition = yield* this.atom(node.test, pass);
    const arm = new BodyBuilder(pass);
    arm.perform(yield* deeper(this.expression(node.body, arm, false)));
    yield* this.awakenAll(definitions);
    const body = pass.finish(conditional(site, condition, arm.finish(again()), yielding(site, core.nil)));
    out.fix([{ variable, parameters: [], yields: 1, synthetic: true, body, site }]);
    return again();
  }

  private *clauses(
    clauses: readonly ast.Clause[],
    key: core.Atom,
    site: core.Site,
    out: BodyBuilder,
    used: boolean,
  ): Task<core.Expression> {
    const clause = clauses.at(0);
    if (!clause) return core.values(site, core.nil);
    if (clause.otherwise) return yield* this.expression(clause.body, out, used);
    const matches = out.atom(
      isAmong(
        key,
        clause.data.map((datum) => this.literals.constant(datum, site.span)),
        site,
        out,
      ),
    );
    const [onMatch, others] = [yield* this.arm(clause.body, out, used), new BodyBuilder(out)];
    return conditional(
      site,
      matches,
      onMatch,
      others.finish(yield* deeper(this.clauses(clauses.slice(1), key, site, others, used))),
    );
  }

  private *define({ name, value }: ast.Define, site: core.Site, out: BodyBuilder, used: boolean): Task<core.Atom> {
    const { storage } = this;
    const variable = this.variableOf(name);
    if (storage.has(variable)) return storage.write(variable, yield* this.named(value, variable.name, out), site, out);
    if (value.kind === 'lambda' && variable.mentions) {
      this.waiting.set(variable, { lambda: value, out, scope: this.scope });
      return used ? yield* this.read(name, site, out) : core.nil;
    }
    if (variable.assigned) return storage.box(variable, yield* this.named(value, variable.name, out), site, out);
    const atom = storage.declare(variable);
    if (isProcedure(value)) out.fix([yield* this.procedure(value, atom)]);
    else out.bind([atom], yield* deeper(this.expression(value, out)));
    storage.bind(variable, atom);
    return atom;
  }

  private *read(name: ast.Name, site: core.Site, out: BodyBuilder): Task<core.Atom> {
    const variable = this.variableOf(name);
    if (variable.role === 'builtin') return this.wrapper(variable.name);
    if (this.waiting.has(variable)) yield* this.awaken(variable);
    return this.storage.read(variable, site, out);
  }

  /** Makes a waiting procedure and those that it needs, in their own scope, before the form that needs them. */
  private *awaken(needed: Variable): Task<void> {
    const { storage, waiting, scope: current } = this;
    const { out, scope } = waiting.get(needed)!;
    this.scope = scope;
    for (const group of components([needed], ({ mentions }) => [...mentions!].filter((other) => waiting.has(other)))) {
      const isRecursive = group.length > 1 || group[0].mentions!.has(group[0]);
      const members = group.map((variable) => {
        const { lambda } = waiting.get(variable)!;
        const [atom, site] = [
          variable.assigned ? core.variable(variable.name) : storage.declare(variable),
          this.site(lambda.span),
        ];
        waiting.delete(variable);
        if (variable.assigned && isRecursive) storage.box(variable, core.unbound, site, out);
        else storage.bind(variable, atom);
        return { variable, atom, lambda, site };
      });
      const lambdas: core.Lambda[] = [];
      for (const { lambda, atom } of members) lambdas.push(yield* this.procedure(lambda, atom));
      out.fix(lambdas);
      for (const { variable, atom, site } of members.filter((member) => member.variable.assigned)) {
        if (isRecursive) storage.write(variable, atom, site, out);
        else storage.box(variable, atom, site, out);
      }
    }
    this.scope = current;
  }

  private *procedure(node: Procedure, variable: core.Variable): Task<core.Lambda> {
    this.procedures.add(variable);
    if (node.kind === 'record-procedure') {
      const builtin = recordBuiltin(node, this.literals.symbols.tagOf(node.type, node.span));
      this.openCoded.set(variable, builtin);
      return lambdaOf(variable, builtin.arity, node.span, builtin.expand);
    }
    if (node.kind === 'extern') {
      const routine = externRoutine(node.name, node.arity);
      return lambdaOf(variable, node.arity, node.span, (_, site, operands) => ({
        kind: 'foreign',
        routine,
        operands,
        site,
      }));
    }
    const { storage, resolution, scope: outer } = this;
    this.scope = { name: variable.name };
    const site = this.site(outermostUse(node.span));
    const out = new BodyBuilder();
    const parameter = (name: ast.Name): core.Variable => {
      const declared = this.variableOf(name);
      const atom = declared.assigned ? core.variable(declared.name) : storage.declare(declared);
      if (declared.assigned) storage.box(declared, atom, site, out);
      else storage.bind(declared, atom);
      return atom;
    };
    const self = resolution.selves.get(node);
    if (self) storage.bind(self, variable);
    const parameters = node.parameters.map(parameter);
    const rest = node.rest && parameter(node.rest);
    const body = out.finish(yield* this.block(node, node.forms, resolution.definitions.get(node), out, true));
    this.scope = outer;
    return { variable, parameters, rest, yields: 1, body, site };
  }

  private wrapper(name: string): core.Variable {
    const builtin = this.builtins.get(name)!;
    return entryOf(this.wrappers, builtin, () => {
      const variable = core.variable(name, 'top-level');
      this.predefined.push(lambdaOf(variable, builtin.arity, PREDEFINED, builtin.expand));
      return variable;
    });
  }

  private *call(node: ast.Call, out: BodyBuilder): Task<core.Expression> {
    const { operator } = node;
    const site = this.site(node.span);
    const name = this.builtinCalledBy(node);
    if (name === 'set' && node.operands.length === 2) {
      return expandSet(
        out,
        site,
        yield* this.address(node.operands[0], out),
        yield* this.address(node.operands[1], out),
      );
    }
    const operands: core.Atom[] = [];
    if (operator.kind !== 'name') operands.push(yield* this.atom(operator, out));
    else if (name === undefined)
      operands.push(this.atHand(operator) ?? (yield* this.read(operator, this.site(operator.span), out)));
    for (const operand of node.operands) {
      operands.push(this.atHand(operand) ?? out.atom(yield* deeper(this.expression(operand, out))));
    }
    if (name === SYMBOL_NAMES) return this.literals.names(site);
    if (name === IMAGE_TAG) return core.values(site, core.number(this.literals.imageTag(node.span)));
    if (name === undefined) {
      const { arity = node.operands.length, expand } = this.openCoded.get(operands[0]) ?? {};
      if (expand && arity === node.operands.length) return expand(out, site, operands.slice(1));
      if (!this.procedures.has(operands[0])) checkProcedure(out, site, operands[0]);
      return { kind: 'call', operands, site };
    }
    const { arity, expand } = this.builtins.get(name)!;
    return operands.length === arity ? expand(out, site, operands) : core.trap(site, core.arityFailure(arity));
  }

  private *address(node: ast.Expression, out: BodyBuilder): Task<core.Atom | Halves> {
    const isCons = node.kind === 'call' && node.operands.length === 2 && this.builtinCalledBy(node) === 'cons';
    const halves = node.kind === 'pair' ? [node.car, node.cdr] : isCons ? node.operands : undefined;
    if (!halves) return yield* this.atom(node, out);
    return { kind: 'halves', high: yield* this.atom(halves[0], out), low: yield* this.atom(halves[1], out) };
  }

  private builtinCalledBy({ operator }: ast.Call): string | undefined {
    const variable = operator.kind === 'name' ? this.variableOf(operator) : undefined;
    return variable?.role === 'builtin' ? variable.name : undefined;
  }

  private constant({ datum, span }: ast.Literal): core.Constant {
    return this.literals.constant(datum, span);
  }

  private variableOf(name: ast.Name): Variable {
    return this.resolution.variables.get(name)!;
  }

  private site(span: Span): core.Site {
    return this.sites.at(span, this.scope);
  }
}

type Procedure = ast.Lambda | ast.Extern | ast.RecordProcedure;

function isProcedure(node: ast.Expression): node is Procedure {
  return node.kind === 'lambda' || node.kind === 'extern' || node.kind === 'record-procedure';
}
