/** Where values go unchanged: into the parameters of blocks and procedures, and out through their results. */
import { entryOf } from '../../algorithms/maps.js';
import { Partition } from '../../algorithms/union-find.js';
import {
  eachStep,
  type Exit,
  type Instruction,
  type Procedure,
  type Register,
  register,
  type Unit,
} from '../flow/flow.js';

export class CopyGraph {
  /** Procedures that end in calls of each other have their results in common. */
  private readonly tailCallers = new Partition<Procedure>();
  private readonly exposed = new Set<Procedure>();
  private readonly slots = new Map<Procedure, Register[]>();
  /** The result slots that unknown calls also use. */
  readonly exposedSlots = new Set<Register>();

  constructor({ procedures }: Unit) {
    const exposed = procedures.filter(({ escape }) => escape);
    for (const procedure of procedures) {
      for (const { exit } of procedure.blocks) {
        if (exit.op !== 'tail-call') continue;
        if (exit.callee.kind === 'direct') this.tailCallers.join(procedure, exit.callee.procedure);
        else exposed.push(procedure);
      }
    }
    for (const procedure of exposed) this.exposed.add(this.tailCallers.find(procedure));
  }

  /** What receives the operands of a jump, direct call or return. A result passes through a *result slot* on its way. */
  destinations(step: Instruction | Exit, within: Procedure): readonly Register[] | undefined {
    switch (step.op) {
      case 'jump':
        return step.target.parameters;
      case 'return':
        return this.slotsOf(within, step.operands.length);
      case 'call':
      case 'tail-call':
        return step.callee.kind === 'direct' ? step.callee.procedure.blocks[0].parameters : undefined;
      default:
        return undefined;
    }
  }

  /** The result slots that the results of a direct call come through. */
  sources(step: Instruction | Exit): readonly Register[] | undefined {
    const isDirect = step.op === 'call' && step.callee.kind === 'direct';
    return isDirect ? this.slotsOf(step.callee.procedure, step.results.length) : undefined;
  }

  private slotsOf(procedure: Procedure, count: number): readonly Register[] {
    const representative = this.tailCallers.find(procedure);
    const slots = entryOf(this.slots, representative, () => []);
    while (slots.length < count) {
      slots.push(register());
      if (this.exposed.has(representative)) this.exposedSlots.add(slots[slots.length - 1]);
    }
    return slots;
  }
}

export function eachStepOfUnit(unit: Unit, visit: (step: Instruction | Exit, procedure: Procedure) => void): void {
  for (const procedure of unit.procedures) eachStep(procedure, (step) => visit(step, procedure));
}
