/**
 * Whole-program value analysis (0-CFA): which kinds of value, which lambdas, pairs, records and vectors can reach each variable.
 * A check or a branch narrows what is known of its operand in the code that it guards.
 */
import { entryOf, ScopedMap } from '../../algorithms/maps.js';
import { kindOf } from '../constants.js';
import {
  accepts,
  allParameters,
  type Atom,
  type Body,
  type Call,
  type Expression,
  type Foreign,
  type If,
  type Lambda,
  type Primitive,
  type Program,
  type Type,
  type Variable,
} from '../core.js';
import { ANY_KIND, BOOLEAN, Kind, type Kinds, TRACED, UNIQUE } from '../kinds.js';
import { primitives } from '../primitives.js';
import { type AbstractPair, ConstraintGraph, ValueSet } from './constraint-graph.js';
import { constantSet, Objects } from './data.js';

export interface Targets {
  readonly lambdas: readonly Lambda[];
  /** Whether it may also be any procedure that is `untracked`. */
  readonly others: boolean;
}

export interface Facts {
  /** The expressions that it may have something to say about: tests, checks, `eq?`, `vector-ref`, `if`, calls and traps. */
  readonly questions: readonly Expression[];
  /** For a box, the kinds of what it holds. */
  kinds(variable: Variable): Kinds;
  /** For an operand of a predicate, check, `if` or call, with what is known at that place. */
  operandKinds(expression: Expression, index?: number): Kinds;
  /** Whether the records among the values of a test's or check's operand have its tag, if all agree. */
  hasTag(expression: Expression & Type): boolean | undefined;
  /** The kinds of all that the records or vectors in a variable may ever hold. */
  contentKinds(variable: Variable): Kinds;
  resultKinds(lambda: Lambda, index: number): Kinds;
  targets(call: Call): Targets;
  /** Whether some of the calls of a lambda are unknown. */
  untracked(lambda: Lambda): boolean;
}

export function analyseValues(program: Program): Facts {
  return new FlowAnalysis(program);
}

const analyses = new WeakMap<Body, Facts>();

/** The same, but remembered: the optimiser's last analysis is most often of the very program that is then lowered. */
export function factsAbout(program: Program): Facts {
  if (!analyses.has(program.body)) analyses.set(program.body, analyseValues(program));
  return analyses.get(program.body)!;
}

const ELOQUENT_KINDS = Kind.SCALAR | Kind.NIL | Kind.PROCEDURE | Kind.PAIR;

const newSet = (): ValueSet => new ValueSet();

function isQuestion(expression: Expression): boolean {
  const { kind } = expression;
  return kind === 'primitive'
    ? expression.name === 'eq?' || expression.name === 'vector-ref'
    : kind !== 'values' && kind !== 'foreign';
}

/** The kinds of an expression's value, if that is all there is to know of it: it holds nothing, and stores nothing. */
function plainKindsOf(expression: Expression): Kinds | undefined {
  if (expression.kind !== 'primitive') return expression.kind === 'test' ? BOOLEAN : undefined;
  const [kinds] = primitives[expression.name].yields;
  return typeof kinds === 'number' && !(kinds & TRACED) ? kinds : undefined;
}

class FlowAnalysis implements Facts {
  readonly questions: Expression[] = [];
  private readonly graph = new ConstraintGraph((lambda) => this.loseTrackOf(lambda));
  private readonly objects = new Objects(this.graph);
  private readonly sets = new Map<Atom, ValueSet>();
  private readonly narrowed = new ScopedMap<Atom, ValueSet>();
  private readonly predicates = new Map<Variable, Expression>();
  private readonly operands = new Map<Expression, readonly ValueSet[]>();
  private readonly results = new Map<Lambda, readonly ValueSet[]>();
  private readonly restLists = new Map<Lambda, AbstractPair>();
  private readonly lost = new Set<Lambda>();
  private isOpen = false;

  constructor(program: Program) {
    if (program.open) this.open(ELOQUENT_KINDS | UNIQUE | Kind.UNBOUND);
    this.body(program.body, program.open ? [this.graph.untracked] : []);
    this.graph.solve();
  }

  kinds(variable: Variable): Kinds {
    return this.sets.get(variable)?.kinds ?? 0;
  }

  operandKinds(expression: Expression, index = 0): Kinds {
    return this.operands.get(expression)![index].kinds;
  }

  hasTag(expression: Expression & Type): boolean | undefined {
    const records = this.operands
      .get(expression)![0]
      .sources?.flatMap((each) => (each.kind === Kind.RECORD ? each : []));
    if (!records || records.every(({ tag }) => tag === expression.tag)) return true;
    return records.some(({ tag = expression.tag }) => tag === expression.tag) ? undefined : false;
  }

  contentKinds(variable: Variable): Kinds {
    const fields = this.sets.get(variable)?.sources?.flatMap((source) => ('fields' in source ? source.fields : []));
    return fields?.reduce((all, { kinds }) => all | kinds, 0) ?? 0;
  }

  resultKinds(lambda: Lambda, index: number): Kinds {
    return this.resultsOf(lambda)[index].kinds;
  }

  targets(call: Call): Targets {
    const { sources = [] } = this.operands.get(call)![0];
    const lambdas: Lambda[] = [];
    for (const source of sources) if (source.kind === Kind.PROCEDURE && source.lambda) lambdas.push(source.lambda);
    return { lambdas, others: sources.includes(this.graph.anyProcedure) };
  }

  untracked(lambda: Lambda): boolean {
    return this.lost.has(lambda);
  }

  /** What has been narrowed since `mark` holds to the end of the body. */
  private body(body: Body, results: readonly ValueSet[], mark = this.narrowed.mark()): void {
    for (const binding of body.bindings) {
      if (binding.kind === 'fix') {
        for (const lambda of binding.lambdas) {
          this.graph.add(this.setOf(lambda.variable), { kind: Kind.PROCEDURE, lambda });
          this.body(lambda.body, this.resultsOf(lambda));
        }
        continue;
      }
      const { results, value } = binding;
      const kinds = results.length === 1 ? plainKindsOf(value) : undefined;
      if (kinds === undefined) {
        this.expression(value, results.map(this.setOf));
        continue;
      }
      this.sets.set(results[0], this.graph.fixed(kinds));
      if (kinds !== BOOLEAN) continue;
      this.predicates.set(results[0], value);
      if (isQuestion(value)) this.expression(value, []);
    }
    this.expression(body.tail, results);
    this.narrowed.undo(mark);
  }

  private expression(expression: Expression, results: readonly ValueSet[]): void {
    const operands = expression.operands.map(this.valuesOf);
    if (isQuestion(expression)) {
      this.questions.push(expression);
      this.operands.set(expression, operands);
    }
    switch (expression.kind) {
      case 'values':
        return results.forEach((result, index) => this.graph.connect(operands[index], result));
      case 'primitive':
        return this.primitive(expression, operands, results);
      case 'test':
        return results.forEach((result) => this.graph.addKinds(result, BOOLEAN));
      case 'check':
        return this.narrow(expression.operands[0], expression.kinds, expression.tag);
      case 'trap':
        return;
      case 'call':
        return this.call(operands[0], operands.slice(1), results);
      case 'apply':
        return this.apply(operands[0], operands[1], results);
      case 'foreign':
        return this.foreign(expression, operands, results);
      case 'if':
        this.body(expression.onTrue, results, this.assume(expression, true));
        this.body(expression.onFalse, results, this.assume(expression, false));
    }
  }

  /** Gives the mark from before the assumption. */
  private assume({ operands: [condition] }: If, truth: boolean): number {
    const mark = this.narrowed.mark();
    const predicate = condition.kind === 'variable' ? this.predicates.get(condition) : undefined;
    if (!predicate) this.narrow(condition, truth ? ANY_KIND & ~Kind.NIL : Kind.NIL);
    else if (predicate.kind === 'test') {
      const { operands, kinds, tag } = predicate;
      if (truth) this.narrow(operands[0], kinds, tag);
      else if (tag === undefined) this.narrow(operands[0], ANY_KIND & ~kinds);
      else this.narrowed.set(operands[0], this.objects.without(tag, this.valuesOf(operands[0])));
    }
    return mark;
  }

  private narrow(atom: Atom, kinds: Kinds, tag?: number): void {
    if (atom.kind !== 'variable') return;
    const before = this.valuesOf(atom);
    if (tag !== undefined) return this.narrowed.set(atom, this.objects.with(tag, before));
    const set = before.isFixed ? this.graph.fixed(before.kinds & kinds) : new ValueSet();
    if (!before.isFixed) this.graph.connect(before, set, kinds);
    this.narrowed.set(atom, set);
  }

  private primitive(primitive: Primitive, operands: readonly ValueSet[], results: readonly ValueSet[]): void {
    const { name } = primitive;
    const { graph } = this;
    const [first, second] = operands;
    const [kinds] = primitives[name].yields;
    if (typeof kinds === 'number') for (const set of results) graph.addKinds(set, kinds);
    const result = results[0] ?? new ValueSet();
    switch (name) {
      case 'cons':
        return graph.add(result, { kind: Kind.PAIR, car: first, cdr: second });
      case 'car':
      case 'cdr':
        return graph.watch(first, (source) => source.kind === Kind.PAIR && graph.connect(source[name], result));
      case 'box':
      case 'unbox':
        return graph.connect(first, result);
      case 'set-box':
        return graph.connect(second, first);
      case 'prepare':
        graph.addKinds(result, Kind.NIL);
        return this.call(first, [second], [result]);
      case 'as-value':
        this.open(ELOQUENT_KINDS | Kind.SYMBOL | Kind.RECORD);
        return graph.connect(graph.untracked, result);
      case 'global':
      case 'field':
        return graph.connect(graph.untracked, result);
      case 'raw-record':
      case 'blank-raw-record':
        return graph.addUnknown(result, Kind.RECORD);
      case 'record':
        graph.addUnknown(result, Kind.RECORD);
        return operands.slice(1).forEach((field) => graph.connect(field, graph.untracked));
      case 'blank-record':
        graph.addUnknown(result, Kind.RECORD);
        return graph.addKinds(graph.untracked, Kind.SCALAR);
      case 'set-global':
      case 'set-field':
        return graph.connect(operands[operands.length - 1], graph.untracked);
      default:
        return this.objects.apply(primitive, operands, result);
    }
  }

  private call(operator: ValueSet, operands: readonly ValueSet[], results: readonly ValueSet[]): void {
    this.onEachTarget(operator, operands, results, (lambda) => {
      if (!accepts(lambda, operands.length)) return false;
      const { parameters, rest } = lambda;
      operands.forEach((operand, index) => {
        this.graph.connect(operand, index < parameters.length ? this.setOf(parameters[index]) : this.restOf(lambda));
      });
      if (rest) this.graph.addKinds(this.setOf(rest), Kind.NIL);
      return true;
    });
  }

  private apply(operator: ValueSet, list: ValueSet, results: readonly ValueSet[]): void {
    const { graph } = this;
    const [tails, items] = [new ValueSet(), new ValueSet()];
    graph.connect(list, tails);
    graph.watch(tails, (source) => {
      if (source.kind !== Kind.PAIR) return;
      graph.connect(source.car, items);
      graph.connect(source.cdr, tails);
    });
    this.onEachTarget(operator, [items], results, (lambda) => {
      this.passToAll(items, lambda);
      return true;
    });
  }

  /** `pass` gives a lambda its arguments, and says whether the call can succeed. */
  private onEachTarget(
    operator: ValueSet,
    operands: readonly ValueSet[],
    results: readonly ValueSet[],
    pass: (lambda: Lambda) => boolean,
  ): void {
    const { graph } = this;
    graph.watch(operator, (source) => {
      if (source.kind !== Kind.PROCEDURE) return;
      if (!source.lambda) operands.forEach((operand) => graph.connect(operand, graph.untracked));
      else if (!pass(source.lambda)) return;
      const yielded = source.lambda ? this.resultsOf(source.lambda) : [graph.untracked];
      results.forEach((result, index) => graph.connect(yielded[index], result));
    });
  }

  private foreign({ routine }: Foreign, operands: readonly ValueSet[], results: readonly ValueSet[]): void {
    const { graph } = this;
    if (routine.effect === 'collects' || routine.results.some(({ kinds }) => kinds === undefined)) {
      this.open(ELOQUENT_KINDS);
      for (const operand of operands) graph.connect(operand, graph.untracked, ANY_KIND & ~Kind.WORD);
    }
    results.forEach((result, index) => {
      const { kinds } = routine.results[index];
      if (kinds === undefined) return graph.connect(graph.untracked, result);
      graph.addKinds(result, kinds);
      graph.addUnknown(result, kinds & Kind.RECORD);
      graph.connect(graph.untracked, result, kinds);
    });
  }

  /** Allows for code that we cannot see, which takes pairs apart and makes values of these kinds. */
  private open(kinds: Kinds): void {
    const { graph } = this;
    graph.addUnknown(graph.untracked, kinds);
    if (this.isOpen) return;
    this.isOpen = true;
    for (const part of [graph.anyPair.car, graph.anyPair.cdr]) {
      graph.connect(part, graph.untracked);
      graph.connect(graph.untracked, part, ANY_KIND & ~Kind.UNBOUND);
    }
  }

  private loseTrackOf(lambda: Lambda): void {
    this.lost.add(lambda);
    this.passToAll(this.graph.untracked, lambda);
    this.graph.connect(this.resultsOf(lambda)[0], this.graph.untracked);
  }

  private passToAll(items: ValueSet, lambda: Lambda): void {
    for (const parameter of allParameters(lambda)) {
      if (parameter !== lambda.rest) this.graph.connect(items, this.setOf(parameter));
      else this.graph.connect(items, this.restOf(lambda));
    }
  }

  /** The items of a lambda's rest list, which from now on may have some. */
  private restOf(lambda: Lambda): ValueSet {
    return entryOf(this.restLists, lambda, () => {
      const list = this.setOf(lambda.rest!);
      const pair: AbstractPair = { kind: Kind.PAIR, car: new ValueSet(), cdr: list };
      this.graph.addKinds(list, Kind.NIL);
      this.graph.add(list, pair);
      return pair;
    }).car;
  }

  private resultsOf(lambda: Lambda): readonly ValueSet[] {
    return entryOf(this.results, lambda, () => Array.from({ length: lambda.yields }, newSet));
  }

  private readonly setOf = (variable: Variable): ValueSet => entryOf(this.sets, variable, newSet);

  private readonly valuesOf = (atom: Atom): ValueSet => {
    if (atom.kind === 'variable') return this.narrowed.get(atom) ?? this.sets.get(atom) ?? this.setOf(atom);
    return atom.kind === 'pair' || 'items' in atom
      ? entryOf(this.sets, atom, () => constantSet(this.graph, atom))
      : this.graph.fixed(kindOf(atom));
  };
}
