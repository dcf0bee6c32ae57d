/**
 * Takes a procedure, and delays each step that has a single register to work on until its result is wanted. By then
 * that register is often dead, and the step can be done in place; and a path that does not want it is spared it.
 *
 *     m = sub n, 1; s = add s, n; jump loop(m, s)   →   s = add s, n; m = sub n, 1; jump loop(m, s)
 */
import { entryOf } from '../../algorithms/maps.js';
import { type Cfg, graphOf } from '../analyses/cfg.js';
import {
  type Block,
  eachStep,
  type Exit,
  type Instruction,
  isArithmetic,
  isCall,
  type Operand,
  type Procedure,
} from '../flow/flow.js';

/** A fetch is followed through no more blocks than this. */
const FARTHEST_FETCH = 16;

export function sinkInstructions(procedure: Procedure): void {
  const graph = graphOf(procedure);
  const users = new Map<Operand, (Instruction | Exit)[]>();
  const homes = new Map<Instruction | Exit, Block>();
  eachStep(procedure, (step, block) => {
    homes.set(step, block);
    for (const operand of step.operands) if (operand.kind === 'register') entryOf(users, operand, () => []).push(step);
  });

  const arrivals = new Map<Block, Instruction[]>();
  for (const block of graph.blocks.toReversed()) {
    const lastCall = block.instructions.findLastIndex(isCall);
    const staying = block.instructions.toReversed().filter((instruction, fromEnd) => {
      if (isDelayable(instruction) && !users.has(instruction.results[0])) return false;
      const wanted = isDelayable(instruction) ? users.get(instruction.results[0]) : undefined;
      if (!wanted || (instruction.op === 'fetch' && block.instructions.length - 1 - fromEnd < lastCall)) return true;
      const latest = wanted.map((user) => homes.get(user)!).reduce((a, b) => graph.commonDominator(a, b));
      const home = homeFor(instruction, block, latest, graph);
      homes.set(instruction, home);
      if (home !== block) entryOf(arrivals, home, () => []).push(instruction);
      return home === block;
    });
    block.instructions = staying.reverse();
  }
  for (const block of graph.blocks) schedule(block, [...(arrivals.get(block)?.reverse() ?? []), ...block.instructions]);
}

function isDelayable({ op, operands }: Instruction): boolean {
  return (isArithmetic(op) || op === 'fetch') && operands.filter(({ kind }) => kind === 'register').length <= 1;
}

/** Not into a loop. Nor does a fetch pass a call, during which it would keep the rest of its object alive. */
function homeFor({ op }: Instruction, from: Block, latest: Block, graph: Cfg): Block {
  let home = latest;
  const isInOtherLoop = (block: Block): boolean => {
    const loop = graph.loopOf(block);
    return loop !== undefined && !graph.isWithin(from, loop);
  };
  while (isInOtherLoop(home)) home = graph.dominator(graph.loopOf(home)!.header);
  if (op !== 'fetch') return home;
  for (let at = home, distance = 0; at !== from; at = graph.dominator(at)) {
    if (++distance > FARTHEST_FETCH) return from;
    if (graph.predecessors(at).length > 1) home = graph.dominator(at);
    else if (at.instructions.some(isCall)) home = at;
  }
  return home;
}

/** What the next branch compares, if nothing else comes between the end of the block and that branch. */
function testedAfter({ exit }: Block): readonly Operand[] {
  if (exit.op !== 'jump') return exit.op === 'branch' ? exit.operands : [];
  const { parameters, instructions, exit: next } = exit.target;
  const isTest = next.op === 'branch' && instructions.length === 0;
  return isTest ? exit.operands.filter((_, index) => next.operands.includes(parameters[index])) : [];
}

function schedule(block: Block, instructions: readonly Instruction[]): void {
  /** By result, in their first order. */
  const delayed = new Map<Operand, { readonly instruction: Instruction; readonly position: number }>();
  const written: Instruction[] = [];
  const release = (operands: readonly Operand[]): void => {
    const due = [];
    for (let operand of operands) {
      for (
        let found;
        (found = delayed.get(operand));
        operand = found.instruction.operands.find((each) => delayed.has(each))!
      ) {
        delayed.delete(operand);
        due.push(found);
      }
    }
    for (const { instruction } of due.sort((a, b) => a.position - b.position)) written.push(instruction);
  };
  instructions.forEach((instruction, position) => {
    if (isDelayable(instruction)) return void delayed.set(instruction.results[0], { instruction, position });
    const fetches = isCall(instruction) ? [...delayed].filter(([, each]) => each.instruction.op === 'fetch') : [];
    release([...instruction.operands, ...fetches.map(([result]) => result)]);
    written.push(instruction);
  });
  // What a branch tests comes last, where it leaves the flags set.
  const tested = testedAfter(block);
  const last = new Set<Operand>();
  for (const [result, { instruction }] of [...delayed].reverse()) {
    if (tested.includes(result)) last.add(result);
    if (last.has(result)) for (const operand of instruction.operands) if (delayed.has(operand)) last.add(operand);
  }
  release([...delayed.keys()].filter((result) => !last.has(result)));
  release(tested);
  block.instructions = written;
}
