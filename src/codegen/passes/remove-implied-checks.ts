/**
 * Takes a whole program, and drops each test of a top-level variable whose answer an earlier test gave, where nothing on
 * any way between the two can assign the variable. Calls count for what they, and all that they call, may assign.
 *
 *     a = read apple; trap if equal a, %; call draw; b = read apple; trap if equal b, %   →   …; b = read apple
 */
import { entryOf } from '../../algorithms/maps.js';
import type { CallGraph, Group } from '../analyses/call-graph.js';
import { graphOf } from '../analyses/cfg.js';
import {
  type Block,
  type Cell,
  eachStep,
  type Exit,
  type Instruction,
  jump,
  type Operand,
  type Procedure,
  type Relation,
} from '../flow/flow.js';
import { lowestPair } from '../flow/statics.js';

/** What a test of a cell against a bound comes to. */
interface Answer {
  readonly cell: Cell;
  readonly relation: Relation;
  readonly bound: Operand;
  readonly truth: boolean;
}

/** No more than the latest so many are remembered. */
const MOST_ANSWERS = 16;

const isSameTest = (a: Omit<Answer, 'truth'>, b: Answer): boolean =>
  a.cell === b.cell && a.relation === b.relation && a.bound === b.bound;

function cellOf({ op, operands: [address] }: Instruction | Exit, wanted: 'read' | 'write'): Cell | undefined {
  return op === wanted && address.kind === 'label' ? address.cell : undefined;
}

export function removeImpliedChecks(calls: CallGraph): void {
  const assignments = new Map<Group, Set<Cell>>();
  const readers: Procedure[] = [];
  const read = new Set<Cell>();
  for (const procedure of calls.groups.flatMap(({ members }) => members)) {
    let reads = 0;
    eachStep(procedure, (step) => cellOf(step, 'read') && read.add(cellOf(step, 'read')!) && reads++);
    if (reads > 1) readers.push(procedure);
  }
  for (const group of readers.length > 0 ? calls.groups : []) {
    const assigned = entryOf(assignments, group, () => new Set());
    for (const callee of group.callees) for (const cell of assignments.get(callee)!) assigned.add(cell);
    for (const procedure of group.members)
      eachStep(procedure, (step) => read.has(cellOf(step, 'write')!) && assigned.add(cellOf(step, 'write')!));
  }
  const assigns = (step: Instruction, cell: Cell): boolean =>
    step.op === 'call'
      ? calls.groupsOf(step.callee).some((group) => assignments.get(group)!.has(cell))
      : cellOf(step, 'write') === cell;
  for (const procedure of readers) removeFrom(procedure, assigns);
}

function removeFrom(procedure: Procedure, assigns: (step: Instruction, cell: Cell) => boolean): void {
  const graph = graphOf(procedure);
  const onEntry = new Map<Block, readonly Answer[]>();
  const pass = (to: Block, answers: readonly Answer[]): unknown => {
    const isShared = (each: Answer): boolean =>
      answers.some((other) => isSameTest(each, other) && each.truth === other.truth);
    return onEntry.set(to, onEntry.get(to)?.filter(isShared) ?? answers);
  };
  for (const block of graph.blocks) {
    const isLoop = graph.predecessors(block).some((source) => graph.retreats(source, block));
    let known = isLoop ? [] : (onEntry.get(block) ?? []);
    /** The registers that hold what is in a cell. */
    const copies = new Map<Operand, Cell>();
    const testOf = (relation: Relation, [value, bound]: readonly Operand[]): Omit<Answer, 'truth'> | undefined => {
      const cell = copies.get(value);
      return cell && (bound.kind === 'immediate' || bound === lowestPair) ? { cell, relation, bound } : undefined;
    };
    const answerTo = (test: Omit<Answer, 'truth'>): boolean | undefined =>
      known.find((each) => isSameTest(test, each))?.truth;
    const learning = (answer: Answer): Answer[] => [answer, ...known].slice(0, MOST_ANSWERS);

    block.instructions = block.instructions.filter((step) => {
      if (cellOf(step, 'read')) copies.set(step.results[0], cellOf(step, 'read')!);
      if (step.op === 'call' || step.op === 'write') {
        known = known.filter(({ cell }) => !assigns(step, cell));
        copies.forEach((cell, copy) => assigns(step, cell) && copies.delete(copy));
      }
      const test = step.op === 'guard' && testOf(step.relation, step.operands);
      if (!test) return true;
      if (answerTo(test) === !step.failsIf) return false;
      known = learning({ ...test, truth: !step.failsIf });
      return true;
    });
    const { exit } = block;
    if (exit.op === 'jump') pass(exit.target, known);
    if (exit.op !== 'branch') continue;
    const test = testOf(exit.relation, exit.operands);
    const truth = test && answerTo(test);
    if (truth !== undefined) block.exit = jump(exit.site, truth ? exit.yes : exit.no);
    for (const side of [exit.yes, exit.no]) pass(side, test ? learning({ ...test, truth: side === exit.yes }) : known);
  }
}
