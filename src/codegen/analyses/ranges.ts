/**
 * Range analysis of one procedure: an interval for each register, narrowed by the branches and guards above each use.
 * It is optimistic, so on coming to a loop it first walks that until its parameters stop growing.
 */
import { ScopedMap } from '../../algorithms/maps.js';
import { FIRST_SYMBOL } from '../../runtime/layout.js';
import { type Definition, findDefinitions } from '../flow/edit.js';
import {
  type Block,
  BYTE,
  BYTE_MASK,
  type Exit,
  type Instruction,
  isArithmetic,
  limitOf,
  type Operand,
  type Procedure,
  type Register,
  type Relation,
  WORD,
} from '../flow/flow.js';
import { floorOf } from '../passes/algebra.js';
import type { Cfg } from './cfg.js';
import { counterTestedBy, findThresholds } from './counters.js';
import {
  assume,
  clamp,
  exactly,
  hull,
  includes,
  type Interval,
  interval,
  operate,
  orderedDifference,
  truthOf,
} from './interval.js';

/** After this many walks a parameter that still grows goes straight to its limit. */
const PATIENT_WALKS = 12;

type Visit = (step: Instruction | Exit, block: Block) => void;

export class Ranges {
  private readonly definitions: Map<Operand, Definition>;
  private readonly thresholds: Map<Operand, number[]>;
  private readonly atDefinition = new Map<Operand, Interval>();
  /** What a loop's parameters are when it is entered. */
  private readonly initial = new Map<Operand, Interval>();
  private readonly narrowed = new ScopedMap<Operand, Interval>();
  /** For a register, others that it is known to exceed by at least `by`. */
  private readonly lesser = new ScopedMap<Operand, readonly { readonly than: Operand; readonly by: number }[]>();
  /** For the result of a mask, its operand. */
  private readonly masks = new Map<Operand, Operand>();
  private readonly reached = new Set<Block>();
  private grew = false;
  private walks = 0;

  /** `cells` is shared by all procedures, and filled by the main program. */
  constructor(
    procedure: Procedure,
    private readonly graph: Cfg,
    parameters: readonly Interval[] | undefined,
    private readonly cells: Map<Operand, Interval>,
  ) {
    this.definitions = graph.hasCycles ? findDefinitions(procedure) : new Map();
    this.thresholds = graph.hasCycles ? findThresholds(procedure, this.definitions) : new Map();
    parameters?.forEach((range, index) => this.define(graph.blocks[0].parameters[index], range));
    this.reached.add(graph.blocks[0]);
  }

  /** Shows each step that can be reached, while `of` and `truthOf` answer for its place. */
  walk(visit: Visit): void {
    const { graph } = this;
    const { isReducible } = graph;
    if (!isReducible) this.settle(graph.blocks[0], () => true);
    const settleLoopAt = (block: Block): boolean => {
      const loop = isReducible && graph.loopOf(block);
      if (loop && loop.header === block && !loop.parent) this.settle(block, (each) => graph.isWithin(each, loop));
      return true;
    };
    this.descend(graph.blocks[0], settleLoopAt, visit);
  }

  of(operand: Operand): Interval {
    if (operand.kind === 'immediate') return exactly(operand.value);
    const own = this.narrowed.get(operand) ?? this.atDefinition.get(operand) ?? this.everywhere(operand);
    const unmasked = this.unmasked(operand);
    return unmasked === operand ? own : clamp(this.of(unmasked), own.low, own.high);
  }

  everywhere(operand: Operand): Interval {
    return this.atDefinition.get(operand) ?? this.cells.get(operand) ?? interval(floorOf(operand), limitOf(operand));
  }

  /** What a register was before it was masked, if here the mask is known to have changed nothing. */
  unmasked(operand: Operand): Operand {
    const source = this.masks.get(operand);
    return source && (this.narrowed.get(source)?.high ?? WORD) <= BYTE ? source : operand;
  }

  truthOf(relation: Relation, [x, y]: readonly Operand[]): boolean | undefined {
    if (this.excess(y, x) === 1) return relation === 'below';
    if (this.excess(x, y) >= (relation === 'below' ? 0 : 1)) return false;
    return truthOf(relation, this.of(x), this.of(y));
  }

  private settle(root: Block, isInside: (block: Block) => boolean): void {
    this.walks = 0;
    do {
      this.grew = false;
      this.walks++;
      this.descend(root, isInside);
    } while (this.grew);
  }

  /** `admits` is asked before each block that can be reached. */
  private descend(root: Block, admits: (block: Block) => boolean, visit?: Visit): void {
    const { narrowed, lesser } = this;
    const marks: number[] = [];
    const enter = (block: Block): boolean => {
      if (!this.reached.has(block) || !admits(block)) return false;
      marks.push(narrowed.mark(), lesser.mark());
      this.enter(block);
      for (const instruction of block.instructions) {
        const isGuard = instruction.op === 'guard';
        if (isGuard) visit?.(instruction, block);
        this.execute(instruction);
        if (!isGuard) visit?.(instruction, block);
      }
      this.leave(block);
      visit?.(block.exit, block);
      return true;
    };
    const leave = (): void => {
      lesser.undo(marks.pop()!);
      narrowed.undo(marks.pop()!);
    };
    this.graph.descend(enter, leave, root);
  }

  /** 1 if `x` is known to be above `y`, 0 if known not to be below it, and else less. */
  private excess(x: Operand, y: Operand): number {
    return this.lesser.get(x)?.find(({ than }) => than === y)?.by ?? -1;
  }

  private enter(block: Block): void {
    const [source] = this.graph.predecessors(block);
    const exit = source?.exit;
    if (exit?.op !== 'branch') return;
    this.assume(exit.relation, exit.yes === block, exit.operands);
    const found =
      exit.no === block && this.graph.loopOf(source)
        ? counterTestedBy(source, this.graph, this.definitions)
        : undefined;
    const start = found && this.initial.get(found.counter);
    if (start && start.high + found.lead <= this.everywhere(found.bound).low)
      this.assume('below', true, [found.tested, found.bound]);
  }

  private assume(relation: Relation, truth: boolean, operands: readonly Operand[]): void {
    const [x, y] = operands;
    const [left, right] = assume(relation, truth, this.of(x), this.of(y));
    if (x.kind !== 'immediate') this.narrowed.set(x, left);
    if (y.kind !== 'immediate') this.narrowed.set(y, right);
    if (relation === 'equal' || x.kind === 'immediate' || y.kind === 'immediate') return;
    const [greater, than] = truth ? [y, x] : [x, y];
    // What a mask was applied to is no less than its result.
    for (const each of new Set([greater, this.masks.get(greater) ?? greater]))
      this.lesser.set(each, [{ than, by: truth ? 1 : 0 }, ...(this.lesser.get(each)?.slice(0, 3) ?? [])]);
  }

  private execute(instruction: Instruction): void {
    const { op, operands, results } = instruction;
    const [x, y] = operands;
    if (isArithmetic(op)) {
      if (op === 'and' && y === BYTE_MASK) this.masks.set(results[0], x);
      const least = op === 'sub' ? this.excess(x, y) : -1;
      const [left, right] = [this.of(x), this.of(y)];
      this.define(results[0], least >= 0 ? orderedDifference(left, right, least) : operate(op, left, right));
    } else if (op === 'guard') this.assume(instruction.relation, !instruction.failsIf, operands);
    else if (op === 'write' && x.kind === 'label' && x.cell) this.cells.set(x.cell, this.of(operands[2]));
    else if (op === 'cons' || op === 'object') this.define(results[0], interval(FIRST_SYMBOL, WORD));
    else if (op === 'copy') this.define(results[0], this.of(x));
  }

  private define(register: Register, range: Interval): void {
    this.atDefinition.set(register, range.high > register.limit ? clamp(range, 0, register.limit) : range);
  }

  private leave(block: Block): void {
    const { exit } = block;
    if (exit.op === 'branch') {
      const truth = this.truthOf(exit.relation, exit.operands);
      // The way out of a loop counts as taken at once, or each of several loops in a row would need walks of its own.
      const loop = this.graph.loopOf(block);
      const leaves = (side: Block): boolean => loop !== undefined && !this.graph.isWithin(side, loop);
      if (truth !== false || leaves(exit.yes)) this.reached.add(exit.yes);
      if (truth !== true || leaves(exit.no)) this.reached.add(exit.no);
    }
    if (exit.op !== 'jump') return;
    const retreats = this.graph.retreats(block, exit.target);
    this.grew ||= retreats && !this.reached.has(exit.target);
    this.reached.add(exit.target);
    const arriving = exit.operands.map((operand) => this.of(operand));
    exit.target.parameters.forEach((parameter, index) => {
      const range = clamp(arriving[index], 0, parameter.limit);
      const before = this.atDefinition.get(parameter);
      if (!retreats) this.initial.set(parameter, hull(this.initial.get(parameter) ?? range, range));
      if (before && includes(before, range)) return;
      const both = hull(before ?? range, range);
      this.atDefinition.set(parameter, retreats && before ? this.widen(parameter, before, both) : both);
      this.grew ||= retreats;
    });
  }

  private widen(parameter: Register, before: Interval, { low, high }: Interval): Interval {
    const bounds = this.walks < PATIENT_WALKS ? (this.thresholds.get(parameter) ?? []) : [];
    const limit = Math.max(parameter.limit, high);
    if (low < before.low) low = Math.max(bounds.findLast((bound) => bound <= low) ?? 0, 0);
    if (high > before.high) high = Math.min([...bounds, BYTE].find((bound) => bound >= high) ?? WORD, limit);
    return interval(low, high);
  }
}
