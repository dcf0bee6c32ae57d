/** Which calls the simplifier replaces with the body of their procedure. */
import type { Atom, Expression, Lambda, Variable } from '../core.js';
import { isPredicate } from '../effects.js';
import type { PrimitiveName } from '../primitives.js';
import { walk } from '../walk.js';

/** The largest bodies that are copied, in expressions. */
export interface InliningLimits {
  readonly anywhere: number;
  /** Into code that may run many times. */
  readonly inLoop: number;
  /** For a call that passes a known procedure, which the copy can then call directly. */
  readonly withProcedure: number;
  /** For a call of the library with constants: what may be left of the copy once they are folded in. */
  readonly folded: { readonly anywhere: number; readonly inLoop: number };
}

export const withoutCopies: InliningLimits = {
  anywhere: 2,
  inLoop: 2,
  withProcedure: 2,
  folded: { anywhere: 0, inLoop: 0 },
};
export const forSize: InliningLimits = {
  anywhere: 3,
  inLoop: 3,
  withProcedure: 60,
  folded: { anywhere: 4, inLoop: 4 },
};
/** Copies in loops often fold away to less than their calls took, but not always. So -Os tries both. */
export const forSizeInLoops: InliningLimits = { ...forSize, inLoop: 14, withProcedure: 120 };
export const forSpeed: InliningLimits = {
  anywhere: 4,
  inLoop: 14,
  withProcedure: 120,
  folded: { anywhere: 5, inLoop: 18 },
};

/** A body that is called once is moved, not copied. Past these sizes, lowering does that in less time. */
const MOVED = { anywhere: 24, withProcedure: 160 } as const;

export interface Candidate {
  readonly lambda: Lambda;
  /** Infinite if it mentions itself or is past every limit. */
  readonly size: number;
  readonly calledOnce: boolean;
  /** The variables that it calls, or hands on to a call. */
  readonly applied: ReadonlySet<Atom>;
  readonly yieldsProcedure: boolean;
}

/** These take many instructions, and no pass can take apart what they make. */
const OPAQUE_RECORDS = new Set<PrimitiveName>(['record', 'raw-record', 'blank-record', 'blank-raw-record']);

export function sizeOf(expression: Expression): number {
  const { kind, operands } = expression;
  if (kind === 'call' || kind === 'apply') return 1 + operands.length / 2;
  if (kind === 'primitive' && OPAQUE_RECORDS.has(expression.name)) return 1 + operands.length;
  return kind === 'values' || isPredicate(expression) ? 0 : kind === 'if' ? 2 : 1;
}

/** `size` is an upper bound that saves looking through a large body. */
export function candidate(lambda: Lambda, bound: number, calledOnce: boolean): Candidate {
  const applied = new Set<Atom>();
  const { bindings, tail } = lambda.body;
  const isYielded = ({ variable }: Lambda): boolean => tail.kind === 'values' && tail.operands[0] === variable;
  const yieldsProcedure = bindings.some((binding) => binding.kind === 'fix' && binding.lambdas.some(isYielded));
  if (bound > 4 * MOVED.withProcedure) return { lambda, size: Infinity, calledOnce, applied, yieldsProcedure };
  let size = 0;
  walk(lambda.body, (expression) => {
    const operands: readonly Atom[] = expression.operands;
    if (operands.includes(lambda.variable)) size = Infinity;
    if (expression.kind === 'call' || expression.kind === 'apply') for (const operand of operands) applied.add(operand);
    size += sizeOf(expression);
  });
  return { lambda, size, calledOnce, applied, yieldsProcedure };
}

export interface CallContext {
  readonly operands: readonly Atom[];
  readonly inLoop: boolean;
  readonly isProcedure: (variable: Variable) => boolean;
}

/** Whether a copy would turn an unknown call into a known one. */
export function revealsProcedure({ lambda, applied, yieldsProcedure }: Candidate, call: CallContext): boolean {
  const isRevealed = (parameter: Variable, index: number): boolean => {
    const operand = call.operands[index];
    return applied.has(parameter) && operand.kind === 'variable' && call.isProcedure(operand);
  };
  return yieldsProcedure || lambda.parameters.some(isRevealed);
}

export function shouldInline(callee: Candidate, call: CallContext, limits: InliningLimits): boolean {
  const { size, calledOnce } = callee;
  if (size <= (calledOnce ? MOVED.anywhere : call.inLoop ? limits.inLoop : limits.anywhere)) return true;
  if (callee.yieldsProcedure && !calledOnce) return size <= limits.inLoop;
  return size <= (calledOnce ? MOVED.withProcedure : limits.withProcedure) && revealsProcedure(callee, call);
}

/** No larger a body is copied just to see how much of it folds away. */
const LARGEST_TRIAL = 70;

/** Set if a copy is worth a trial: the most that may be left of it. */
export function trialLimit(
  { lambda, size, calledOnce }: Candidate,
  call: CallContext,
  { folded }: InliningLimits,
): number | undefined {
  const constants = call.operands.filter(({ kind }) => kind !== 'variable').length;
  const isPromising = lambda.site.span.file.bundled && size <= LARGEST_TRIAL && constants > 0 && !lambda.rest;
  return (
    (isPromising && folded.anywhere > 0 && (calledOnce ? size : call.inLoop ? folded.inLoop : folded.anywhere)) ||
    undefined
  );
}
