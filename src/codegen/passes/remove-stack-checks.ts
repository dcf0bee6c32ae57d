/**
 * Takes a whole program with its stacks written out, and drops the checks of each procedure that can only ever be
 * reached with room to spare. A recursion that counts a scalar down is the usual case.
 */
import type { Target } from '../../machine/targets.js';
import { memoryPlans } from '../../runtime/layout.js';
import type { CallGraph } from '../analyses/call-graph.js';
import { type Depths, mostInUse } from '../analyses/recursion.js';
import type { Frames } from './spill.js';

export function removeStackChecks(calls: CallGraph, depths: Depths, frames: Frames, target: Target): void {
  const { first, last } = memoryPlans[target.name].stack;
  const room = last - first - 1;
  const inUse = mostInUse(calls, depths, (procedure) => frames.get(procedure)!.cells);
  for (const group of calls.groups) {
    for (const procedure of group.members) {
      const { need } = frames.get(procedure)!;
      if (need === 0 || inUse.get(group)! + need > room) continue;
      for (const block of procedure.blocks)
        block.instructions = block.instructions.filter(({ op }) => op !== 'check-stack');
    }
  }
}
