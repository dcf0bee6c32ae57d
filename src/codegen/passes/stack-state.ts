/** Where a procedure's values are at one point, in registers or on the stacks, and the code that changes that. */
import type { Site } from '../../core/core.js';
import type { Instruction, Operand, Operation, Register, Slot, Stack } from '../flow/flow.js';

export const stacks: readonly Stack[] = ['control', 'values'];

export type Slots = readonly (Register | undefined)[];

export class StackState {
  /** Where the instructions go, and for which part of the source. */
  out: Instruction[] = [];
  site?: Site;

  constructor(
    /** Values that have been saved: the register that each has been restored to, or nothing while it has not. */
    readonly names = new Map<Operand, Register | undefined>(),
    readonly slots: Record<Stack, Slots> = { control: [], values: [] },
    readonly pointers: Record<Stack, number> = { control: 0, values: 0 },
    /** Whether the room on the stack has been checked since the procedure was entered. */
    public checked = false,
  ) {}

  get isEmpty(): boolean {
    return this.names.size + this.slots.control.length + this.slots.values.length === 0;
  }

  /** A copy that has forgotten all but `live`. */
  restrictedTo(live: ReadonlySet<Operand>): StackState {
    if (this.isEmpty) return new StackState(undefined, undefined, { ...this.pointers }, this.checked);
    const names = new Map([...this.names].filter(([value]) => live.has(value)));
    const slots = { control: liveIn(this.slots.control, live), values: liveIn(this.slots.values, live) };
    return new StackState(names, slots, { ...this.pointers }, this.checked);
  }

  isInRegister(value: Operand): boolean {
    return !this.names.has(value) || this.names.get(value) !== undefined;
  }

  readonly nameOf = (value: Operand): Operand => this.names.get(value) ?? value;

  namesOf(values: readonly Operand[]): readonly Operand[] {
    return this.names.size > 0 ? values.map(this.nameOf) : values;
  }

  slotOf(value: Operand): Slot | undefined {
    const stack = stacks.find((each) => this.slots[each].some((held) => held === value));
    return stack && { stack, depth: this.slots[stack].findIndex((held) => held === value) + 1 };
  }

  /** Brings values back from their slots, from the top down, since that is where the pointer is most often. */
  restore(values: readonly Operand[]): void {
    if (this.names.size === 0) return;
    const missing = new Set(values.filter((value) => !this.isInRegister(value)));
    for (const stack of missing.size > 0 ? stacks : []) {
      for (let depth = this.slots[stack].length; depth > 0; depth--) {
        const value = this.slots[stack][depth - 1];
        if (!value || !missing.delete(value)) continue;
        const restored = { ...value };
        this.point(stack, depth);
        this.emit({ op: 'restore', stack }, [restored], []);
        this.names.set(value, restored);
      }
    }
  }

  /** Makes a stack hold `wanted`, and leaves its pointer at `depth`. What is in use among the rest must be in `spared`. */
  arrange(stack: Stack, wanted: Slots, depth = wanted.length, spared: readonly Operand[] = []): void {
    const misplaced = (value: Register | undefined, index: number): value is Register =>
      !!value && value !== this.slots[stack][index];
    this.restore([...spared, ...wanted.filter(misplaced)]);
    wanted.forEach((value, index) => {
      if (!misplaced(value, index)) return;
      this.point(stack, index + 1);
      this.emit({ op: 'save', stack }, [], [this.nameOf(value)]);
    });
    this.slots[stack] = wanted;
    this.point(stack, depth);
  }

  /** The layout without gaps that holds `values`, with as few moved as can be. */
  packed(stack: Stack, values: readonly Register[]): Slots {
    const members = new Set(values);
    const kept = values
      .map((_, index) => this.slots[stack][index])
      .map((held) => (held && members.delete(held) ? held : undefined));
    const others = members.values();
    return kept.map((held) => held ?? others.next().value);
  }

  /** Gives up the slots from the first that is not `live`, and brings back what is in those above it. */
  closeGaps(stack: Stack, live: ReadonlySet<Operand>): void {
    const slots = liveIn(this.slots[stack], live);
    const gap = slots.includes(undefined) ? slots.indexOf(undefined) : slots.length;
    this.restore(slots.slice(gap).filter((value) => value !== undefined));
    this.arrange(stack, slots.slice(0, gap));
  }

  point(stack: Stack, depth: number): void {
    if (this.pointers[stack] !== depth) this.emit({ op: 'move-stack', to: { stack, depth } }, [], []);
    this.pointers[stack] = depth;
  }

  emit(operation: Operation, results: readonly Register[], operands: readonly Operand[]): void {
    this.out.push({ ...operation, results, operands, site: this.site! });
  }
}

function liveIn(slots: Slots, live: ReadonlySet<Operand>): Slots {
  const kept = slots.map((value) => (value && live.has(value) ? value : undefined));
  return kept.slice(0, kept.findLastIndex((value) => value !== undefined) + 1);
}
