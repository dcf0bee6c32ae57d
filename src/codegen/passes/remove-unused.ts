/**
 * Takes a whole program, and gives it without the procedures, instructions, parameters and results that nothing needs,
 * even where they feed each other in a circle.
 *
 *     loop(i, n): …; m = add n, 1; jump loop(j, m)   →   loop(i): …; jump loop(j)
 */
import { graphOf } from '../analyses/cfg.js';
import { CopyGraph } from '../analyses/copy-graph.js';
import {
  type Block,
  calleeOf,
  type Exit,
  ignored,
  type Instruction,
  isDispensable,
  type Operand,
  type Procedure,
  type Register,
  type Unit,
} from '../flow/flow.js';

type Step = Instruction | Exit;

export function removeUnused(unit: Unit): void {
  unit.procedures.forEach(graphOf);
  const { isUsed, reached, handovers, calls, doubtful } = new Marking(unit);
  unit.procedures = unit.procedures.filter((procedure) => reached.has(procedure));
  for (const { step, destinations } of handovers) {
    if (destinations.every(isUsed)) continue;
    step.operands = keepsPositions(step)
      ? step.operands.map((operand, index) => (isUsed(destinations[index]) ? operand : ignored))
      : step.operands.filter((_, index) => isUsed(destinations[index]));
  }
  for (const step of calls) {
    const callee = calleeOf(step)!;
    if (callee.kind !== 'direct') callee.targets = callee.targets.filter((target) => reached.has(target));
    if (step.op === 'call') step.results = step.results.slice(0, step.results.findLastIndex(isUsed) + 1);
  }
  for (const block of doubtful) {
    block.instructions = block.instructions.filter((each) => each.results.some(isUsed) || !isDispensable(each));
  }
  for (const { blocks, escape } of unit.procedures) {
    for (const block of escape ? blocks.slice(1) : blocks) {
      if (block.parameters.length > 0) block.parameters = block.parameters.filter(isUsed);
    }
  }
}

function keepsPositions(step: Step): boolean {
  const callee = calleeOf(step);
  return step.op === 'return' || (callee?.kind === 'direct' && callee.procedure.escape !== undefined);
}

/** Goes backwards, so that most registers are known to be used before their definitions are met. */
class Marking {
  /** A procedure that is neither called by name nor made into a value cannot be the target of any call. */
  readonly reached = new Set<Procedure>();
  readonly handovers: { readonly step: Step; readonly destinations: readonly Register[] }[] = [];
  readonly calls: Step[] = [];
  /** The blocks that may have an instruction that is not needed. */
  readonly doubtful = new Set<Block>();
  private readonly used = new Set<Operand>();
  /** For a register that is not used so far, what will be if it is. */
  private readonly feeders = new Map<Operand, Operand[]>();
  private readonly copies: CopyGraph;

  constructor(unit: Unit) {
    this.copies = new CopyGraph(unit);
    for (const procedure of this.reached.add(unit.procedures[0])) {
      for (const block of procedure.blocks.toReversed()) {
        this.transfer(block.exit, procedure);
        for (const instruction of block.instructions.toReversed()) {
          const { results, operands } = instruction;
          if (instruction.op === 'call') this.transfer(instruction, procedure);
          else if (results.length === 0 || this.used.has(results[0]) || !isDispensable(instruction)) this.use(operands);
          else {
            this.doubtful.add(block);
            for (const result of results) for (const operand of operands) this.feed(result, operand);
          }
        }
      }
    }
  }

  readonly isUsed = (register: Register): boolean => this.used.has(register);

  private transfer(step: Step, within: Procedure): void {
    const { copies } = this;
    const callee = calleeOf(step);
    if (callee) this.calls.push(step);
    if (callee?.kind === 'direct') this.reached.add(callee.procedure);
    if (step.op === 'call') copies.sources(step)?.forEach((slot, index) => this.feed(step.results[index], slot));
    if (step.operands.length === 0) return;
    const destinations = copies.destinations(step, within);
    if (!destinations) return this.use(step.operands);
    if (step.op === 'return') this.use(destinations.filter((slot) => copies.exposedSlots.has(slot)));
    this.handovers.push({ step, destinations });
    step.operands.forEach((operand, index) => this.feed(destinations[index], operand));
  }

  private feed(register: Register | undefined, from: Operand): void {
    if (!register) return;
    if (this.used.has(register)) this.use([from]);
    else if (!this.feeders.get(register)?.push(from)) this.feeders.set(register, [from]);
  }

  private use(operands: readonly Operand[]): void {
    const { used, feeders } = this;
    let pending: (readonly Operand[])[] | undefined;
    for (let next: readonly Operand[] | undefined = operands; next; next = pending?.pop()) {
      for (const operand of next) {
        if (operand.kind === 'label' && operand.procedure) this.reached.add(operand.procedure);
        if (operand.kind !== 'register') continue;
        used.add(operand);
        const waiting = feeders.get(operand);
        if (waiting && feeders.delete(operand)) (pending ??= []).push(waiting);
      }
    }
  }
}
