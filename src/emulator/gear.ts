/** The Sheewol Gear's screen and buttons. */
import { SCREEN } from '../machine/targets.js';

/** The screen is square, and this is its side in pixels. */
export const SCREEN_SIZE = 64;
export const FRAMES_PER_SECOND = 30;

/** The Gear's colours, as RRGGBB. The first is the background. */
export const PALETTE: readonly number[] = [
  0xffffff, 0xff0033, 0xffcc00, 0x76ec08, 0x2086fd, 0xb2194c, 0x000000, 0x505675, 0x21223d, 0x77001a, 0xffffb4,
  0xcaffff, 0xbd7100, 0xff3366, 0x8e5ee9, 0x33ccff,
];

/** Each button's bit in the input register. */
export const Button = { up: 0x80, down: 0x40, left: 0x20, right: 0x10, 4: 0x08, 3: 0x04, 2: 0x02, 1: 0x01 } as const;

/** The screen as indexes into the palette, row by row. */
export function screenPixels(cells: Uint16Array): Uint8Array {
  const pixels = new Uint8Array(SCREEN_SIZE * SCREEN_SIZE);
  for (let at = 0; at < pixels.length; at++) pixels[at] = cells[SCREEN.first + at] & 0xf;
  return pixels;
}

/** The red, green and blue of a colour of the palette. */
export function channels(colour: number): [number, number, number] {
  const packed = PALETTE[colour];
  return [packed >> 16, (packed >> 8) & 0xff, packed & 0xff];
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
