/**
 * How translated code reads and writes cells. Every write goes to memory, and the hottest cells have a copy in a local
 * as well. So a read through a pointer needs no care, and there is nothing to write back on leaving. Only the flags
 * live in locals alone, in the lazy form of shared-memory.ts.
 */
import { Register, type Target } from '../../machine/targets.js';
import { CELL_COUNT } from '../memory-map.js';
import { Guard, Offset, OUTPUT_CAPACITY, State, stateOffset, STORED_CARRY } from './shared-memory.js';
import { type Code, Op } from './wasm.js';

export const Local = {
  /** The function's parameter, and on leaving its result. */
  ADDRESS: 0,
  LABEL: 1,
  FUEL: 2,
  ZERO: 3,
  CARRY: 4,
  /** The cells that the operands point at. */
  FIRST_PLACE: 5,
  SECOND_PLACE: 6,
  LEFT: 7,
  RIGHT: 8,
  RESULT: 9,
  /** The local that holds the value last stored in the zero flag. */
  STORED_ZERO: 10,
  FIRST_CACHED: 11,
} as const;

export class CellAccess {
  /** What set the carry, where that is known. */
  carryFrom: 'sum' | 'difference' | undefined;
  /** What set the zero flag, likewise. A `borrow` was stored from the carry, which is how programs branch on order. */
  zeroFrom: 'result' | 'store' | 'borrow' | undefined;
  /** Every cell below this is plain to read. */
  private readonly firstIrregular: number;

  constructor(
    private readonly code: Code,
    private readonly access: Uint8Array,
    private readonly cached: readonly number[],
  ) {
    this.firstIrregular = access.indexOf(0);
  }

  forgetFlags(): void {
    this.carryFrom = undefined;
    this.zeroFrom = undefined;
  }

  /** Pushes whether a skip is taken. */
  isZero(): Code {
    const { code, zeroFrom } = this;
    if (zeroFrom === 'borrow') return code.get(Local.CARRY).with(Op.notLess, 0);
    return code.get(zeroFrom === 'store' ? Local.STORED_ZERO : Local.ZERO).op(Op.isZero);
  }

  /** Loads the locals on entry, and after a write that may have been to one of their cells. */
  fillCache(): void {
    this.cached.forEach((cell, index) => this.loadCell(cell).set(Local.FIRST_CACHED + index));
  }

  /** Pushes a cell that is plain to read, or a flag. */
  read(cell: number): Code {
    const { code } = this;
    if (cell === Register.ZERO) {
      if (this.zeroFrom === 'result') return code.get(Local.ZERO).with(Op.notEqual, 0);
      if (this.zeroFrom) return code.get(Local.STORED_ZERO);
      code.constant(1).get(Local.ZERO).with(Op.right, 16);
      return code.get(Local.ZERO).with(Op.and, 0xffff).op(Op.select);
    }
    if (cell === Register.CARRY) {
      if (this.carryFrom) return code.get(Local.CARRY).with(Op.right, this.carryFrom === 'sum' ? 16 : 31);
      code.get(Local.CARRY).with(Op.and, 0xffff).get(Local.CARRY).with(Op.right, 16).with(Op.and, 1);
      return code.get(Local.CARRY).with(Op.notLess, STORED_CARRY).op(Op.select);
    }
    const index = this.cached.indexOf(cell);
    return index < 0 ? this.loadCell(cell) : code.get(Local.FIRST_CACHED + index);
  }

  /** Pops a value into a cell that is plain to write, a flag, or the output register once there is room. */
  write(cell: number, isOverwritten = false): void {
    const { code } = this;
    if (cell === Register.ZERO) {
      code.tee(Local.STORED_ZERO).with(Op.left, 16).set(Local.ZERO);
      this.zeroFrom = 'store';
    } else if (cell === Register.CARRY) {
      code.with(Op.add, STORED_CARRY).set(Local.CARRY);
      this.forgetFlags();
    } else if (cell === Register.OUTPUT) {
      code.set(Local.RESULT);
      this.appendOutput();
    } else {
      const index = this.cached.indexOf(cell);
      const local = index < 0 ? Local.RESULT : Local.FIRST_CACHED + index;
      code.set(local);
      if (index >= 0 && isOverwritten) return;
      code
        .constant(0)
        .get(local)
        .store(2, Offset.CELLS + 2 * cell);
    }
  }

  /** Pushes whether the output register cannot take another value. */
  isOutputFull(): Code {
    return this.code.constant(0).load(4, stateOffset(State.OUTPUT_COUNT)).with(Op.equal, OUTPUT_CAPACITY);
  }

  /** Pushes whether reading the cell that `place` names is beyond translated code. */
  cannotRead(place: number, careful: boolean): Code {
    const { code } = this;
    code.get(place).with(Op.notBelow, this.firstIrregular);
    return careful ? code.get(place).with(Op.below, Register.CARRY).op(Op.and) : code;
  }

  /**
   * Likewise for writing. With `careful`, flags and cached cells are allowed, and output too unless it is also read.
   */
  cannotWrite(place: number, careful: boolean, alsoRead: boolean): Code {
    const { code } = this;
    code.get(place).load(1, Offset.GUARDS);
    if (!careful) return code;
    code.with(Op.and, Guard.SPECIAL).get(place).with(Op.below, Register.CARRY).op(Op.and);
    if (alsoRead) return code;
    code.get(place).with(Op.notEqual, Register.OUTPUT);
    return this.isOutputFull().op(Op.or).op(Op.and);
  }

  readThrough(place: number, careful: boolean): Code {
    if (careful)
      this.code
        .get(place)
        .with(Op.notBelow, Register.CARRY)
        .if(() => this.storeFlags());
    return this.code.get(place).with(Op.left, 1).load(2, Offset.CELLS);
  }

  /** Pops a value into the cell that `place` names. */
  writeThrough(place: number, careful: boolean): void {
    const { code } = this;
    const store = (): Code => code.get(place).with(Op.left, 1).get(Local.RESULT).store(2, Offset.CELLS);
    code.set(Local.RESULT);
    if (!careful) return void store();
    const storeAnywhere = (): void => {
      this.storeFlags();
      code.get(place).with(Op.equal, Register.OUTPUT);
      code.if(() => this.appendOutput(), store);
      this.fillCache();
      for (const flag of [Register.ZERO, Register.CARRY]) {
        this.loadCell(flag);
        this.write(flag);
      }
    };
    code.get(place).load(1, Offset.GUARDS).if(storeAnywhere, store);
    this.forgetFlags();
  }

  private storeFlags(): void {
    for (const flag of [Register.ZERO, Register.CARRY]) {
      this.code.constant(0);
      this.read(flag).store(2, Offset.CELLS + 2 * flag);
    }
  }

  private appendOutput(): void {
    const { code } = this;
    const count = stateOffset(State.OUTPUT_COUNT);
    code.constant(0).load(4, count).tee(Local.LEFT).with(Op.left, 1).get(Local.RESULT).store(2, Offset.OUTPUT);
    code.constant(0).get(Local.LEFT).with(Op.add, 1).store(4, count);
  }

  private loadCell(cell: number): Code {
    return this.code.constant(0).load(2, Offset.CELLS + 2 * cell);
  }
}

/** The `Guard` bits of every cell before any is cached. */
export function initialGuards({ writable }: Target): Uint8Array {
  const guards = new Uint8Array(CELL_COUNT).fill(Guard.SPECIAL);
  for (const { first, last } of writable) if (last < Register.ERROR) guards.fill(0, first, last + 1);
  return guards;
}
