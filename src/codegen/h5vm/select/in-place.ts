/** Finds the cars that need no register, since wherever one is used its pair is still at hand. */
import {
  type Block,
  eachStep,
  isArithmetic,
  type Operand,
  type Procedure,
  type Register,
  successors,
  zero,
} from '../../flow/flow.js';

/** From each such value to the register that points to it. */
export function findInPlace(
  procedure: Procedure,
  live: ReadonlyMap<Block, ReadonlySet<Register>>,
): Map<Operand, Register> {
  const bases = new Map<Operand, Register>();
  eachStep(procedure, (step, block) => {
    if (bases.size === 0 && step.op !== 'fetch') return;
    const [base, offset] = step.operands;
    for (const operand of step.operands) {
      const pair = bases.get(operand);
      if (!pair) continue;
      const takesPointer = isArithmetic(step.op) || step.op === 'guard' || step.op === 'branch';
      if (!takesPointer || !successors(block).some((next) => live.get(next)!.has(pair))) bases.delete(operand);
    }
    if (step.op === 'fetch' && offset === zero && base.kind === 'register') bases.set(step.results[0], base);
  });
  return bases;
}
