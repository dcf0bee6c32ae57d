/**
 * Takes a whole program, and writes out its use of the stacks.
 *
 * Registers become fixed cells, so a value is saved only across a call that may enter its procedure again, or, if the
 * collector has to see it, one that may collect. It stays in its slot until it is used. A stack has no gaps at a call,
 * so a frame is as small as can be and keeps nothing dead alive.
 *
 *     r = call self(m); s = add r, n   →   check-stack; save n; r = call self(m); k = restore; s = add r, k
 */
import { entryOf } from '../../algorithms/maps.js';
import type { CallGraph, Group } from '../analyses/call-graph.js';
import { type Cfg, graphOf, type Loop } from '../analyses/cfg.js';
import { liveness } from '../analyses/liveness.js';
import {
  type Block,
  calleeOf,
  type Exit,
  ignored,
  type Instruction,
  isCall,
  isDispensable,
  type Operand,
  type Procedure,
  type Register,
  type Stack,
} from '../flow/flow.js';
import { stacks, StackState } from './stack-state.js';

/** No call takes more cells than this without a check of its own. */
const UNCHECKED_CELLS = 40;

export interface Frame {
  /** The most that an activation has on the stacks, with the return address of its own call. */
  readonly cells: number;
  /** How many free cells its check has to find, or 0 if it has none. */
  readonly need: number;
}

export type Frames = ReadonlyMap<Procedure, Frame>;

export function spill(calls: CallGraph): Frames {
  /** How many cells a call of each group may take before the next check. */
  const reaches = new Map<Group, number>();
  const reachOf = (step: Instruction | Exit): number => {
    const callee = calleeOf(step);
    return callee ? calls.groupsOf(callee).reduce((most, group) => Math.max(most, reaches.get(group) ?? 0), 0) : 0;
  };
  const frames = new Map<Procedure, Frame>();
  for (const group of calls.groups) {
    const spillers = group.members.map((procedure) => new Spiller(procedure, calls, reachOf));
    const below = group.members.length === 0 || group.recursive ? group.callees : [];
    const deepest = [...spillers.map(({ reach }) => reach), ...below.map((other) => reaches.get(other)!)].reduce(
      (a, b) => Math.max(a, b),
      0,
    );
    reaches.set(group, group.leavesUnit ? UNCHECKED_CELLS : deepest);
    for (const { procedure, checkedCalls, cells } of spillers) {
      const need = [...checkedCalls].reduce((most, [call, taken]) => Math.max(most, taken + reachOf(call)), 0);
      frames.set(procedure, { cells, need });
    }
  }
  return frames;
}

class Spiller {
  reach = 0;
  cells = 0;
  /** Each with the cells that it takes before its callee starts. */
  readonly checkedCalls = new Map<Instruction, number>();
  private readonly graph: Cfg;
  private readonly live: Map<Block, Set<Register>>;
  private readonly atExit = new Map<Block, StackState>();
  /** How each join wants things, and which values it has new parameters for. */
  private readonly joins = new Map<Block, { readonly state: StackState; readonly carried: readonly Register[] }>();
  /** Within loops. */
  private readonly users = new Map<Operand, Block[]>();
  private readonly loopsWithCalls = new Set<Loop<Block>>();

  constructor(
    readonly procedure: Procedure,
    private readonly calls: CallGraph,
    private readonly reachOf: (step: Instruction | Exit) => number,
  ) {
    this.graph = graphOf(procedure);
    const { blocks } = this.graph;
    for (const { exit } of blocks) this.reach = Math.max(this.reach, reachOf(exit));
    const callers = blocks.filter(({ instructions }) => instructions.some(isCall));
    this.live = callers.length > 0 ? liveRegisters(this.graph) : new Map();
    if (callers.length === 0) return;
    for (const block of callers) {
      for (let loop = this.graph.loopOf(block); loop; loop = loop.parent) this.loopsWithCalls.add(loop);
    }
    for (const block of blocks.filter((each) => this.graph.loopOf(each))) {
      for (const { operands } of [...block.instructions, block.exit]) {
        for (const each of operands) entryOf(this.users, each, () => []).push(block);
      }
    }
    for (const block of blocks) this.block(block);
  }

  private block(block: Block): void {
    const state = this.enter(block);
    const across = this.liveAcross(block);
    // With no call, and nothing saved so far, the instructions stay as they are.
    const isUntouched = across.size === 0 && state.isEmpty;
    state.out = isUntouched ? block.instructions : [];
    let lost: Register[] = [];
    const preludes = findPreludes(block, across);
    for (const instruction of isUntouched ? [] : block.instructions) {
      const prelude = preludes.get(instruction);
      if (prelude) {
        const call = prelude[prelude.length - 1];
        state.site = call.site;
        lost = this.prepareCall(
          call,
          across.get(call)!,
          prelude.flatMap(({ operands }) => operands),
          state,
        );
      }
      state.site = instruction.site;
      if (instruction.op === 'describe') {
        state.out.push(described(instruction, state));
        continue;
      }
      state.restore(instruction.operands);
      const live = across.get(instruction);

      if (live && !isCall(instruction)) state.closeGaps('values', live);
      instruction.operands = state.namesOf(instruction.operands);
      state.out.push(instruction);
      if (isCall(instruction)) for (const value of lost) state.names.set(value, undefined);
    }
    const { exit } = block;
    state.site = exit.site;
    state.restore(exit.operands);
    exit.operands = state.namesOf(exit.operands);
    if (exit.op === 'return' || exit.op === 'tail-call') for (const stack of stacks) state.point(stack, 0);
    block.instructions = state.out;
    this.atExit.set(block, state);
    if (exit.op === 'jump' && this.graph.retreats(block, exit.target)) this.conform(block, exit.target);
  }

  /** Gives the values whose registers the call may overwrite. */
  private prepareCall(
    call: Instruction,
    live: ReadonlySet<Register>,
    wanted: readonly Operand[],
    state: StackState,
  ): Register[] {
    const { calls, procedure } = this;
    const [reenters, collects] = [calls.reenters(procedure, call), calls.collects(call)];
    const stackOf = ({ traced }: Register): Stack =>
      traced && calls.groupOf(procedure).collects ? 'values' : 'control';
    const lost = [...live].filter(({ traced }) => reenters || (collects && traced));
    const saved = reenters ? lost : [...live].filter((value) => (collects && value.traced) || state.slotOf(value));
    const cells = saved.length + 1;
    this.cells = Math.max(this.cells, cells);
    if (reenters || cells + this.reachOf(call) > UNCHECKED_CELLS) {
      if (!state.checked) state.emit({ op: 'check-stack' }, [], []);
      state.checked = true;
      this.checkedCalls.set(call, cells);
    } else {
      this.reach = Math.max(this.reach, cells + this.reachOf(call));
    }
    for (const stack of stacks) {
      const slots = state.packed(
        stack,
        saved.filter((value) => stackOf(value) === stack),
      );
      state.arrange(stack, slots, slots.length, wanted);
    }
    return lost;
  }

  /** What is live after each call and allocation, with what is wanted last first. */
  private liveAcross(block: Block): Map<Instruction, Set<Register>> {
    const across = new Map<Instruction, Set<Register>>();
    const matters = (instruction: Instruction): boolean => isCall(instruction) || this.calls.collects(instruction);
    if (!block.instructions.some(matters)) return across;
    const live = new Set([...this.graph.successors(block)].flatMap((next) => [...this.live.get(next)!]));
    const use = (operand: Operand): unknown => operand.kind === 'register' && (live.delete(operand), live.add(operand));
    block.exit.operands.forEach(use);
    for (const instruction of block.instructions.toReversed()) {
      for (const result of instruction.results) live.delete(result);
      if (matters(instruction)) across.set(instruction, new Set(live));
      instruction.operands.forEach(use);
    }
    return across;
  }

  private enter(block: Block): StackState {
    const { graph } = this;
    const live = this.live.get(block)!;
    const sources = graph.predecessors(block);
    if (sources.length < 2)
      return sources.length === 0 ? new StackState() : this.atExit.get(sources[0])!.restrictedTo(live);

    const earlier = sources.filter((source) => !graph.retreats(source, block));
    const states = earlier.map((source) => this.atExit.get(source)!);
    const mayChange = earlier.length < sources.length && this.prepareLoop(block, states);
    const state = states[0].restrictedTo(live);
    state.checked = states.every(({ checked }) => checked);
    for (const stack of stacks) {
      const agreed = state.slots[stack].map((value, at) =>
        states.every(({ slots }) => slots[stack][at] === value) ? value : undefined,
      );
      state.slots[stack] = agreed;
      state.pointers[stack] = Math.min(...states.map(({ pointers }) => pointers[stack]));
    }
    const carried: Register[] = [];
    for (const value of mayChange || states.some(({ names }) => names.size > 0) ? live : []) {
      if (state.slotOf(value) && !states.some((each) => each.isInRegister(value))) continue;
      const agree = states.every((each) => each.isInRegister(value) && each.nameOf(value) === state.nameOf(value));
      if (agree && !mayChange) continue;
      const parameter = { ...value };
      carried.push(value);
      block.parameters = [...block.parameters, parameter];
      state.names.set(value, parameter);
    }
    this.joins.set(block, { state: state.restrictedTo(live), carried });
    for (const source of earlier) this.conform(source, block);
    return state;
  }

  /** Restores on the way in what the loop uses, and says whether it has calls, which may move values again. */
  private prepareLoop(header: Block, states: readonly StackState[]): boolean {
    const { graph } = this;
    const loop = graph.loopOf(header);
    const sources = graph.predecessors(header);
    const isNatural = loop?.header === header && loop.latches.length + states.length === sources.length;
    const isUsedInside = (value: Register): boolean =>
      !isNatural || (this.users.get(value)?.some((block) => graph.isWithin(block, loop)) ?? false);
    const live = this.live.get(header)!;
    // Several ways in might leave gaps where their slots differ, so then nothing stays in a slot.
    const mayStay = states.length > 1 ? new Set<Register>() : live;
    const isWanted = (value: Register): boolean => !mayStay.has(value) || isUsedInside(value);
    for (const state of states) {
      state.restore([...live].filter((value) => !state.isInRegister(value) && isWanted(value)));
      for (const stack of stacks) state.closeGaps(stack, mayStay);
    }
    return !isNatural || this.loopsWithCalls.has(loop);
  }

  private conform(source: Block, join: Block): void {
    const state = this.atExit.get(source)!;
    const { state: wanted, carried } = this.joins.get(join)!;
    state.restore(carried);
    for (const stack of stacks) state.arrange(stack, wanted.slots[stack], wanted.pointers[stack]);
    source.exit.operands = [...source.exit.operands, ...carried.map(state.nameOf)];
  }
}

/**
 * Each call with the instructions just before it that only make its arguments, by the first of them. Saving comes
 * before those, so that they can work in place.
 */
function findPreludes(
  { instructions }: Block,
  across: ReadonlyMap<Instruction, ReadonlySet<Register>>,
): Map<Instruction, Instruction[]> {
  const preludes = new Map<Instruction, Instruction[]>();
  if (across.size === 0) return preludes;
  instructions.forEach((call, index) => {
    if (!isCall(call)) return;
    const isArgument = (each: Instruction): boolean =>
      isDispensable(each) && !each.results.some((result) => across.get(call)!.has(result));
    let first = index;
    while (first > 0 && isArgument(instructions[first - 1])) first--;
    preludes.set(instructions[first], instructions.slice(first, index + 1));
  });
  return preludes;
}

export function liveRegisters(graph: Cfg): Map<Block, Set<Register>> {
  return liveness<Block, Register>(graph, (block, use, define) => {
    block.parameters.forEach(define);
    for (const { operands, results } of block.instructions) {
      for (const operand of operands) if (operand.kind === 'register') use(operand);
      results.forEach(define);
    }
    for (const operand of block.exit.operands) if (operand.kind === 'register') use(operand);
  });
}

/** The debugger is told of a slot, so that nothing is restored for its sake. */
function described(instruction: Instruction & { op: 'describe' }, state: StackState): Instruction {
  const { variables, operands } = instruction;
  return {
    ...instruction,
    variables: variables.map((variable, index) => ({ ...variable, slot: state.slotOf(operands[index]) })),
    operands: operands.map((operand) => (state.slotOf(operand) ? ignored : state.nameOf(operand))),
  };
}
