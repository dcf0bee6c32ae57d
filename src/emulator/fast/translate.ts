/**
 * Turns a region into one WebAssembly function, which takes an address that has a label and returns the address at
 * which it left. Steps are counted once an edge, and fuel is checked only on the way round a loop, so a call may
 * overdraw by as many steps as the region has instructions.
 *
 * Whatever is rare or wrong is not translated: the function returns just before it, and the interpreter does it.
 */
import type { Decoded } from '../interpreter.js';
import { CellAccess, Local } from './cells.js';
import { CHOICE_LOCALS, translateChoice } from './choices.js';
import type { Knowledge } from './knowledge.js';
import { isTranslatable, overwrites, translateOperation, withCounterKnown } from './operations.js';
import { isSkip, type Plan } from './plan.js';
import { INTERPRET, Offset, State, stateOffset } from './shared-memory.js';
import type { Item, Loop, Node } from './structure.js';
import { NOWHERE } from './survey.js';
import { Code, type Label, Op } from './wasm.js';

export interface Translation {
  readonly code: Code;
  readonly localCount: number;
  /** The labels by address. A label is unique across regions, and never 0. */
  readonly labels: ReadonlyMap<number, number>;
}

export function translateRegion(plan: Plan, knowledge: Knowledge): Translation {
  return new RegionTranslator(plan, knowledge).translate();
}

const stateLocals = [
  [State.FUEL, Local.FUEL],
  [State.ZERO, Local.ZERO],
  [State.CARRY, Local.CARRY],
] as const;

/** A loop with more ways in than this picks one from a table. */
const MAX_COMPARISONS = 3;

class RegionTranslator {
  private readonly code = new Code();
  private readonly cells: CellAccess;
  /** Each node's label, numbered in the order of the code so that a loop's labels are consecutive. */
  private readonly labels = new Map<Node, number>();
  /** For each item still to come in an open loop, the block that ends where it begins. */
  private readonly ahead = new Map<Item, Label>();
  private readonly openLoops = new Map<Loop, Label>();
  private readonly exit = this.code.block();
  /** The instruction in hand, and how many of its node came before it. */
  private address = 0;
  private stepsBefore = 0;

  constructor(
    private readonly plan: Plan,
    private readonly knowledge: Knowledge,
  ) {
    this.cells = new CellAccess(this.code, knowledge.access, plan.cached);
  }

  translate(): Translation {
    const { code, plan } = this;
    this.numberLabels(plan.root);
    for (const [word, local] of stateLocals) code.constant(0).load(4, stateOffset(word)).set(local);
    this.cells.fillCache();
    code.get(Local.ADDRESS).with(Op.left, 1).load(2, Offset.LABELS).set(Local.LABEL);
    this.emitLoop(plan.root);
    code.end();
    for (const [word, local] of stateLocals) code.constant(0).get(local).store(4, stateOffset(word));
    code.get(Local.ADDRESS);

    const entries = [...this.labels].filter(([node]) => node.isEntry);
    const labels = new Map(entries.map(([node, label]) => [node.address, label]));
    return { code, localCount: Local.FIRST_CACHED + plan.cached.length + CHOICE_LOCALS, labels };
  }

  private numberLabels(loop: Loop): void {
    for (const item of loop.body) {
      if (item.kind === 'loop') this.numberLabels(item);
      else if (item.isEntry || loop.doors.has(item)) {
        this.labels.set(item, this.plan.region.firstLabel + this.labels.size);
      }
    }
  }

  private emitLoop(loop: Loop): void {
    const { code } = this;
    this.openLoops.set(loop, code.loop());
    for (const item of loop.body.toReversed()) this.ahead.set(item, code.block());
    if (loop.doors.size > 0 || !loop.head) this.emitDispatch(loop);
    for (const item of loop.body) {
      code.end();
      this.ahead.delete(item);
      if (item.kind === 'loop') this.emitLoop(item);
      else this.emitNode(item);
    }
    code.end();
    this.openLoops.delete(loop);
  }

  /** Passes a jump on to the item of `loop` that holds the label in hand. */
  private emitDispatch(loop: Loop): void {
    const { code } = this;
    const otherwise = loop.head ? this.blockBefore(loop.head) : this.exit;
    if (loop.head) code.get(Local.LABEL).with(Op.equal, this.labelOf(loop.head)).branchIf(otherwise);
    else code.get(Local.FUEL).with(Op.less, 1).branchIf(otherwise);

    const doors = [...loop.doors].sort((a, b) => this.labelOf(a) - this.labelOf(b));
    const firstLabels = new Map(doors.toReversed().map((door) => [this.blockBefore(door), this.labelOf(door)]));
    if (loop.head && firstLabels.size <= MAX_COMPARISONS) {
      const [lowest, ...others] = [...firstLabels].reverse();
      for (const [block, label] of others.reverse()) code.get(Local.LABEL).with(Op.notBelow, label).branchIf(block);
      code.branch(lowest[0]);
      return;
    }
    const first = doors.length > 0 ? this.labelOf(doors[0]) : 0;
    const table: Label[] = [];
    for (const door of doors) {
      while (table.length < this.labelOf(door) - first) table.push(otherwise);
      table.push(this.blockBefore(door));
    }
    code.get(Local.LABEL).with(Op.sub, first).branchTable(table, otherwise);
  }

  private labelOf(node: Node): number {
    return this.labels.get(node) ?? 0;
  }

  /** The item of an open loop that is, or holds, `node`. */
  private itemHolding(node: Node): Item {
    let item: Item = node;
    while (item.parent && !this.openLoops.has(item.parent)) item = item.parent;
    return item;
  }

  private blockBefore(node: Node): Label {
    return this.ahead.get(this.itemHolding(node)) ?? this.exit;
  }

  private emitNode(node: Node): void {
    const { survey, access } = this.knowledge;
    const { nodes, region } = this.plan;
    const continuesAt = (address: number): boolean => region.holds[address] === 1 && !nodes.has(address);
    this.cells.forgetFlags();
    for (this.address = node.address, this.stepsBefore = 0; ; this.address++, this.stepsBefore++) {
      const next = this.address + 1;
      const instruction = withCounterKnown(survey.instructions[this.address], this.address);
      if (!isTranslatable(instruction, access)) return this.bail();
      const isOverwritten = continuesAt(next) && overwrites(survey.instructions[next], instruction, access);
      if (!this.emitInstruction(instruction, isOverwritten)) return;
      if (!continuesAt(next)) return this.goTo(next);
    }
  }

  /** Gives whether the next instruction may follow. */
  private emitInstruction(instruction: Decoded, isOverwritten: boolean): boolean {
    const { code, cells } = this;
    const { mnemonic, first, firstMode, second } = instruction;
    const careful = this.knowledge.profile.needsCare(this.address);
    const site = { code, cells, careful, isOverwritten, bailIf: () => this.bailIf() };
    if (isSkip(instruction)) {
      cells.isZero();
      const choice = this.plan.choices.get(this.address);
      if (!choice) code.if(() => this.jump());
      else {
        translateChoice(choice, site, Local.FIRST_CACHED + this.plan.cached.length);
        this.goTo(choice.join);
      }
      return !choice;
    }
    switch (mnemonic) {
      case 'jmp':
        if (firstMode !== 'pointer') this.jump();
        else {
          cells.read(first).set(Local.ADDRESS);
          this.jumpComputed();
        }
        return false;
      case 'func':
        if (first >= this.knowledge.subroutines.length) this.bail();
        else
          this.jump(() =>
            code
              .constant(0)
              .constant(this.address + 1)
              .store(2, Offset.SUBROUTINES + 2 * first),
          );
        return false;
      case 'call':
        this.emitCall(first, second & 0xff00, (second & 0xff) + 1, careful);
        return false;
      case 'ret':
        this.emitReturn(second & 0xff00, (second & 0xff) + 1);
        return false;
      default:
        translateOperation(instruction, site);
        return true;
    }
  }

  private emitCall(id: number, pointerCell: number, frameSize: number, careful: boolean): void {
    const { code, cells } = this;
    const { subroutines, survey } = this.knowledge;
    if (id >= subroutines.length) return this.bail();
    // A stack that is empty each time round is rare, and a select would lengthen the chain through the pointer.
    cells.read(pointerCell).with(Op.add, frameSize).with(Op.and, 0xffff);
    if (careful) code.constant(pointerCell + 1);
    if (careful) cells.read(pointerCell).op(Op.select);
    code.set(Local.FIRST_PLACE);
    cells.cannotWrite(Local.FIRST_PLACE, careful, true);
    this.bailIf();
    if (!careful) {
      cells.read(pointerCell).op(Op.isZero);
      this.bailIf();
    }
    const push = (): void => {
      code.get(Local.FIRST_PLACE);
      cells.write(pointerCell);
      code.constant(this.address + 1);
      cells.writeThrough(Local.FIRST_PLACE, careful);
    };

    // Once the only `func` of an id has run, its entry can never change.
    if (subroutines[id] === survey.soleEntries.get(id)) return this.jump(push);
    code.constant(0).load(2, Offset.SUBROUTINES + 2 * id);
    code.tee(Local.ADDRESS).op(Op.isZero);
    this.bailIf();
    this.jumpComputed(push, [survey.destinations[this.address]]);
  }

  private emitReturn(pointerCell: number, frameSize: number): void {
    const { code, cells } = this;
    cells.read(pointerCell).set(Local.FIRST_PLACE);
    cells.cannotRead(Local.FIRST_PLACE, false);
    this.bailIf();
    cells.readThrough(Local.FIRST_PLACE, false).set(Local.ADDRESS);
    this.jumpComputed(() => {
      code.get(Local.FIRST_PLACE).with(Op.sub, frameSize).with(Op.and, 0xffff);
      cells.write(pointerCell);
    });
  }

  /** Jumps to the instruction's known destination, after its other effects. The interpreter notes a jump to a trap. */
  private jump(effects?: () => void): void {
    const { destinations, halting } = this.knowledge.survey;
    const destination = destinations[this.address];
    if (destination === NOWHERE || halting[destination]) return this.bail();
    effects?.();
    this.goTo(destination);
  }

  /** Jumps to the address in its local, after the instruction's other effects. */
  private jumpComputed(effects?: () => void, likely = this.knowledge.profile.favourites(this.address)): void {
    const { code } = this;
    for (const destination of likely.filter((address) => this.plan.nodes.has(address))) {
      code.get(Local.ADDRESS).with(Op.equal, destination);
      code.if(() => {
        effects?.();
        this.goTo(destination);
      });
    }
    code.get(Local.ADDRESS).with(Op.left, 1).load(2, Offset.LABELS).tee(Local.LABEL).op(Op.isZero);
    this.bailIf();
    effects?.();
    this.spend(this.stepsBefore + 1);
    code.branch(this.openLoops.get(this.plan.root) ?? this.exit);
  }

  /** Ends the instruction in hand, and goes on at `address`. */
  private goTo(address: number): void {
    const { code } = this;
    this.spend(this.stepsBefore + 1);
    const node = this.plan.nodes.get(address);
    if (!node) return this.leave(address);

    const item = this.itemHolding(node);
    const block = this.ahead.get(item);
    if (block !== undefined) {
      if (item.kind === 'loop' && item.doors.size > 0) code.constant(this.labelOf(node)).set(Local.LABEL);
      return void code.branch(block);
    }
    const loop = node.parent?.head === node ? node.parent : this.plan.root;
    if (loop.doors.size > 0) code.constant(this.labelOf(node)).set(Local.LABEL);
    if (!loop.head) code.constant(address).set(Local.ADDRESS);
    code.get(Local.FUEL).with(Op.greater, 0);
    code.branchIf(this.openLoops.get(loop) ?? this.exit);
    this.leave(address);
  }

  private bailIf(): void {
    this.code.if(() => this.bail());
  }

  private bail(): void {
    this.spend(this.stepsBefore);
    this.leave(this.address + INTERPRET);
  }

  private leave(result: number): void {
    this.code.constant(result).set(Local.ADDRESS).branch(this.exit);
  }

  /** Counts the first `steps` instructions of the node in hand. */
  private spend(steps: number): void {
    if (steps === 0) return;
    this.code.get(Local.FUEL).with(Op.sub, steps).set(Local.FUEL);
    if (!this.knowledge.keepsTally) return;
    const start = this.address - this.stepsBefore;
    this.addToTally(start, 1);
    this.addToTally(start + steps, -1);
  }

  private addToTally(address: number, change: number): void {
    const offset = Offset.TALLY + 4 * address;
    this.code.constant(0).constant(0).load(4, offset).with(Op.add, change).store(4, offset);
  }
}

/** The function that goes from region to region for as long as there is fuel and translated code. */
export function translateDriver(): Code {
  const code = new Code();
  const done = code.block();
  const again = code.loop();
  code.get(Local.ADDRESS).get(Local.ADDRESS).load(1, Offset.REGIONS).callTable().tee(Local.ADDRESS);
  code.with(Op.notBelow, INTERPRET).branchIf(done);
  code.constant(0).load(4, stateOffset(State.FUEL)).with(Op.less, 1).branchIf(done);
  code.get(Local.ADDRESS).with(Op.left, 1).load(2, Offset.LABELS).branchIf(again);
  return code.end().end().get(Local.ADDRESS);
}
