/** Numbers, characters and strings, as they are spelt. */
import { signedHex } from '../../machine/arithmetic.js';
import { isHexadecimal } from '../../machine/hex.js';
import type { Site } from '../expand/lines.js';
import { Mistake } from '../mistakes.js';

const LARGEST = 0x7fffffff;

const notations: readonly (readonly [RegExp, number])[] = [
  [/^(?:0x|\$)([\da-f]+)$/i, 16],
  [/^#(\d+)$/, 10],
  [/^%([01]+)$/, 2],
];

const NAME = /^(?![\da-f]+$)[a-z_.]/i;

/** Whether a word is a symbol's name or `.`, as opposed to a number or an attempt at one. */
export function isName(word: string): boolean {
  return NAME.test(word);
}

/** The value of a word that is no name. */
export function readNumber(word: string, site: Site): number {
  const value = isHexadecimal(word) ? parseInt(word, 16) : readPrefixed(word, site);
  if (value <= LARGEST) return value;
  throw new Mistake('out-of-range', site, `${word} is too large: the largest number is ${signedHex(LARGEST)}`);
}

function readPrefixed(word: string, site: Site): number {
  if (word.startsWith("'")) {
    const [byte, ...more] = stringBytes(word.slice(1, -1), site);
    if (more.length === 0) return byte;
    throw new Mistake('bad-number', site, `${word} is more than one byte`, { fix: 'write it as a string' });
  }
  for (const [pattern, radix] of notations) {
    const digits = pattern.exec(word)?.[1];
    if (digits) return parseInt(digits, radix);
  }
  throw new Mistake('bad-number', site, `${word} is not a number, and a name cannot start with ${word[0]}`, {
    fix: 'write hexadecimal as 1F, decimal as #31 and binary as %11111',
  });
}

const escapes = new Map(Object.entries({ n: 10, t: 9, r: 13, e: 27, '0': 0, '\\': 92, '"': 34, "'": 39 }));

/** The stretches of plain text in a string, and the codes that its escapes stand for. `site` includes the quotes. */
function* pieces(raw: string, site: Site): Generator<string | number> {
  for (const { 0: piece, 1: digits, 2: letter, index } of raw.matchAll(/[^\\]+|\\(?:x([\da-fA-F]{2})|(0\d+|[^]))/gu)) {
    const code = digits ? parseInt(digits, 16) : letter ? escapes.get(letter) : piece;
    if (code === undefined) {
      const start = site.start + 1 + index;
      throw new Mistake(
        'bad-escape',
        { line: site.line, start, end: start + piece.length },
        `unknown escape ${piece}`,
        {
          fix: String.raw`the escapes are \n \t \r \e \0 \\ \" \' and \xNN`,
        },
      );
    }
    yield code;
  }
}

export function stringText(raw: string, site: Site): string {
  if (!raw.includes('\\')) return raw;
  return Array.from(pieces(raw, site), (piece) =>
    typeof piece === 'string' ? piece : String.fromCharCode(piece),
  ).join('');
}

/** A string's bytes in UTF-8, except that an escape is always one byte. */
export function stringBytes(raw: string, site: Site): Uint8Array {
  const encoder = new TextEncoder();
  const bytes = encoder.encode(raw);
  if (!raw.includes('\\')) return bytes;
  let length = 0;
  for (const piece of pieces(raw, site)) {
    if (typeof piece === 'number') bytes[length++] = piece;
    else length += encoder.encodeInto(piece, bytes.subarray(length)).written;
  }
  return bytes.subarray(0, length);
}

/** A string, perhaps unclosed, or a character: what every scan of a line's text must step over. */
export const QUOTED = String.raw`"[^"\\]*(?:\\[^][^"\\]*)*"?|'(?:[^'\\]|\\.)'`;

const quotedOrComment = new RegExp(`${QUOTED}|;`, 'g');

/** The text before the comment, without white space at its end. */
export function withoutComment(text: string): string {
  if (text.includes(';')) {
    for (const { 0: found, index } of text.matchAll(quotedOrComment)) {
      if (found === ';') return text.slice(0, index).trimEnd();
    }
  }
  return text.trimEnd();
}
