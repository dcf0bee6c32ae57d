/** The sixteen instructions and their encoding. */

/** `place` is a cell or pointer, `value` may also be a constant, and `literal` is a number however it is written. */
export type OperandRole = 'place' | 'value' | 'literal';

/** The operands of each instruction, in the order of the opcodes. */
export const operandRoles = {
  halt: [],
  jmp: ['value'],
  skpz: ['literal'],
  skmz: ['literal'],
  set: ['place', 'value'],
  add: ['place', 'value'],
  sub: ['place', 'value'],
  and: ['place', 'value'],
  or: ['place', 'value'],
  xor: ['place', 'value'],
  shift: ['place', 'value'],
  cmp: ['value', 'value'],
  func: ['literal'],
  ret: ['literal', 'literal'],
  call: ['literal', 'literal'],
  frame: ['place', 'literal'],
} as const satisfies Record<string, readonly OperandRole[]>;

export type Mnemonic = keyof typeof operandRoles;

/** Indexed by opcode. */
export const mnemonics = Object.keys(operandRoles) as readonly Mnemonic[];

export const INSTRUCTION_BYTES = 5;
export const CODE_CAPACITY = 0x4000;

/** The bits of the type nibble. `POINTERS` turns every special operand from a constant into a pointer. */
export const TypeBit = { SECOND_SPECIAL: 1, FIRST_SPECIAL: 2, IGNORED: 4, POINTERS: 8 } as const;

export type Mode = 'cell' | 'constant' | 'pointer';

/** An instruction's fields, exactly as they are stored. */
export interface Instruction {
  readonly mnemonic: Mnemonic;
  readonly type: number;
  readonly first: number;
  readonly second: number;
}

export function operandMode(type: number, operand: 0 | 1): Mode {
  if (!(type & (operand === 0 ? TypeBit.FIRST_SPECIAL : TypeBit.SECOND_SPECIAL))) return 'cell';
  return type & TypeBit.POINTERS ? 'pointer' : 'constant';
}

export function decodeInstruction(image: Uint8Array, address: number): Instruction {
  const at = address * INSTRUCTION_BYTES;
  return {
    mnemonic: mnemonics[image[at] & 0xf],
    type: image[at] >> 4,
    first: (image[at + 1] << 8) | image[at + 2],
    second: (image[at + 3] << 8) | image[at + 4],
  };
}

export function encodeInstruction(image: Uint8Array, address: number, instruction: Instruction): void {
  const { mnemonic, type, first, second } = instruction;
  const head = (type << 4) | mnemonics.indexOf(mnemonic);
  image.set([head, first >> 8, first & 0xff, second >> 8, second & 0xff], address * INSTRUCTION_BYTES);
}

/** What `shift` leaves in a cell. */
export function shift(value: number, amount: number): number {
  if (amount < 0x10) return (value << amount) & 0xffff;
  return amount < 0x20 ? value >> (amount - 0x10) : value;
}
