/** Which bits of each register can make a difference to what a program does. */
import { constantOf } from '../flow/edit.js';
import {
  type Exit,
  type Instruction,
  isDispensable,
  type Operand,
  type Procedure,
  type Unit,
  WORD,
} from '../flow/flow.js';
import { CopyGraph } from './copy-graph.js';

export class Demand {
  readonly copies: CopyGraph;
  private readonly bits = new Map<Operand, number>();
  /** For a register, the instruction that is there only to compute it, or else the registers that are handed to it. */
  private readonly makers = new Map<Operand, Instruction>();
  private readonly feeders = new Map<Operand, Operand[]>();
  private readonly pending: Operand[] = [];

  constructor(unit: Unit) {
    this.copies = new CopyGraph(unit);
    for (const procedure of unit.procedures) {
      for (const { instructions, exit } of procedure.blocks) {
        for (const instruction of instructions) {
          if (!isDispensable(instruction)) this.connect(instruction, procedure);
          else for (const result of instruction.results) this.makers.set(result, instruction);
        }
        this.connect(exit, procedure);
      }
    }
    for (const slot of this.copies.exposedSlots) this.demand(slot, WORD);
    for (let next = this.pending.pop(); next; next = this.pending.pop()) {
      const maker = this.makers.get(next);
      if (!maker) for (const feeder of this.feeders.get(next) ?? []) this.demand(feeder, this.of(next));
      else
        maker.operands.forEach(
          (operand, index) => operand.kind === 'register' && this.demand(operand, this.ofOperand(maker, index)),
        );
    }
  }

  /** Zero just if nothing needs the register at all. */
  of(operand: Operand): number {
    return this.bits.get(operand) ?? 0;
  }

  /** For an instruction that does not just hand its operands on. */
  ofOperand(instruction: Instruction, index: number): number {
    const { results } = instruction;
    return results.length === 1 ? throughOperation(instruction, index, this.bits.get(results[0]) ?? 0) || 1 : WORD;
  }

  private connect(step: Instruction | Exit, within: Procedure): void {
    const destinations = this.copies.destinations(step, within);
    step.operands.forEach((operand, index) => {
      if (operand.kind !== 'register') return;
      if (destinations) this.feed(destinations[index], operand);
      else this.demand(operand, WORD);
    });
    const slots = this.copies.sources(step);
    if (slots && step.op === 'call') step.results.forEach((result, index) => this.feed(result, slots[index]));
  }

  private feed(register: Operand, from: Operand): void {
    if (!this.feeders.get(register)?.push(from)) this.feeders.set(register, [from]);
  }

  private demand(operand: Operand, bits: number): void {
    const before = this.bits.get(operand) ?? 0;
    const wanted = before | (operand.kind === 'register' && operand.traced ? WORD : bits);
    if (wanted === before) return;
    this.bits.set(operand, wanted);
    this.pending.push(operand);
  }
}

function throughOperation({ op, operands }: Instruction, index: number, bits: number): number {
  switch (op) {
    case 'copy':
    case 'or':
    case 'xor':
      return bits;
    case 'and':
      return bits & (constantOf(operands[1 - index]) ?? WORD);
    case 'add':
    case 'sub':
      return (1 << (32 - Math.clz32(bits))) - 1;
    case 'shift': {
      const amount = index === 0 ? constantOf(operands[1]) : undefined;
      if (amount === undefined) return WORD;
      return amount < 0x10 ? bits >> amount : (bits << (amount - 0x10)) & WORD;
    }
    default:
      return WORD;
  }
}
