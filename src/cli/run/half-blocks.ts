/** Draws pixels as characters, two to each: the upper in its colour, and the lower in that of its background. */
import { channels, PALETTE } from '../../emulator/gear.js';

const UPPER_HALF = '▀';
export const RESET = '\x1B[0m';

/** The levels of red, green and blue in the cube of a terminal with 256 colours. */
const CUBE_LEVELS = [0, 95, 135, 175, 215, 255];

function nearestInCube(colour: number): number {
  const level = (channel: number): number => {
    const distances = CUBE_LEVELS.map((each) => Math.abs(each - channel));
    return distances.indexOf(Math.min(...distances));
  };
  return 16 + channels(colour).reduce((index, channel) => 6 * index + level(channel), 0);
}

/** Every current terminal has 24-bit colour but this one, whether it says so or not. */
function hasTrueColour(): boolean {
  return process.env.TERM_PROGRAM !== 'Apple_Terminal' || !!process.env.COLORTERM;
}

/** The rows of a square picture of even `size`. Each leaves the colours reset. */
export function halfBlockRows(pixels: Uint8Array, size: number): string[] {
  const codes = PALETTE.map((_, colour) =>
    hasTrueColour() ? `2;${channels(colour).join(';')}` : `5;${nearestInCube(colour)}`,
  );
  return Array.from({ length: size / 2 }, (_, row) => {
    let text = '';
    for (let column = 0, at = 2 * row * size; column < size; column++, at++) {
      if (column === 0 || pixels[at] !== pixels[at - 1]) text += `\x1B[38;${codes[pixels[at]]}m`;
      if (column === 0 || pixels[at + size] !== pixels[at + size - 1]) text += `\x1B[48;${codes[pixels[at + size]]}m`;
      text += UPPER_HALF;
    }
    return text + RESET;
  });
}
