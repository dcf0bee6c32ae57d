/** The two memory maps. */

export const targetNames = ['h5vm', 'gear'] as const;
export type TargetName = (typeof targetNames)[number];

export type IoMode = 'hex' | 'text';

/** The cells `first` to `last`, both included. */
export interface CellRange {
  readonly first: number;
  readonly last: number;
}

export const Register = {
  /** Unmapped by design: a write here, through a pointer, reports a trap. */
  ERROR: 0xfff0,
  /** End of frame on the Gear, and a second view of the program counter on the standard target. */
  FRAME: 0xfffa,
  COUNTER: 0xfffb,
  OUTPUT: 0xfffc,
  INPUT: 0xfffd,
  CARRY: 0xfffe,
  ZERO: 0xffff,
} as const;

/** The registers by their names in assembly. */
export const registerNames: ReadonlyMap<string, number> = new Map([
  ['_ERR', Register.ERROR],
  ['_OU', Register.OUTPUT],
  ['_IN', Register.INPUT],
  ['_CF', Register.CARRY],
  ['_ZF', Register.ZERO],
]);

export const SCREEN: CellRange = { first: 0x8000, last: 0x8fff };
export const GRAPHICS_ROM: CellRange = { first: 0x9000, last: 0xbfff };

export interface Target {
  readonly name: TargetName;
  readonly ram: readonly CellRange[];
  readonly drive: CellRange;
  /** All that can be written, registers included. */
  readonly writable: readonly CellRange[];
  /** All that can be read but not written. */
  readonly readOnly: readonly CellRange[];
  readonly subroutineIds: number;
}

const range = (first: number, last = first): CellRange => ({ first, last });

const flagsAndOutput = [range(Register.OUTPUT), range(Register.CARRY, Register.ZERO)];

export const targets: Readonly<Record<TargetName, Target>> = {
  h5vm: {
    name: 'h5vm',
    ram: [range(0x0000, 0x3fff), range(0xc000, 0xcfff)],
    drive: range(0x4000, 0xbfff),
    writable: [range(0x0000, 0x3fff), range(0xc000, 0xcfff), ...flagsAndOutput],
    readOnly: [range(0x4000, 0xbfff), range(Register.FRAME, Register.COUNTER), range(Register.INPUT)],
    subroutineIds: 64,
  },
  gear: {
    name: 'gear',
    ram: [range(0x0000, 0x5fff)],
    drive: range(0x6000, 0x7fff),
    writable: [
      range(0x0000, 0x5fff),
      SCREEN,
      range(0xc000, 0xcfff),
      range(0xe000, 0xefff),
      range(Register.FRAME),
      ...flagsAndOutput,
    ],
    readOnly: [
      range(0x6000, 0x7fff),
      GRAPHICS_ROM,
      range(0xd000, 0xdfff),
      range(Register.COUNTER),
      range(Register.INPUT),
    ],
    subroutineIds: 1024,
  },
};

export function contains(ranges: readonly CellRange[], address: number): boolean {
  return ranges.some(({ first, last }) => first <= address && address <= last);
}
