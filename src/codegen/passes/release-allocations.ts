/**
 * Takes a whole program, and frees it of the collector if the heap can be a stack: if everything is either made just
 * once, or made to be lent to calls that cannot keep it, and the most that can be in use fits.
 *
 *     p = cons a, b; n = call count(p)   →   p = cons a, b; n = call count(p); release pair
 */
import { ObjectCell, PAIR_CELLS } from '../../runtime/layout.js';
import type { CallGraph, Group } from '../analyses/call-graph.js';
import { graphOf } from '../analyses/cfg.js';
import { type Depths, mostInUse } from '../analyses/recursion.js';
import { copyOf, countUses } from '../flow/edit.js';
import {
  type Block,
  eachStep,
  immediate,
  type Instruction,
  isTraced,
  type Operand,
  type Procedure,
  type Unit,
  zero,
} from '../flow/flow.js';
import { newestPair } from '../flow/statics.js';

const isAllocation = ({ op }: Instruction): boolean => op === 'cons' || op === 'object';

function cellsOf({ op, operands }: Instruction): number {
  return op === 'cons' ? PAIR_CELLS : op === 'object' ? ObjectCell.FIELDS + operands.length - 1 : 0;
}

/** `top` is the address after the heap. */
export function releaseAllocations(unit: Unit, calls: CallGraph, depths: Depths, room: number, top: number): void {
  const [main] = unit.procedures;
  if (unit.open || !calls.groupOf(main).collects) return;
  const sizes = new Map<Procedure, number>();
  const storing = new Set<Group>();
  for (const group of calls.groups) {
    if (group.callees.some((callee) => storing.has(callee))) storing.add(group);
    for (const procedure of group.members) {
      let size = procedure.escape?.variadic ? Infinity : 0;
      eachStep(procedure, (step) => {
        if (step.op === 'write' && isTraced(step.operands[2])) storing.add(group);
        if ('results' in step)
          size += step.op === 'foreign' && step.routine.effect === 'collects' ? Infinity : cellsOf(step);
      });
      sizes.set(procedure, size);
    }
  }
  const most = [...mostInUse(calls, depths, (procedure) => sizes.get(procedure)!).values()].reduce((a, b) =>
    Math.max(a, b),
  );
  if (most > room) return;

  const keepsNothing = (step: Instruction): boolean => {
    if (step.results.some(isTraced)) return false;
    if (step.op === 'call') return !calls.groupsOf(step.callee).some((group) => storing.has(group));
    return step.op === 'write' ? !isTraced(step.operands[2]) : ['fetch', 'read', 'length'].includes(step.op);
  };
  const rewritten = new Map<Block, Instruction[]>();
  let lowest = top;
  for (const procedure of unit.procedures.filter((each) => sizes.get(each)! > 0)) {
    const graph = graphOf(procedure);
    const uses = countUses(procedure);
    const runsOnce = procedure === main && graph.isReducible;
    for (const block of graph.blocks.filter(({ instructions }) => instructions.some(isAllocation))) {
      if ((runsOnce && !graph.loopOf(block)) || block.exit.op === 'trap') continue;
      const isLent = (made: Instruction): boolean =>
        made.op === 'cons' &&
        !calls.groupOf(procedure).recursive &&
        isOnlyLent(made.results[0], procedure, keepsNothing);
      const inFixedCells = (): Instruction[] =>
        block.instructions.flatMap((each) => (isAllocation(each) ? atAddress(each, (lowest -= PAIR_CELLS)) : each));
      const released = withReleases(block, uses, keepsNothing);
      if (!released && !block.instructions.filter(isAllocation).every(isLent)) return;
      rewritten.set(block, released ?? inFixedCells());
    }
  }
  for (const [block, instructions] of rewritten) block.instructions = instructions;
  const { instructions, exit } = main.blocks[0];
  if (lowest < top)
    instructions.unshift({
      op: 'write',
      results: [],
      operands: [newestPair, zero, immediate(lowest)],
      site: exit.site,
    });
  unit.mostOnHeap = most + top - lowest;
}

/** Such a pair is dead before it is made again, so it can always have the same cells. */
function isOnlyLent(pair: Operand, procedure: Procedure, keepsNothing: (step: Instruction) => boolean): boolean {
  let isLent = true;
  eachStep(
    procedure,
    (step) => (isLent &&= !step.operands.includes(pair) || ('results' in step && keepsNothing(step))),
  );
  return isLent;
}

function atAddress({ operands, results, site }: Instruction, address: number): Instruction[] {
  const write = (half: Operand, at: number): Instruction => ({
    op: 'write',
    results: [],
    operands: [immediate(address + at), zero, half],
    site,
  });
  return [...operands.map(write), copyOf(results[0], immediate(address), site)];
}

/** Gives nothing unless the block itself sees the last use of all that it makes. */
function withReleases(
  block: Block,
  uses: ReadonlyMap<Operand, number>,
  keepsNothing: (step: Instruction) => boolean,
): Instruction[] | undefined {
  const written: Instruction[] = [];
  const made = new Map<Operand, Instruction>();
  let outstanding = 0;
  for (const instruction of block.instructions) {
    const borrowed = instruction.operands.filter((operand) => made.has(operand)).length;
    if (borrowed > 0 && !isAllocation(instruction) && !keepsNothing(instruction)) return undefined;
    written.push(instruction);
    outstanding -= borrowed;
    if (isAllocation(instruction)) {
      made.set(instruction.results[0], instruction);
      outstanding += uses.get(instruction.results[0]) ?? 0;
    }
    if (outstanding > 0 || made.size === 0) continue;
    const cells = (op: string): Operand =>
      immediate([...made.values()].reduce((sum, each) => sum + (each.op === op ? cellsOf(each) : 0), 0));
    written.push({ op: 'release', results: [], operands: [cells('cons'), cells('object')], site: instruction.site });
    made.clear();
  }
  return outstanding === 0 ? written : undefined;
}
