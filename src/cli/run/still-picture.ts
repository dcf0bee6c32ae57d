/** The Gear's screen among other lines of output. */
import { resized, SCREEN_SIZE } from '../../emulator/gear.js';
import { Descriptor, isTerminal } from '../streams.js';
import { halfBlockRows } from './half-blocks.js';

/** In colour on a terminal. Elsewhere each pixel is the digit of its colour, as in a sprite. */
export function stillPicture(pixels: Uint8Array): string[] {
  if (!isTerminal(Descriptor.OUTPUT) || process.env.TERM === 'dumb') {
    const digits = [...pixels].map((colour) => colour.toString(16).toUpperCase()).join('');
    return Array.from({ length: SCREEN_SIZE }, (_, row) => digits.slice(row * SCREEN_SIZE, (row + 1) * SCREEN_SIZE));
  }
  const size = Math.max(2, Math.min(SCREEN_SIZE, (process.stdout.columns || SCREEN_SIZE) & ~1));
  return halfBlockRows(resized(pixels, size), size);
}
