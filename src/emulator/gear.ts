/** The Sheewol Gear's screen and buttons. */
import { PALETTE } from '../machine/palette.js';
import { SCREEN } from '../machine/targets.js';

export { channels, PALETTE } from '../machine/palette.js';

/** The screen is square, and this is its side in pixels. */
export const SCREEN_SIZE = 64;
export const FRAMES_PER_SECOND = 30;

/** Each button's bit in the input register. */
export const Button = { up: 0x80, down: 0x40, left: 0x20, right: 0x10, 4: 0x08, 3: 0x04, 2: 0x02, 1: 0x01 } as const;

/** The screen as indexes into the palette, row by row. */
export function screenPixels(cells: Uint16Array): Uint8Array {
  const pixels = new Uint8Array(SCREEN_SIZE * SCREEN_SIZE);
  for (let at = 0; at < pixels.length; at++) pixels[at] = cells[SCREEN.first + at] & 0xf;
  return pixels;
}

/**
 * A screen of `size` pixels a side. Where several become one, the rarest colour wins, so that a ball stays in sight.
 */
export function resized(pixels: Uint8Array, size: number): Uint8Array {
  const frequency = new Uint16Array(PALETTE.length);
  for (const colour of pixels) frequency[colour]++;
  const edge = (index: number): number => Math.floor((index * SCREEN_SIZE) / size);
  const result = new Uint8Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      let rarest = pixels[edge(row) * SCREEN_SIZE + edge(column)];
      for (let y = edge(row); y < edge(row + 1); y++) {
        for (let x = edge(column); x < edge(column + 1); x++) {
          const colour = pixels[y * SCREEN_SIZE + x];
          if (frequency[colour] < frequency[rarest]) rarest = colour;
        }
      }
      result[row * size + column] = rarest;
    }
  }
  return result;
}
