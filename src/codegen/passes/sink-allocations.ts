/**
 * Takes a procedure, and makes each item of a long list just before the pair that holds it, where that item is a closure,
 * record or pair. They are then not all live at once, which would take code for each at every allocation.
 *
 *     f = object …; g = object …; …; p = cons g, %; q = cons f, p   →   g = object …; p = cons g, %; f = object …; …
 */
import { countUses } from '../flow/edit.js';
import { type Instruction, isCall, type Operand, type Procedure } from '../flow/flow.js';

/** A block with fewer allocations is left as it is. */
const MANY = 32;

const isAllocation = ({ op }: Instruction): boolean => op === 'cons' || op === 'object';

export function sinkAllocations(procedure: Procedure): void {
  const crowded = procedure.blocks.filter(
    ({ instructions }) => instructions.length >= MANY && instructions.filter(isAllocation).length >= MANY,
  );
  const uses = crowded.length > 0 ? countUses(procedure) : undefined;
  for (const block of crowded) {
    const cars = new Set(block.instructions.flatMap(({ op, operands }) => (op === 'cons' ? operands[0] : [])));
    const waiting = new Map<Operand, Instruction>();
    const written: Instruction[] = [];
    const write = (instruction: Instruction): void => {
      const chain = [instruction];
      for (const { operands } of chain) {
        for (const operand of operands) if (waiting.has(operand)) chain.push(waiting.get(operand)!);
        for (const operand of operands) waiting.delete(operand);
      }
      for (const each of chain.reverse()) written.push(each);
    };
    for (const instruction of block.instructions) {
      const [result] = instruction.results;
      // Across a call, what an item is made of would have to be saved in its place.
      if (isCall(instruction)) for (const each of waiting.values()) if (waiting.delete(each.results[0])) write(each);
      if (isAllocation(instruction) && cars.has(result) && uses!.get(result) === 1) waiting.set(result, instruction);
      else write(instruction);
    }
    block.instructions = written;
  }
}
