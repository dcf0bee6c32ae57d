/**
 * The two devices that h5elq puts behind the Gear's audio buffer and expansion port. Their cells are plain memory for a
 * program that does not declare them. See docs/low-level/devices.md.
 */
import { decodeInstruction, type Instruction, INSTRUCTION_BYTES, TypeBit } from './instructions.js';

export const deviceNames = ['sound', 'saves'] as const;
export type DeviceName = (typeof deviceNames)[number];

export const VOICES = 4;
export const FIRST_VOICE = 0xc000;
export const CELLS_PER_VOICE = 0x400;
/** From a voice's first cell. The device reads no cell from `TEXT` on, so a program may keep a tune's text there. */
export const VoiceCell = { COMMAND: 0, NOTE: 1, FRAMES: 2, TUNE: 3, WAVE: 4, VOLUME: 5, TEXT: 8 } as const;
export const VoiceCommand = { TONE: 1, TUNE: 2, REPEAT_TUNE: 3, SILENCE: 4 } as const;
/** In characters, so that a tune and the zero after it fit in its voice's cells. */
export const LONGEST_TUNE = CELLS_PER_VOICE - VoiceCell.TEXT - 1;

export const FIRST_SLOT = 0xe000;
export const SLOTS = 0x100;

/** "H5" and "D" in ASCII. The byte after them has a bit for each of `deviceNames`. */
const MARK = { first: 0x4835, second: 0x4400 };
const BOTH_CONSTANT = TypeBit.FIRST_SPECIAL | TypeBit.SECOND_SPECIAL;

/**
 * The instructions that end an image which declares devices. An image has no header, and this way it needs no other
 * file to say so. They never run, and flat assembly can spell them.
 */
export function declarationOf(devices: readonly DeviceName[]): Instruction[] {
  const bits = deviceNames.reduce((all, name, bit) => (devices.includes(name) ? all | (1 << bit) : all), 0);
  if (bits === 0) return [];
  return [
    { mnemonic: 'halt', type: 0, first: 0, second: 0 },
    { mnemonic: 'cmp', type: BOTH_CONSTANT, first: MARK.first, second: MARK.second | bits },
  ];
}

/** `code` is an image, which may be padded with `halt`. */
export function declaredDevices(code: Uint8Array): DeviceName[] {
  let end = code.length;
  while (end > 0 && code[end - 1] === 0) end--;
  const last = Math.ceil(end / INSTRUCTION_BYTES) - 1;
  if (last < 1 || decodeInstruction(code, last - 1).mnemonic !== 'halt') return [];
  const { mnemonic, type, first, second } = decodeInstruction(code, last);
  const isMark = type === BOTH_CONSTANT && first === MARK.first && (second & 0xff00) === MARK.second;
  return mnemonic === 'cmp' && isMark ? deviceNames.filter((_, bit) => second & (1 << bit)) : [];
}
