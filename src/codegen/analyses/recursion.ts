/** How deep a recursion can go, where an argument that cannot wrap moves the same way at every call. */
import { constantOf, findDefinitions } from '../flow/edit.js';
import { BYTE, calleeOf, eachStep, limitOf, type Operand, type Procedure } from '../flow/flow.js';
import type { CallGraph, Group } from './call-graph.js';
import { graphOf } from './cfg.js';

/** The most activations of each recursive procedure for which that is known. It relies on the ranges being narrow. */
export type Depths = ReadonlyMap<Procedure, number>;

export function boundRecursions(calls: CallGraph): Depths {
  const depths = new Map<Procedure, number>();
  for (const { members, recursive } of calls.groups) {
    const depth = recursive && members.length === 1 ? depthOf(members[0], calls) : undefined;
    if (depth !== undefined) depths.set(members[0], depth);
  }
  return depths;
}

/**
 * The most that the calls under way can take of something while each group runs, if an activation of a procedure takes
 * `costOf` it. It is infinite in and below a recursion without a bound.
 */
export function mostInUse(
  calls: CallGraph,
  depths: Depths,
  costOf: (procedure: Procedure) => number,
): Map<Group, number> {
  const totals = new Map<Group, number>();
  for (const group of calls.groups.toReversed()) {
    const { members, recursive, callees } = group;
    const cost = members.reduce((most, procedure) => Math.max(most, costOf(procedure)), 0);
    const activations = !recursive ? 1 : ((members.length === 1 ? depths.get(members[0]) : undefined) ?? Infinity);
    const total = (totals.get(group) ?? 0) + (cost && cost * activations);
    totals.set(group, total);
    for (const callee of callees) totals.set(callee, Math.max(totals.get(callee) ?? 0, total));
  }
  return totals;
}

function depthOf(procedure: Procedure, calls: CallGraph): number | undefined {
  const graph = graphOf(procedure);
  const definitions = findDefinitions(procedure);
  const recursions: (readonly Operand[] | undefined)[] = [];
  eachStep(procedure, (step) => {
    const callee = calleeOf(step);
    if (!callee || !calls.groupsOf(callee).includes(calls.groupOf(procedure))) return;
    recursions.push(callee.kind === 'direct' ? step.operands : undefined);
  });

  /** Whether every way from the parameter to the operand goes only by `op`, and takes at least one step of it. */
  function moves(operand: Operand, parameter: Operand, op: 'add' | 'sub'): boolean {
    const seen = [new Set<Operand>(), new Set<Operand>()];
    const pending: [Operand, hasMoved: 0 | 1][] = [[operand, 0]];
    for (const [value, hasMoved] of pending) {
      if (value === parameter && hasMoved) continue;
      if (seen[hasMoved].size === seen[hasMoved].add(value).size) continue;
      const { block, instruction } = definitions.get(value) ?? {};
      if (!block || limitOf(value) > BYTE || (block === graph.blocks[0] && !instruction)) return false;
      if (instruction) {
        const amount = instruction.op === op ? (constantOf(instruction.operands[1]) ?? 0) : 0;
        if (amount < 1 || amount > BYTE) return false;
        pending.push([instruction.operands[0], 1]);
      } else {
        const index = block.parameters.findIndex((each) => each === value);
        for (const { exit } of graph.predecessors(block)) pending.push([exit.operands[index], hasMoved]);
      }
    }
    return true;
  }

  const bounds = graph.blocks[0].parameters.flatMap((parameter, index) => {
    const always = (op: 'add' | 'sub'): boolean =>
      recursions.every((operands) => operands && moves(operands[index], parameter, op));
    if (parameter.limit > BYTE) return [];
    return always('sub') ? parameter.limit + 1 : always('add') ? BYTE + 1 : [];
  });
  return bounds.length > 0 ? Math.min(...bounds) : undefined;
}
