/** Finds the cars and cells that need no register, since wherever one is used its address is still at hand. */
import type { Cfg } from '../../analyses/cfg.js';
import {
  type Block,
  type Exit,
  type Instruction,
  isArithmetic,
  type Operand,
  type Register,
  successors,
  zero,
} from '../../flow/flow.js';

/** From each such value to the register that points to it. */
export function findInPlace(graph: Cfg, live: ReadonlyMap<Block, ReadonlySet<Register>>): Map<Operand, Register> {
  const bases = new Map<Operand, Register>();
  /** For what has been read from memory that may change, how many changes there could have been before. */
  const versions = new Map<Operand, number>();
  let version = 0;
  const visit = (step: Instruction | Exit, block: Block): void => {
    const { op, operands } = step;
    const takesPointer = isArithmetic(op) || op === 'guard' || op === 'branch';
    for (const operand of bases.size > 0 ? operands : []) {
      const base = bases.get(operand);
      if (!base) continue;
      const isAtHand = successors(block).some((next) => live.get(next)!.has(base));
      if (!takesPointer || !isAtHand || (versions.get(operand) ?? version) !== version) bases.delete(operand);
    }
    const [base, offset] = operands;
    if ((op === 'fetch' || op === 'read') && offset === zero && base.kind === 'register') {
      bases.set(step.results[0], base);
      if (op === 'read') versions.set(step.results[0], version);
    } else if (
      op === 'write' ||
      op === 'store' ||
      op === 'call' ||
      op === 'foreign' ||
      op === 'cons' ||
      op === 'object'
    ) {
      version++;
    }
  };
  // In this order, all that can come between a read and its use does, but for the way round a loop.
  for (const block of graph.blocks) {
    if (graph.predecessors(block).some((source) => graph.retreats(source, block))) version++;
    for (const instruction of block.instructions) visit(instruction, block);
    visit(block.exit, block);
  }
  return bases;
}
