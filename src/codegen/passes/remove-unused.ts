/**
 * Takes a whole program, and gives it without the procedures, instructions, parameters and results that nothing needs,
 * even where they feed each other in a circle.
 *
 *     loop(i, n): …; m = add n, 1; jump loop(j, m)   →   loop(i): …; jump loop(j)
 */
import { graphOf } from '../cfg.js';
import { Demand } from '../demand.js';
import {
  calleeOf,
  eachStep,
  type Exit,
  ignored,
  type Instruction,
  isDispensable,
  type Procedure,
  type Register,
  type Unit,
} from '../flow.js';
import { eachStepOfUnit } from '../wiring.js';

export function removeUnused(unit: Unit): void {
  removeProcedures(unit);
  const demand = new Demand(unit);
  const isUsed = (register: Register): boolean => demand.of(register) !== 0;
  eachStepOfUnit(unit, (step, procedure) => {
    const destinations = demand.wiring.destinations(step, procedure);
    if (destinations && !destinations.every(isUsed)) {
      step.operands = keepsPositions(step)
        ? step.operands.map((operand, index) => (isUsed(destinations[index]) ? operand : ignored))
        : step.operands.filter((_, index) => isUsed(destinations[index]));
    }
    if (step.op === 'call') step.results = step.results.slice(0, step.results.findLastIndex(isUsed) + 1);
  });
  for (const { blocks, escape } of unit.procedures) {
    for (const block of blocks) {
      if (!escape || block !== blocks[0]) block.parameters = block.parameters.filter(isUsed);
      block.instructions = block.instructions.filter((each) => !isDispensable(each) || each.results.some(isUsed));
    }
  }
  if (unit.procedures.some(({ escape }) => escape)) removeProcedures(unit);
}

function keepsPositions(step: Instruction | Exit): boolean {
  const callee = calleeOf(step);
  return step.op === 'return' || (callee?.kind === 'direct' && callee.procedure.escape !== undefined);
}

/** A procedure that is neither called by name nor made into a value cannot be the target of any call. */
function removeProcedures(unit: Unit): void {
  const live = new Set<Procedure>([unit.procedures[0]]);
  const unknownCalls: (Instruction | Exit)[] = [];
  for (const procedure of live) {
    graphOf(procedure);
    eachStep(procedure, (step) => {
      for (const operand of step.operands)
        if (operand.kind === 'label' && operand.procedure) live.add(operand.procedure);
      const callee = calleeOf(step);
      if (callee?.kind === 'direct') live.add(callee.procedure);
      else if (callee) unknownCalls.push(step);
    });
  }
  for (const step of unknownCalls) {
    const callee = calleeOf(step)!;
    if (callee.kind !== 'direct') callee.targets = callee.targets.filter((target) => live.has(target));
  }
  unit.procedures = unit.procedures.filter((procedure) => live.has(procedure));
}
