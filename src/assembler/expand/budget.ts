import { limits } from '../limits.js';
import { pastLimit } from '../mistakes.js';
import {
  callersOf,
  type Frame,
  lengthAfter,
  type Line,
  type Replacement,
  rewrite,
  type Site,
  wholeOf,
} from './lines.js';

/** A label or a forward reference is held to the end, with its expansion, so it counts as so many tokens. */
export const HELD_COST = 3;

/** Counts the text that expansion adds to a source, before it is made. */
export class Budget {
  private lines = 0;
  private characters = 0;
  private tokens = 0;

  spend(line: Line, lines: number, characters: number): void {
    this.expect(line, lines);
    this.lines += lines;
    this.characters += characters;
    if (this.characters > limits.expandedCharacters) {
      throw pastLimit(blame(line), 'this expands to too much text', limits.expandedCharacters, 'characters');
    }
  }

  spendTokens(line: Line, tokens: number): void {
    if ((this.tokens += tokens) > limits.expandedTokens) {
      throw pastLimit(blame(line), 'this expands to too many labels and expressions', limits.expandedTokens, 'tokens');
    }
  }

  /** Refuses at once what would run out later. */
  expect(line: Line, lines: number): void {
    if (this.lines + lines > limits.expandedLines) {
      throw pastLimit(blame(line), 'this expands to too many lines', limits.expandedLines, 'lines');
    }
  }

  /** Makes the replacements, and counts the whole line if a frame is given, or else only its growth. */
  rewrite(line: Line, replacements: readonly Replacement[], frame?: Frame): Line {
    const length = lengthAfter(line, replacements);
    const where = frame?.caller?.line ?? line;
    if (length > limits.lineLength && length > line.text.length) {
      throw pastLimit(wholeOf(where), 'this expands to too long a line', limits.lineLength, 'characters');
    }
    if (frame) this.spend(where, 1, Math.max(length, line.text.length));
    else this.spend(where, 0, Math.max(0, length - line.text.length));
    return rewrite(line, replacements, frame);
  }
}

/** The line that happens to be the last straw tells little. The outermost expansion is the cause. */
function blame(line: Line): Site {
  return [...callersOf(line)].findLast(({ frame }) => frame.kind !== 'file')?.caller ?? wholeOf(line);
}
