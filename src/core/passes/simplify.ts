/**
 * Takes Core, and gives a fresh copy in which constants and copies are propagated, expressions folded, repeated ones
 * shared, and calls inlined. These happen in one walk because each makes work for the others. What they leave unused
 * is for `removeDeadCode`.
 *
 *     fix twice(f, x) = f(x, x); twice(add, 4)   →   8
 */
import { BodyBuilder } from '../builder.js';
import { immediate } from '../constants.js';
import {
  accepts,
  type Atom,
  type Body,
  type Call,
  type Expression,
  type Fix,
  type If,
  type Lambda,
  type Program,
  trap,
  values,
  type Variable,
  wrongArity,
} from '../core.js';
import { entryOf, ScopedMap } from '../graph.js';
import { Kind } from '../kinds.js';
import { effectOf, isPredicate } from '../primitives.js';
import { inlineInto, type Relocate, stay } from '../sites.js';
import { Census } from '../walk.js';
import { type Definitions, evidentKinds, fold } from './fold.js';
import { type Candidate, candidate, type InliningLimits, revealsProcedure, shouldInline } from './inline.js';

/** No call is inlined this deep, which bounds both the compiler's stack and a program that unfolds for ever. */
const DEEPEST_NESTING = 150;

export interface Simplified {
  readonly program: Program;
  /** Whether calls have become known, so that there may be more to inline. */
  readonly revealed: boolean;
}

export function simplify(program: Program, limits: InliningLimits): Simplified {
  const simplifier = new Simplifier(new Census(program.body), limits);
  const body = simplifier.body(program.body);
  return { program: { ...program, body }, revealed: simplifier.revealed };
}

/** What holds for the procedure whose body is being written. */
interface Frame {
  /** Expressions already evaluated. Sharing one with an inner procedure would only make it capture more. */
  readonly available: ScopedMap<string, { readonly results: readonly Atom[]; readonly epoch: number }>;
  /** Changes at each call. To keep a value across one costs more than to compute it again. */
  epoch: number;
  readonly isMain: boolean;
}

class Simplifier implements Definitions {
  revealed = false;
  /** From the variables that are read to the atoms that are written. A copy overwrites the entries of the last. */
  private readonly substitution = new Map<Variable, Atom>();
  private readonly definitions = new Map<Variable, Expression>();
  private readonly lambdas = new Set<Variable>();
  private readonly candidates = new Map<Variable, Candidate>();
  private readonly unfolding = new Set<Lambda>();
  private readonly identities = new Map<Atom, number>();
  private frame: Frame = { available: new ScopedMap(), epoch: 0, isMain: true };
  private relocate: Relocate = stay;
  private depth = 0;
  private written = 0;
  /** Expressions written for calls inside the copy that is being made, so that nested copies cannot multiply. */
  private copyStart = 0;

  constructor(
    private readonly census: Census,
    private readonly limits: InliningLimits,
  ) {}

  expression(variable: Variable): Expression | undefined {
    return this.definitions.get(variable);
  }

  readonly isLambda = (variable: Variable): boolean => this.lambdas.has(variable);

  body(body: Body): Body {
    const out = new BodyBuilder();
    const mark = this.frame.available.mark();
    const tail = this.splice(body, out);
    this.frame.available.undo(mark);
    return out.finish(tail);
  }

  /** Writes the bindings of a body to `out`, and gives its tail. */
  private splice(body: Body, out: BodyBuilder): Expression {
    this.depth++;
    let stop: Expression | undefined;
    for (const binding of body.bindings) {
      if (binding.kind === 'fix') {
        this.fix(binding, out);
        continue;
      }
      const value = this.simplified(binding.value, out);
      if (effectOf(value) === 'stops') {
        stop = value;
        break;
      }
      this.bind(binding.results, value, out);
    }
    stop ??= this.simplified(body.tail, out);
    this.depth--;
    return stop;
  }

  private bind(variables: readonly Variable[], value: Expression, out: BodyBuilder): void {
    if (value.kind === 'values' && !this.outlives(variables[0], value.operands[0])) {
      return variables.forEach((variable, index) => this.substitution.set(variable, value.operands[index]));
    }
    const results = variables.map(this.renamed);
    out.bind(results, value);
    if (results.length === 1) this.definitions.set(results[0], value);
    const key = this.keyOf(value);
    if (key && (results.length > 0 || effectOf(value) !== 'none')) {
      this.frame.available.set(key, { results, epoch: this.frame.epoch });
    }
  }

  /** A top-level name for a local value is kept, because only such a name may have a fixed cell. */
  private outlives(variable: Variable | undefined, value: Atom): boolean {
    if (variable?.origin !== 'top-level' || value.kind !== 'variable') return false;
    return value.origin !== 'top-level' && !this.isLambda(value);
  }

  private simplified(expression: Expression, out: BodyBuilder): Expression {
    this.written++;
    if (expression.kind === 'if') return this.conditional(expression, out);
    const operands = expression.operands.map(this.atom);
    const copy = { ...expression, operands, site: this.relocate(expression.site) } as Expression;
    if (copy.kind === 'call' || copy.kind === 'apply') return this.call(copy, out);
    const folded = fold(copy, this);
    const key = this.keyOf(folded);
    const earlier = key ? this.frame.available.get(key) : undefined;
    if (!earlier || (earlier.results.length > 0 && earlier.epoch !== this.frame.epoch)) return folded;
    return values(copy.site, ...earlier.results);
  }

  private conditional(expression: If, out: BodyBuilder): Expression {
    const condition = this.atom(expression.operands[0]);
    const kinds = evidentKinds(condition, this);
    if (kinds === Kind.NIL) return this.splice(expression.onFalse, out);
    if (!(kinds & Kind.NIL)) return this.splice(expression.onTrue, out);
    const { frame } = this;
    const before = frame.epoch;
    const onTrue = this.body(expression.onTrue);
    const afterTrue = frame.epoch;
    frame.epoch = before;
    const onFalse = this.body(expression.onFalse);
    frame.epoch = Math.max(frame.epoch, afterTrue);
    return { kind: 'if', operands: [condition], onTrue, onFalse, site: this.relocate(expression.site) };
  }

  private fix({ lambdas }: Fix, out: BodyBuilder): void {
    const { frame, relocate } = this;
    const variables = lambdas.map((lambda) => this.renamed(lambda.variable));
    for (const variable of variables) this.lambdas.add(variable);
    const start = this.written;
    const copies: Lambda[] = [];
    this.relocate = stay;
    for (const lambda of lambdas) {
      this.frame = { available: new ScopedMap(), epoch: 0, isMain: false };
      const parameters = lambda.parameters.map(this.renamed);
      const rest = lambda.rest && this.renamed(lambda.rest);
      copies.push({ ...lambda, variable: variables[copies.length], parameters, rest, body: this.body(lambda.body) });
    }
    this.frame = frame;
    this.relocate = relocate;
    out.fix(copies);
    if (copies.length > 1) return;
    const { all, calls } = this.census.of(lambdas[0].variable);
    this.candidates.set(variables[0], candidate(copies[0], this.written - start, all === 1 && calls === 1));
  }

  private call(call: Call, out: BodyBuilder): Expression {
    const [operator, ...given] = call.operands;
    const operands = call.kind === 'call' ? given : this.itemsOf(given[0]);
    const callee = operator.kind === 'variable' ? this.candidates.get(operator) : undefined;
    if (callee && operands) {
      if (!accepts(callee.lambda, operands.length)) return trap(call.site, wrongArity(callee.lambda));
      const context = { operands, inLoop: !this.frame.isMain, isProcedure: this.isLambda };
      if (this.hasRoomFor(callee) && shouldInline(callee, context, this.limits)) {
        this.revealed ||= revealsProcedure(callee, context);
        return this.inline(callee, operands, call, out);
      }
    }
    this.frame.epoch = this.written;
    return operands ? { kind: 'call', operands: [operator, ...operands], site: call.site } : call;
  }

  private hasRoomFor({ lambda }: Candidate): boolean {
    if (this.depth > DEEPEST_NESTING || this.unfolding.has(lambda)) return false;
    return this.unfolding.size === 0 || this.written - this.copyStart < 1000;
  }

  private inline(callee: Candidate, operands: readonly Atom[], { site }: Call, out: BodyBuilder): Expression {
    const { lambda } = callee;
    const { parameters, rest } = lambda;
    const { relocate } = this;
    parameters.forEach((parameter, index) => this.substitution.set(parameter, operands[index]));
    if (rest) {
      this.substitution.set(rest, { kind: 'nil' });
      for (const item of operands.slice(parameters.length).reverse()) {
        this.bind([rest], { kind: 'primitive', name: 'cons', operands: [item, this.atom(rest)], site }, out);
      }
    }
    // The call itself may stand in a body that is copied again.
    if (callee.calledOnce) this.candidates.set(lambda.variable, { ...callee, calledOnce: false });
    if (this.unfolding.size === 0) this.copyStart = this.written;

    this.unfolding.add(lambda);
    this.relocate = inlineInto(site, lambda);
    const tail = this.splice(lambda.body, out);
    this.relocate = relocate;
    this.unfolding.delete(lambda);
    return tail;
  }

  /** The items of a short list whose making is in sight. */
  private itemsOf(list: Atom): Atom[] | undefined {
    const items: Atom[] = [];
    while (list.kind !== 'nil') {
      const made = list.kind === 'variable' ? this.definitions.get(list) : undefined;
      if (made?.kind !== 'primitive' || made.name !== 'cons' || items.length > 8) return undefined;
      items.push(made.operands[0]);
      list = made.operands[1];
    }
    return items;
  }

  /** Equal for expressions of which the later can stand in for the earlier. Predicates are free where they are tested. */
  private keyOf(expression: Expression): string | undefined {
    let key: string;
    if (expression.kind === 'check') key = `check ${expression.kinds}`;
    else if (expression.kind !== 'primitive' || isPredicate(expression)) return undefined;
    else if (expression.name === 'check-address' || isShareable(expression)) key = expression.name;
    else return undefined;
    for (const operand of expression.operands) {
      key += ` ${immediate(operand) ?? -entryOf(this.identities, operand, () => this.identities.size + 1)}`;
    }
    return key;
  }

  private readonly atom = (atom: Atom): Atom => (atom.kind === 'variable' && this.substitution.get(atom)) || atom;

  private readonly renamed = (variable: Variable): Variable => {
    const copy = { ...variable };
    this.substitution.set(variable, copy);
    return copy;
  };
}

/** The halves of a long are shared in Flow, where it does not matter that a binding may name just one. */
function isShareable(expression: Expression & { kind: 'primitive' }): boolean {
  return effectOf(expression) === 'none' && expression.operands.length <= 2;
}
