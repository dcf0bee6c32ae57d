/**
 * How values are laid out, for the compiler, the runtime and the debugger alike.
 *
 * A value has no tag bits. Its kind is the range that it lies in, so a test is one comparison:
 *
 *     0-FF      100   101       102…      …                    lowest pair…        4000 or 6000…
 *     scalars   nil   unbound   symbols   objects              pairs in the heap   constant pairs
 *
 * A pair is two cells, car first. An object (a procedure, record or vector) is its head, its size in cells, a cell for
 * the collector, and its fields. A procedure's head is its code address, and a record's is its tag. A constant vector
 * is just those first three cells, below the heap, and the third has the address of its items in the drive.
 */
import type { CellRange, TargetName } from '../machine/targets.js';

export const LARGEST_SCALAR = 0xff;
export const NIL = 0x100;
/** What a variable holds until its definition has run. */
export const UNBOUND = 0x101;
export const FIRST_SYMBOL = 0x102;
/** No symbol lies this high. The runtime's cells lie above those that a program has. */
export const SYMBOL_LIMIT = 0x1000;

/** Free in every value, so the collector marks with it. Constant pairs therefore lie below it. */
export const MARK = 0x8000;

export const PAIR_CELLS = 2;
export const ObjectCell = { HEAD: 0, SIZE: 1, SPARE: 2, FIELDS: 3 } as const;
/** Set in a record's head, and in no code address. */
export const RECORD_TAG = 0x4000;
/** Set in the head of a record whose fields are raw words, which the collector must not follow. */
export const RAW_TAG = 0x8000;

/** Tags below these are those of the evaluators and of fLisp, and tags above are those of Eloquent's records. */
export const VECTOR_HEAD = RECORD_TAG | 0x100;
export const CONSTANT_VECTOR_HEAD = RECORD_TAG | 0x101;

export const DEFAULT_USER_RAM: CellRange = { first: 0x0000, last: 0x0fff };

export interface MemoryPlan {
  /** The cell after the heap. Pairs are made from here down. */
  readonly heapEnd: number;
  /** Its first cell is the control stack's pointer, which grows up to meet the value stack. */
  readonly stack: CellRange;
}

export const memoryPlans: Readonly<Record<TargetName, MemoryPlan>> = {
  h5vm: { heapEnd: 0x4000, stack: { first: 0xc000, last: 0xcfff } },
  gear: { heapEnd: 0x5000, stack: { first: 0x5000, last: 0x5fff } },
};

/** The RAM that a program may not touch with `set`, in ascending order. */
export function reservedCells(ram: readonly CellRange[], userRam: CellRange | undefined): CellRange[] {
  if (!userRam) return [...ram];
  return ram
    .flatMap(({ first, last }) => [
      { first, last: Math.min(last, userRam.first - 1) },
      { first: Math.max(first, userRam.last + 1), last },
    ])
    .filter(({ first, last }) => first <= last);
}
