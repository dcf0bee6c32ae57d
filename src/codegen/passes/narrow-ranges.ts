/**
 * Takes a whole program, and gives it without the masks, guards and branches that range analysis shows to be idle.
 * Callers come first, so that a procedure knows the range of its arguments.
 *
 *     if equal n, 0 … else: t = sub n, 1; m = and t, FF; use m   →   … else: t = sub n, 1; use t
 */
import type { CallGraph } from '../analyses/call-graph.js';
import { graphOf } from '../analyses/cfg.js';
import { hull, type Interval } from '../analyses/interval.js';
import { Ranges } from '../analyses/ranges.js';
import { copyOf } from '../flow/edit.js';
import {
  calleeOf,
  type Exit,
  immediate,
  type Instruction,
  isArithmetic,
  jump,
  type Operand,
  type Procedure,
  type Register,
  WORD,
} from '../flow/flow.js';

/** The range of the address of each instruction that reaches into the machine's memory. */
export type Addresses = Map<Instruction, Interval>;

/** With `acrossCalls` unset each procedure keeps its code for any arguments, so that a debugger can step through it. */
export function narrowRanges(calls: CallGraph, acrossCalls: boolean): Addresses {
  const addresses: Addresses = new Map();
  const cells = new Map<Operand, Interval>();
  const given = new Map<Procedure, Interval[]>();

  function noteArguments(step: Instruction | Exit, ranges: Ranges): void {
    const callee = calleeOf(step);
    if (!acrossCalls || callee?.kind !== 'direct' || callee.procedure.escape) return;
    const before = given.get(callee.procedure);
    const now = step.operands.map((operand) => ranges.of(operand));
    given.set(callee.procedure, before ? now.map((range, index) => hull(range, before[index])) : now);
  }

  for (const { members, recursive } of calls.groups.toReversed()) {
    // What a recursion passes when nothing is assumed of its parameters, it also passes when more is.
    for (const procedure of recursive && acrossCalls ? members : []) {
      const ranges = new Ranges(procedure, graphOf(procedure), undefined, cells);
      ranges.walk((step) => noteArguments(step, ranges));
    }
    const parameters = members.map((procedure) => given.get(procedure));
    members.forEach((procedure, index) => {
      const ranges = new Ranges(procedure, graphOf(procedure), parameters[index], cells);
      narrow(procedure, ranges, (step) => {
        const { op } = step;
        if (op === 'call' || op === 'tail-call') noteArguments(step, ranges);
        else if (op === 'check-address' || op === 'load-byte' || op === 'store')
          addresses.set(step, ranges.of(step.operands[0]));
      });
    });
  }
  return addresses;
}

/** A test of equality is a step shorter, and will do where a constant leaves a single value on one of its sides. */
function asEquality(
  branch: Exit & { op: 'branch' },
  [left, right]: readonly Operand[],
  x: Interval,
  y: Interval,
): Exit | undefined {
  const [operand, range, bound, isBelow] =
    right.kind === 'immediate' ? [left, x, y.low, true] : [right, y, x.low + 1, false];
  if (left.kind !== 'immediate' && right.kind !== 'immediate') return undefined;
  const single = range.low === bound - 1 ? range.low : range.high === bound ? range.high : undefined;
  if (single === undefined) return undefined;
  const [yes, no] = single < bound === isBelow ? [branch.yes, branch.no] : [branch.no, branch.yes];
  return { ...branch, relation: 'equal', yes, no, operands: [operand, immediate(single)] };
}

function narrow(procedure: Procedure, ranges: Ranges, observe: (step: Instruction | Exit) => void): void {
  // The walk reads the procedure as it was analysed, so changes wait until its end.
  const changes: (() => void)[] = [];
  const replacements = new Map<Instruction, Instruction | undefined>();
  const best = (operand: Operand): Operand => {
    if (operand.kind === 'immediate') return operand;
    const { low, high } = ranges.everywhere(operand);
    return low === high ? immediate(low) : ranges.unmasked(operand);
  };
  const tighten = (register: Register): void => {
    const { high } = ranges.everywhere(register);
    if (high < register.limit && !register.traced) changes.push(() => (register.limit = high));
  };
  const decide = (branch: Exit & { op: 'branch' }, operands: readonly Operand[]): Exit | undefined => {
    const truth = ranges.truthOf(branch.relation, branch.operands);
    if (truth !== undefined) return jump(branch.site, truth ? branch.yes : branch.no);
    const [x, y] = branch.operands;
    return branch.relation === 'below' ? asEquality(branch, operands, ranges.of(x), ranges.of(y)) : undefined;
  };
  ranges.walk((step, block) => {
    observe(step);
    let { operands } = step;
    if (operands.some((operand) => best(operand) !== operand)) {
      operands = operands.map(best);
      changes.push(() => (step.operands = operands));
    }
    if (!('results' in step)) {
      block.parameters.forEach(tighten);
      const exit = step.op === 'branch' && decide(step, operands);
      if (exit) changes.push(() => (block.exit = exit));
    } else if (isArithmetic(step.op)) {
      tighten(step.results[0]);
      if (step.op !== 'and' && step.op !== 'or') return;
      const [x, y] = [ranges.of(step.operands[0]), ranges.of(step.operands[1])];
      const mask = y.low === y.high ? y.low : 0;
      if (step.op === 'and' && !(x.bits & ~mask & WORD))
        replacements.set(step, copyOf(step.results[0], operands[0], step.site));
      // A sum is easier to take apart and to step through a loop.
      if (step.op === 'or' && !(x.bits & y.bits)) replacements.set(step, { ...step, op: 'add', operands });
    } else if (step.op === 'guard' && ranges.truthOf(step.relation, step.operands) === !step.failsIf) {
      replacements.set(step, undefined);
    }
  });
  for (const change of changes) change();
  const replaced = (each: Instruction): Instruction | undefined =>
    replacements.has(each) ? replacements.get(each) : each;
  for (const block of replacements.size > 0 ? procedure.blocks : []) {
    block.instructions = block.instructions.map(replaced).filter((each) => each !== undefined);
  }
}
