/** Which bits of each register can make a difference to what a program does. */
import { entryOf } from '../core/graph.js';
import { constantOf } from './edit.js';
import { type Exit, type Instruction, isDispensable, type Operand, type Procedure, type Unit, WORD } from './flow.js';
import { eachStepOfUnit, Wiring } from './wiring.js';

type Step = Instruction | Exit;

/** An operand that matters only as far as the register that it feeds does. */
type Feeder = { readonly step: Step; readonly index: number; readonly procedure: Procedure } | Operand;

export class Demand {
  readonly wiring: Wiring;
  private readonly bits = new Map<Operand, number>();
  private readonly feeders = new Map<Operand, Feeder[]>();
  private readonly pending: Operand[] = [];

  constructor(unit: Unit) {
    const wiring = (this.wiring = new Wiring(unit));
    const feed = (register: Operand, feeder: Feeder): unknown => entryOf(this.feeders, register, () => []).push(feeder);
    eachStepOfUnit(unit, (step, procedure) => {
      const destinations = wiring.destinations(step, procedure);
      const results = 'results' in step ? step.results : [];
      const isLazy = 'results' in step && isDispensable(step);
      step.operands.forEach((operand, index) => {
        if (operand.kind !== 'register') return;
        if (destinations) feed(destinations[index], operand);
        else if (isLazy) for (const result of results) feed(result, { step, index, procedure });
        else this.demand(operand, WORD);
      });
      const channels = wiring.sources(step);
      if (channels) results.forEach((result, index) => feed(result, channels[index]));
    });
    for (const channel of wiring.exposedChannels) this.demand(channel, WORD);
    for (let next = this.pending.pop(); next; next = this.pending.pop()) {
      for (const feeder of this.feeders.get(next) ?? []) {
        if ('kind' in feeder) this.demand(feeder, this.of(next));
        else this.demand(feeder.step.operands[feeder.index], this.ofUse(feeder.step, feeder.index, feeder.procedure));
      }
    }
  }

  /** Zero just if nothing needs the register at all. */
  of(operand: Operand): number {
    return this.bits.get(operand) ?? 0;
  }

  ofUse(step: Step, index: number, within: Procedure): number {
    const destinations = this.wiring.destinations(step, within);
    if (destinations) return this.of(destinations[index]);
    if (!('results' in step) || step.results.length !== 1) return WORD;
    return throughOperation(step, index, this.of(step.results[0])) || 1;
  }

  private demand(operand: Operand, bits: number): void {
    const wanted = this.of(operand) | ('traced' in operand && operand.traced ? WORD : bits);
    if (wanted === this.of(operand)) return;
    this.bits.set(operand, wanted);
    this.pending.push(operand);
  }
}

function throughOperation({ op, operands }: Instruction, index: number, bits: number): number {
  const other = operands.length === 2 ? constantOf(operands[1 - index]) : undefined;
  const andBelow = 2 ** (32 - Math.clz32(bits)) - 1;
  switch (op) {
    case 'copy':
    case 'or':
    case 'xor':
      return bits;
    case 'and':
      return bits & (other ?? WORD);
    case 'add':
    case 'sub':
      return andBelow;
    case 'shift':
      if (index === 1 || other === undefined) return WORD;
      return other < 0x10 ? bits >> other : (bits << (other - 0x10)) & WORD;
    default:
      return WORD;
  }
}
