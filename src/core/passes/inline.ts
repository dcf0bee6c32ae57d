/** Which calls the simplifier replaces with the body of their procedure. */
import type { Atom, Lambda, Variable } from '../core.js';
import { isPredicate } from '../primitives.js';
import { walk } from '../walk.js';

/** The largest bodies that are copied, in expressions. */
export interface InliningLimits {
  readonly anywhere: number;
  /** Into code that may run many times. */
  readonly inLoop: number;
  /** For a call that passes a known procedure, which the copy can then call directly. */
  readonly withProcedure: number;
}

export const forSize: InliningLimits = { anywhere: 2, inLoop: 2, withProcedure: 2 };
export const forSpeed: InliningLimits = { anywhere: 4, inLoop: 14, withProcedure: 120 };

/** A body that is called once is moved, not copied. Past this size, lowering does that in less time. */
const LARGEST_MOVED = 160;

export interface Candidate {
  readonly lambda: Lambda;
  /** Infinite if it mentions itself or is past every limit. */
  readonly size: number;
  readonly calledOnce: boolean;
  /** The variables that it calls, or hands on to a call. */
  readonly applied: ReadonlySet<Atom>;
}

/** `size` is an upper bound that saves looking through a large body. */
export function candidate(lambda: Lambda, bound: number, calledOnce: boolean): Candidate {
  const applied = new Set<Atom>();
  if (bound > 4 * LARGEST_MOVED) return { lambda, size: Infinity, calledOnce, applied };
  let size = 0;
  walk(lambda.body, {
    expression(expression) {
      const operands: readonly Atom[] = expression.operands;
      if (operands.includes(lambda.variable)) size = Infinity;
      if (expression.kind === 'call' || expression.kind === 'apply') {
        for (const operand of operands) applied.add(operand);
        size += operands.length / 2;
      }
      if (expression.kind !== 'values' && !isPredicate(expression)) size += expression.kind === 'if' ? 2 : 1;
    },
  });
  return { lambda, size, calledOnce, applied };
}

export interface CallContext {
  readonly operands: readonly Atom[];
  readonly inLoop: boolean;
  readonly isProcedure: (variable: Variable) => boolean;
}

export function shouldInline(callee: Candidate, call: CallContext, limits: InliningLimits): boolean {
  const { lambda, size, applied } = callee;
  if (size <= (callee.calledOnce ? LARGEST_MOVED : call.inLoop ? limits.inLoop : limits.anywhere)) return true;
  const passesProcedure = lambda.parameters.some((parameter, index) => {
    const operand = call.operands[index];
    return applied.has(parameter) && operand.kind === 'variable' && call.isProcedure(operand);
  });
  return passesProcedure && size <= limits.withProcedure;
}
