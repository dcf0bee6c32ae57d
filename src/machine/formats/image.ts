/** The `.h5bin`, `.h5drive` and `.h5grom` formats. They are Halfive's, and have no header. */
import { CODE_CAPACITY, INSTRUCTION_BYTES } from '../instructions.js';
import { type CellRange, GRAPHICS_ROM, type Target } from '../targets.js';
import type { Decoded } from './container.js';

/** Any five bytes are an instruction, so our other files can only be told from an image by how they begin. */
function otherKind(bytes: Uint8Array): string | undefined {
  const magic = /^(h5obj|h5dbg|h5save) \d+ [0-9A-F]{8}\n/.exec(String.fromCharCode(...bytes.subarray(0, 24)))?.[1];
  return magic && { h5obj: 'an object file', h5dbg: 'a debug file', h5save: 'a save file' }[magic];
}

export function decodeImage(bytes: Uint8Array): Decoded<Uint8Array> {
  const other = otherKind(bytes);
  if (other) return { problem: `it is ${other}, not an image` };
  if (bytes.length % INSTRUCTION_BYTES !== 0) {
    return { problem: `it is cut short, or not an image: its ${bytes.length} bytes are not whole instructions of 5` };
  }
  const count = bytes.length / INSTRUCTION_BYTES;
  if (count > CODE_CAPACITY) return { problem: `it has ${count} instructions, and the machine holds ${CODE_CAPACITY}` };
  return { value: bytes };
}

export function decodeDrive(bytes: Uint8Array, target: Target): Decoded<Uint16Array> {
  return decodeCells(bytes, 'drive', target, target.drive);
}

/** The graphics ROM has the drive's format. */
export function decodeGraphics(bytes: Uint8Array, target: Target): Decoded<Uint16Array> {
  if (target.name !== 'gear' && bytes.length > 0) return { problem: `target ${target.name} has no graphics ROM` };
  return decodeCells(bytes, 'graphics ROM', target, GRAPHICS_ROM);
}

function decodeCells(bytes: Uint8Array, what: string, target: Target, range: CellRange): Decoded<Uint16Array> {
  const other = otherKind(bytes);
  if (other) return { problem: `it is ${other}, not a ${what}` };
  if (bytes.length % 2 !== 0) {
    return { problem: `it is cut short, or not a ${what}: its ${bytes.length} bytes are not whole cells of 2` };
  }
  const cells = new Uint16Array(bytes.length / 2);
  const capacity = range.last - range.first + 1;
  if (cells.length > capacity) {
    return { problem: `it has ${cells.length} cells, and the ${what} of target ${target.name} holds ${capacity}` };
  }
  for (let cell = 0; cell < cells.length; cell++) cells[cell] = bytes[2 * cell] | (bytes[2 * cell + 1] << 8);
  return { value: cells };
}

/** For the graphics ROM too. */
export function encodeDrive(cells: Uint16Array): Uint8Array {
  const bytes = new Uint8Array(2 * cells.length);
  cells.forEach((value, cell) => {
    bytes[2 * cell] = value & 0xff;
    bytes[2 * cell + 1] = value >> 8;
  });
  return bytes;
}
