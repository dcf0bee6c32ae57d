/**
 * Takes the main program, and gives a cell among the collector's roots to each top-level variable that would otherwise
 * have to be saved across calls. It comes late, since until then a register may still be optimised away.
 *
 *     xs = call build; call f; use xs   →   t = call build; write xs, t; call f; use [xs]
 */
import type { CallGraph } from '../analyses/call-graph.js';
import { graphOf } from '../analyses/cfg.js';
import { Substitution } from '../flow/edit.js';
import { type Instruction, isCall, type Procedure, type Register, zero } from '../flow/flow.js';
import type { Statics } from '../flow/statics.js';

export function rootDefinitions(main: Procedure, calls: CallGraph, statics: Statics): void {
  const graph = graphOf(main);
  const collects = (instruction: Instruction): boolean => isCall(instruction) && calls.collects(instruction);
  if (!graph.isReducible || !graph.blocks.some(({ instructions }) => instructions.some(collects))) return;
  const substitution = new Substitution();
  const writes = new Map<Instruction, Register>();
  for (const block of graph.blocks.filter((each) => !graph.loopOf(each))) {
    const rooted = (registers: readonly Register[], site: Instruction['site']): Instruction[] =>
      registers.flatMap((register) => {
        if (!register.traced || !register.isTopLevel) return [];
        const { cell, address } = statics.global(register.name || 'root', register.limit, true, false);
        const write: Instruction = { op: 'write', results: [], operands: [address, zero, zero], site };
        substitution.set(register, cell);
        writes.set(write, register);
        return write;
      });
    block.instructions = [
      ...rooted(block.parameters, (block.instructions[0] ?? block.exit).site),
      ...block.instructions.flatMap((instruction) => [instruction, ...rooted(instruction.results, instruction.site)]),
    ];
  }
  substitution.applyThroughout(main);
  for (const [write, register] of writes) write.operands = write.operands.with(2, register);
}
