/**
 * Takes Core, and gives it with constants and copies propagated, expressions folded, repeated ones
 * shared, and calls inlined. These happen in one walk because each makes work for the others. Unused bindings are
 * left for `removeDeadCode`.
 *
 *     fix twice(f, x) = f(x, x); twice(add, 4)   →   8
 */
import { type Census, censusOf } from '../analyses/census.js';
import {
  accepts,
  type Atom,
  type Binding,
  type Body,
  type Call,
  type Expression,
  type Fix,
  type If,
  type Lambda,
  type Primitive,
  type Program,
  trap,
  values,
  type Variable,
  variable,
  wrongArity,
} from '../core.js';
import { effectOf } from '../effects.js';
import { Kind } from '../kinds.js';
import { inlineInto, type Relocate, stay } from '../sites.js';
import { walk } from '../walk.js';
import { type Definitions, evidentKinds, fold } from './fold.js';
import {
  type Candidate,
  candidate,
  type InliningLimits,
  revealsProcedure,
  shouldInline,
  sizeOf,
  trialLimit,
} from './inline.js';
import { type Drive, Precomputer } from './precompute.js';
import { Available, isShareable } from './share.js';

/** No call is inlined this deep, which bounds both the compiler's stack and a program that unfolds for ever. */
const DEEPEST_NESTING = 150;

/** A copy that is made for its constants has to shrink to this part of its size. */
const SHRUNK = 0.8;

export interface Simplified {
  readonly program: Program;
  /** Whether calls have become known, so that there may be more to inline. */
  readonly revealed: boolean;
}

export function simplify(program: Program, limits: InliningLimits, drive: Drive): Simplified {
  const simplifier = new Simplifier(censusOf(program.body), limits, drive);
  const body = simplifier.body(program.body);
  return { program: { ...program, body }, revealed: simplifier.revealed };
}

class Simplifier implements Definitions {
  revealed = false;
  /** From the variables that are read to the atoms that are written. A copy overwrites the entries of the last. */
  private readonly substitution = new Map<Atom, Atom>();
  private readonly definitions = new Map<Variable, Expression>();
  private readonly lambdas = new Set<Variable>();
  /** Those that have been written whole. */
  private readonly finished = new Map<Atom, Lambda>();
  private readonly precomputer: Precomputer;
  private readonly candidates = new Map<Variable, Candidate>();
  private readonly unfolding = new Set<Lambda>();
  private readonly ofMain = new Available();
  /** For the procedure that is being written. Sharing a value with an inner one would only make that capture more. */
  private available = this.ofMain;
  private relocate: Relocate = stay;
  /** What is written for the first time keeps its variables, and whatever else does not change. */
  private isCopying = false;
  private depth = 0;
  private written = 0;
  /** Expressions written for calls inside the copy that is being made, so that nested copies cannot multiply. */
  private copyStart = 0;

  constructor(
    private readonly census: Census,
    private readonly limits: InliningLimits,
    drive: Drive,
  ) {
    this.precomputer = new Precomputer(this.finished, drive);
  }

  expression(variable: Variable): Expression | undefined {
    return this.definitions.get(variable);
  }

  readonly isLambda = (variable: Variable): boolean => this.lambdas.has(variable);

  body(body: Body): Body {
    const bindings: Binding[] = [];
    const { evaluations } = this.available;
    const mark = evaluations.mark();
    const tail = this.splice(body, bindings);
    evaluations.undo(mark);
    return { bindings, tail };
  }

  /** Writes the bindings of a body to `out`, and gives its tail. */
  private splice(body: Body, out: Binding[]): Expression {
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

  private bind(variables: readonly Variable[], value: Expression, out: Binding[]): void {
    if (value.kind === 'values' && !this.outlives(variables[0], value.operands[0])) {
      return variables.forEach((variable, index) => this.substitution.set(variable, value.operands[index]));
    }
    const results = this.allRenamed(variables);
    out.push({ kind: 'let', results, value });
    if (results.length === 1) this.definitions.set(results[0], value);
    if (isShareable(value) && (results.length > 0 || effectOf(value) !== 'none')) this.available.add(value, results);
  }

  /** A top-level name for a local value is kept, because only such a name may have a fixed cell. */
  private outlives(variable: Variable | undefined, value: Atom): boolean {
    if (variable?.origin !== 'top-level' || value.kind !== 'variable') return false;
    return value.origin !== 'top-level' && !this.isLambda(value);
  }

  private simplified(expression: Expression, out: Binding[]): Expression {
    this.written++;
    if (expression.kind === 'if') return this.conditional(expression, out);
    const written = this.substituted(expression);
    if (written.kind === 'call' || written.kind === 'apply') return this.call(written, out);
    const constant = written.kind === 'primitive' ? this.precomputed(written) : undefined;
    if (constant) return values(written.site, constant);
    const folded = fold(written, this);
    const earlier = isShareable(folded) && this.available.find(folded);
    return earlier ? { kind: 'values', operands: earlier, site: written.site } : folded;
  }

  private precomputed({ name, operands }: Primitive): Atom | undefined {
    if (name === 'prepare') return this.precomputer.prepare(operands);
    return name === 'cons' && this.available === this.ofMain ? this.precomputer.pair(operands) : undefined;
  }

  private substituted(expression: Expression): Expression {
    const { operands, site } = expression;
    if (!this.isCopying && !operands.some(this.isReplaced)) return expression;
    const [replaced, moved] = [operands.map(this.atom), this.relocate(site)];
    if (expression.kind === 'primitive')
      return { kind: 'primitive', name: expression.name, operands: replaced, site: moved };
    return { ...expression, operands: replaced, site: moved } as Expression;
  }

  private conditional(expression: If, out: Binding[]): Expression {
    const condition = this.atom(expression.operands[0]);
    const kinds = evidentKinds(condition, this);
    if (kinds === Kind.NIL) return this.splice(expression.onFalse, out);
    if (!(kinds & Kind.NIL)) return this.splice(expression.onTrue, out);
    const { available } = this;
    const before = available.epoch;
    const onTrue = this.body(expression.onTrue);
    const afterTrue = available.epoch;
    available.epoch = before;
    const onFalse = this.body(expression.onFalse);
    available.epoch = Math.max(available.epoch, afterTrue);
    return { kind: 'if', operands: [condition], onTrue, onFalse, site: this.relocate(expression.site) };
  }

  private fix({ lambdas }: Fix, out: Binding[]): void {
    const { available, relocate } = this;
    const variables = lambdas.map((lambda) => this.renamed(lambda.variable));
    for (const variable of variables) this.lambdas.add(variable);
    const start = this.written;
    const copies: Lambda[] = [];
    this.relocate = stay;
    for (const lambda of lambdas) {
      this.available = new Available();
      const parameters = this.allRenamed(lambda.parameters);
      const rest = lambda.rest && this.renamed(lambda.rest);
      copies.push({ ...lambda, variable: variables[copies.length], parameters, rest, body: this.body(lambda.body) });
    }
    this.available = available;
    this.relocate = relocate;
    out.push({ kind: 'fix', lambdas: copies });
    for (const copy of copies) this.finished.set(copy.variable, copy);
    if (copies.length > 1) return;
    const { all, calls } = this.census.of(lambdas[0].variable);
    this.candidates.set(variables[0], candidate(copies[0], this.written - start, all === 1 && calls === 1));
  }

  private call(call: Call, out: Binding[]): Expression {
    const [operator, list] = call.operands;
    const operands = call.kind === 'call' ? call.operands.slice(1) : this.itemsOf(list);
    const constant = operands && this.precomputer.call(operator, operands);
    if (constant) return values(call.site, constant);
    const callee = operator.kind === 'variable' ? this.candidates.get(operator) : undefined;
    if (callee && operands) {
      if (!accepts(callee.lambda, operands.length)) return trap(call.site, wrongArity(callee.lambda));
      const context = { operands, inLoop: this.available !== this.ofMain, isProcedure: this.isLambda };
      if (this.hasRoomFor(callee) && shouldInline(callee, context, this.limits)) {
        this.revealed ||= revealsProcedure(callee, context);
        return this.inline(callee, operands, call, out);
      }
      const limit = this.hasRoomFor(callee) && trialLimit(callee, context, this.limits);
      const copy = limit && this.inlineIfSmall(callee, operands, call, out, Math.min(limit, SHRUNK * callee.size));
      if (copy) return copy;
    }
    this.available.epoch = this.written;
    return operands && call.kind === 'apply'
      ? { kind: 'call', operands: [operator, ...operands], site: call.site }
      : call;
  }

  private hasRoomFor({ lambda }: Candidate): boolean {
    if (this.depth > DEEPEST_NESTING || this.unfolding.has(lambda)) return false;
    return this.unfolding.size === 0 || this.written - this.copyStart < 1000;
  }

  private inline(callee: Candidate, operands: readonly Atom[], { site }: Call, out: Binding[]): Expression {
    const { lambda } = callee;
    const { parameters, rest } = lambda;
    const { relocate, isCopying } = this;
    this.isCopying = true;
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
    this.isCopying = isCopying;
    return tail;
  }

  /** Makes a copy, and keeps it only if no more than `limit` is left of it. */
  private inlineIfSmall(
    callee: Candidate,
    operands: readonly Atom[],
    call: Call,
    out: Binding[],
    limit: number,
  ): Expression | undefined {
    const { available } = this;
    const [mark, epoch] = [available.evaluations.mark(), available.epoch];
    const bindings: Binding[] = [];
    const tail = this.inline(callee, operands, call, bindings);
    let size = 0;
    walk({ bindings, tail }, (expression) => (size += sizeOf(expression)));
    if (size <= limit) {
      out.push(...bindings);
      return tail;
    }
    available.evaluations.undo(mark);
    available.epoch = epoch;
    return undefined;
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

  private readonly isReplaced = (atom: Atom): boolean => this.substitution.has(atom);

  private readonly atom = (atom: Atom): Atom => this.substitution.get(atom) ?? atom;

  private allRenamed(variables: readonly Variable[]): readonly Variable[] {
    return this.isCopying ? variables.map(this.renamed) : variables;
  }

  private readonly renamed = (original: Variable): Variable => {
    if (!this.isCopying) return original;
    const copy = variable(original.name, original.origin);
    this.substitution.set(original, copy);
    return copy;
  };
}
