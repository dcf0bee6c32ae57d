/** The memory that translated code shares with the host. Offsets are in bytes. */

export const Offset = {
  /** 16 bits a cell. */
  CELLS: 0x00000,
  /** A `Guard` byte a cell. */
  GUARDS: 0x20000,
  /** For every 16-bit address, the 16-bit label by which translated code is entered there, or 0. */
  LABELS: 0x30000,
  /** A byte an instruction: the index of its region. */
  REGIONS: 0x50000,
  /** 16 bits a subroutine id. */
  SUBROUTINES: 0x54000,
  /** 32 bits each: the fields of `State`. */
  STATE: 0x55000,
  /** 16 bits a value: output that the host has not yet taken. */
  OUTPUT: 0x58000,
  /** 32 bits an instruction: how many times more than the one before it has run, if a tally is kept. */
  TALLY: 0x60000,
} as const;

export const PAGES = 8;
export const OUTPUT_CAPACITY = 0x4000;

/** Why a write through a pointer cannot simply be done. */
export const Guard = {
  /** The cell is read-only, unmapped, a register or a flag. */
  SPECIAL: 1,
  /** Some region keeps a copy of the cell in a local. */
  CACHED: 2,
} as const;

/** Indexes of 32-bit words. */
export const State = {
  /** Steps left. Translated code returns soon after this ceases to be positive. */
  FUEL: 0,
  ZERO: 1,
  CARRY: 2,
  OUTPUT_COUNT: 3,
} as const;

export const stateOffset = (word: number): number => Offset.STATE + 4 * word;

/** Added to the address that translated code returns, when only the interpreter can run the instruction there. */
export const INTERPRET = 0x10000;

/*
 * Translated code does not work out a flag until it is read. It keeps the last result instead, which is at hand anyway:
 * - zero: a result from -FFFF to FFFF, or a value that was stored in the cell, times 10000;
 * - carry: an uncut sum or difference, whose bit 16 is the flag, or a stored value plus STORED_CARRY.
 */
export const STORED_CARRY = 0x20000;
export const encodeZero = (value: number): number => value << 16;
export const encodeCarry = (value: number): number => value + STORED_CARRY;
export const decodeZero = (word: number): number => (word & 0xffff ? 1 : word >>> 16);
export const decodeCarry = (word: number): number => (word >= STORED_CARRY ? word & 0xffff : (word >> 16) & 1);
