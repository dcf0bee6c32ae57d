/**
 * Takes a procedure, and gives each sum of a loop's counter and an invariant a counter of its own. To step that takes
 * one instruction where the sum took two, and the first counter is often not needed any more.
 *
 *     loop(i): p = add i, 100; write p, 0; j = add i, 1; if equal j, 40 …
 *     →   loop(p): write p, 0; q = add p, 1; if equal q, 140 …
 */
import { entryOf } from '../../algorithms/maps.js';
import type { CallGraph } from '../analyses/call-graph.js';
import { type Cfg, graphOf, type Loop } from '../analyses/cfg.js';
import { constantOf, type Definition, findDefinitions, Substitution } from '../flow/edit.js';
import {
  type Block,
  BYTE,
  eachStep,
  type Exit,
  immediate,
  type Instruction,
  limitOf,
  type Operand,
  type Procedure,
  type Register,
  register,
  WORD,
} from '../flow/flow.js';
import { addPreheaders, membersOf } from './hoist-invariants.js';

/** No data of a program's lies above this. */
const HIGHEST_LABEL = 0xcfff;

type Step = Instruction | Exit;

/** `counter ± other`, or `other - counter`. */
interface Sum {
  readonly instruction: Instruction;
  readonly counter: Operand;
  readonly other: Operand;
  readonly isNegated: boolean;
}

/** Says whether it found any. */
export function reduceInductions(procedure: Procedure, calls: CallGraph): boolean {
  let graph = graphOf(procedure);
  if (graph.loops.length === 0) return false;
  if (addPreheaders(graph)) graph = graphOf(procedure);
  const definitions = findDefinitions(procedure);
  const users = new Map<Operand, { readonly step: Step; readonly block: Block }[]>();
  eachStep(procedure, (step, block) =>
    step.operands.forEach((each) => entryOf(users, each, () => []).push({ step, block })),
  );
  const substitution = new Substitution();
  for (const [loop, blocks] of membersOf(graph)) {
    if (blocks.some(({ instructions }) => instructions.some((each) => calls.reenters(procedure, each)))) continue;
    const reduction = new Reduction(graph, loop, definitions, users, substitution);
    [...loop.header.parameters].forEach((counter, index) => reduction.reduce(counter, index));
  }
  substitution.applyThroughout(procedure);
  return substitution.size > 0;
}

class Reduction {
  private readonly preheader: Block;

  constructor(
    private readonly graph: Cfg,
    private readonly loop: Loop<Block>,
    private readonly definitions: Map<Operand, Definition>,
    private readonly users: ReadonlyMap<Operand, readonly { readonly step: Step; readonly block: Block }[]>,
    private readonly substitution: Substitution,
  ) {
    this.preheader = graph.dominator(loop.header);
  }

  reduce(counter: Register, index: number): void {
    const { graph, loop } = this;
    const updates = new Map<Operand, Sum>();
    for (const { exit } of loop.latches) {
      const next = exit.operands[index];
      const update = this.sumIn(this.definitions.get(next)?.instruction, counter);
      if (update && !update.isNegated) updates.set(next, update);
      else if (next !== counter) return;
    }
    const isUpdate = (step: Step): boolean => [...updates.values()].some(({ instruction }) => instruction === step);
    const isPassing = (step: Step, value: Operand): boolean =>
      step.op === 'jump' &&
      step.target === loop.header &&
      step.operands.every((each, at) => each !== value || at === index);
    const sums: Sum[] = [];
    const others: { readonly step: Step; readonly value: Operand }[] = [];
    for (const value of [counter, ...updates.keys()]) {
      for (const { step, block } of this.users.get(value) ?? []) {
        const isRegular = graph.loopOf(block) === loop && loop.latches.every((latch) => graph.dominates(block, latch));
        const sum = isRegular && 'results' in step && !isUpdate(step) ? this.sumIn(step, value) : undefined;
        if (sum) sums.push(sum);
        else if (!isUpdate(step) && !isPassing(step, value)) others.push({ step, value });
      }
    }
    const followers = sums.map((sum) => this.follow(sum, counter, index, updates));
    const exact = followers.findIndex((each) => each !== undefined);
    if (exact < 0 || !others.every(({ step, value }) => this.canRestate(step, value, sums[exact]))) return;
    for (const { step, value } of others) {
      const restated = (operand: Operand): Operand =>
        operand === value ? followers[exact]!.get(value)! : this.beforeLoop(sums[exact], operand);
      step.operands = step.operands.map(restated);
    }
  }

  /** Makes the new counter. Unless it is masked, gives what stands for each value of the old one. */
  private follow(
    sum: Sum,
    counter: Register,
    index: number,
    updates: ReadonlyMap<Operand, Sum>,
  ): Map<Operand, Operand> | undefined {
    const { header, latches } = this.loop;
    const { preheader } = this;
    const parameter = register(sum.instruction.results[0].name);
    header.parameters = [...header.parameters, parameter];
    this.definitions.set(parameter, { block: header });
    preheader.exit.operands = [...preheader.exit.operands, this.beforeLoop(sum, preheader.exit.operands[index])];
    const stepped = (from: Operand, { instruction, other }: Sum): Instruction => {
      const op = (instruction.op === 'add') !== sum.isNegated ? 'add' : 'sub';
      return { op, results: [register()], operands: [from, other], site: instruction.site };
    };

    // If only its low byte is wanted, going on from that lets the mask be applied in place.
    const [only, second] = this.users.get(sum.instruction.results[0]) ?? [];
    const isMask =
      only?.step.op === 'and' && only.step.operands[1] === immediate(BYTE) && !second && sum.counter === counter;
    const masked =
      isMask && only.block === this.definitions.get(sum.instruction.results[0])!.block
        ? only.step.results[0]
        : undefined;
    const values = new Map<Operand, Operand>([[counter, masked ?? parameter]]);
    for (const [next, update] of masked ? [] : updates) {
      const { instructions } = this.definitions.get(next)!.block;
      const step = stepped(parameter, update);
      instructions.splice(instructions.indexOf(update.instruction) + 1, 0, step);
      this.definitions.set(step.results[0], { block: this.definitions.get(next)!.block, instruction: step });
      values.set(next, step.results[0]);
    }
    for (const { exit, instructions } of latches) {
      const next = exit.operands[index];
      const step = values.has(next) ? undefined : stepped(masked!, updates.get(next)!);
      if (step) instructions.push(step);
      exit.operands = [...exit.operands, step ? step.results[0] : values.get(next)!];
    }
    this.substitution.set(
      sum.instruction.results[0],
      values.get(sum.counter) === masked ? parameter : values.get(sum.counter)!,
    );
    return masked ? undefined : values;
  }

  private canRestate(step: Step, value: Operand, { instruction, other }: Sum): boolean {
    if (step.op !== 'branch') return false;
    const bound = step.operands[step.operands[0] === value ? 1 : 0];
    if (step.relation === 'equal') return this.isInvariant(bound);
    const most = other.kind === 'label' ? HIGHEST_LABEL : (constantOf(other) ?? Infinity);
    const fits = (operand: Operand): boolean => limitOf(operand) + most <= WORD;
    return instruction.op === 'add' && this.isInvariant(bound) && fits(bound) && fits(value);
  }

  /** The sum for an invariant in the place of the counter. */
  private beforeLoop({ instruction, counter }: Sum, operand: Operand): Register {
    const result = register();
    const operands = instruction.operands.map((each) => (each === counter ? operand : each));
    this.preheader.instructions.push({ ...instruction, results: [result], operands });
    this.definitions.set(result, { block: this.preheader });
    return result;
  }

  private sumIn(instruction: Instruction | undefined, counter: Operand): Sum | undefined {
    if (instruction?.op !== 'add' && instruction?.op !== 'sub') return undefined;
    const [x, y] = instruction.operands;
    const other = x === counter ? y : y === counter ? x : undefined;
    return other && this.isInvariant(other)
      ? { instruction, counter, other, isNegated: instruction.op === 'sub' && x !== counter }
      : undefined;
  }

  private isInvariant(operand: Operand): boolean {
    const home = this.definitions.get(operand)?.block;
    return !home || !this.graph.isWithin(home, this.loop);
  }
}
