import { createToken, type IToken, Lexer, type TokenType } from 'chevrotain';
import { Close, Open } from './brackets.js';

export const MAX_TOKENS = 1_000_000;

/** All the text that follows the first `MAX_TOKENS` tokens, so that no file fills the memory with them. */
export const Excess = createToken({ name: 'Excess', pattern: Lexer.NA });

/** A language's tokens, in the order in which they are tried. They cover every text: a mistake is a token too. */
export interface Vocabulary {
  readonly skipped: readonly TokenType[];
  readonly tokens: readonly TokenType[];
}

/** In each of our Lisps, such a word is of the same type wherever it stands. */
const PLAIN_WORD = /[\w?!-]+(?=[\s()])/y;

const [NEWLINE, SPACE, OPEN, CLOSE] = [0x0a, 0x20, 0x28, 0x29];

/**
 * Gives the tokens that Chevrotain's lexer would, as a property test checks, in a fifth of the time and with nothing to
 * set up. Nearly all of a Lisp is brackets and words that have been seen before, for which it tries no pattern.
 */
export function scan(text: string, { skipped, tokens }: Vocabulary): IToken[] {
  const types = [...skipped, ...tokens];
  const seen = new Map<string, TokenType>();
  const found: IToken[] = [];
  for (let offset = 0; offset < text.length;) {
    const code = text.charCodeAt(offset);
    if (code === SPACE || code === NEWLINE) {
      offset++;
      continue;
    }
    let image = code === OPEN ? '(' : code === CLOSE ? ')' : matchAt(PLAIN_WORD, text, offset);
    let type = code === OPEN ? Open : code === CLOSE ? Close : seen.get(image);
    if (!type) {
      const word = image;
      type = types.find((each) => (image = imageAt(each, text, offset)))!;
      if (image === word) seen.set(word, type);
      if (skipped.includes(type)) {
        offset += image.length;
        continue;
      }
    }
    if (found.length === MAX_TOKENS) [type, image] = [Excess, text.slice(offset)];
    found.push({ image, startOffset: offset, tokenTypeIdx: type.tokenTypeIdx!, tokenType: type, payload: undefined });
    offset += image.length;
  }
  return found;
}

const stickyPatterns = new Map<RegExp, RegExp>();

function imageAt({ PATTERN: pattern }: TokenType, text: string, offset: number): string {
  if (typeof pattern === 'string') return text.startsWith(pattern, offset) ? pattern : '';
  if (typeof pattern === 'function') return pattern(text, offset, [], {})?.[0] ?? '';
  if (!(pattern instanceof RegExp) || pattern === Lexer.NA) return '';
  if (!stickyPatterns.has(pattern)) stickyPatterns.set(pattern, new RegExp(pattern, 'y'));
  return matchAt(stickyPatterns.get(pattern)!, text, offset);
}

function matchAt(sticky: RegExp, text: string, offset: number): string {
  sticky.lastIndex = offset;
  return sticky.test(text) ? text.slice(offset, sticky.lastIndex) : '';
}
