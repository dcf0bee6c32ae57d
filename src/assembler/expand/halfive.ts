/** Halfive's preprocessor: the definitions of `#d`, and `__` and `@@` as line breaks. */
import { isHexadecimal } from '../../machine/hex.js';
import { operandRoles } from '../../machine/instructions.js';
import { numberAsName } from '../encode/symbol-table.js';
import { limits } from '../limits.js';
import { Mistake, pastLimit } from '../mistakes.js';
import type { Range } from '../parse/ast.js';
import { QUOTED, withoutComment } from '../parse/literals.js';
import type { Budget } from './budget.js';
import { type Line, type Replacement, slice, wholeOf } from './lines.js';

/** The start of a `#d` or `#i` line. */
export const HALFIVE_DIRECTIVE = /^\s*#([di])(?:\s+|$)/;

const BREAK = String.raw`(?<!\S)(?:__|@@)(?![^\s;])`;
const breaks = new RegExp(`${QUOTED}|(${BREAK})`, 'g');

/** The text in which `#d` replaces nothing: strings, line breaks and a macro's parameters. */
const untouchable = new RegExp(String.raw`${QUOTED}|${BREAK}|\\(?:\w+|@)`, 'y');

export class Definitions {
  private readonly texts = new Map<string, string>();
  /** The lengths of the names that start with each character, the longest first. */
  private readonly lengths = new Map<string, number[]>();

  constructor(private readonly budget: Budget) {}

  has(name: string): boolean {
    return this.texts.has(name);
  }

  /** Takes in a `#d` line, whose name begins at `start`. */
  define(line: Line, start: number): void {
    const { text } = line;
    const comma = text.indexOf(',', start);
    const name = text.slice(start, Math.max(start, comma)).trimEnd();
    if (!/^[^\s;]+$/.test(name)) {
      throw new Mistake('syntax', wholeOf(line), '#d takes a name, a comma and a text', { fix: 'write #d NAME,text' });
    }
    const site = { line, start, end: start + name.length };
    if (isHexadecimal(name)) throw numberAsName(name, site);
    if (name.length > limits.definitionNameLength) {
      throw pastLimit(site, 'this name is too long', limits.definitionNameLength, 'characters');
    }
    this.texts.set(name, withoutComment(this.substitute(slice(line, comma + 1, text.length)).text).trimStart());
    const lengths = new Set(this.lengths.get(name[0])).add(name.length);
    this.lengths.set(
      name[0],
      [...lengths].sort((a, b) => b - a),
    );
  }

  /** `.ifdef` is left alone, since it asks about the name and not about its text. */
  substitute(line: Line): Line {
    if (this.texts.size === 0 || /^\s*\.ifn?def\s/i.test(line.text)) return line;
    const text = withoutComment(line.text);
    const found = outsideOtherWords(text, this.findNames(text));
    return found.length === 0 ? line : this.budget.rewrite(line, found);
  }

  private findNames(text: string): Replacement[] {
    const found: Replacement[] = [];
    for (let start = 0; start < text.length;) {
      untouchable.lastIndex = start;
      if (untouchable.test(text)) {
        start = untouchable.lastIndex;
        continue;
      }
      const fits = (length: number): boolean =>
        start + length <= text.length && this.texts.has(text.slice(start, start + length));
      const end = start + (this.lengths.get(text[start])?.find(fits) ?? 1);
      const replacement = this.texts.get(text.slice(start, end));
      if (replacement !== undefined) found.push({ start, end, text: replacement });
      start = end;
    }
    return found;
  }
}

/**
 * Halfive replaces a name wherever its letters appear, and its sources paste numbers together so: `PAGE10`. That is
 * kept, but a word with anything else in it is left whole, so that defining `X` does not ruin `EXIT`.
 */
function outsideOtherWords(text: string, found: readonly Replacement[]): Replacement[] {
  const isWordLike = ({ start, end }: Range): boolean => /^[\w.$]+$/.test(text.slice(start, end));
  let masked = '';
  for (const each of found) {
    masked += text.slice(masked.length, each.start) + (isWordLike(each) ? '0' : ' ').repeat(each.end - each.start);
  }
  masked += text.slice(masked.length);

  const kept: Replacement[] = [];
  let next = 0;
  for (const { 0: word, index } of masked.matchAll(/[\w.$]+/g)) {
    const end = index + word.length;
    const isPasted = isHexadecimal(word) && !Object.hasOwn(operandRoles, text.slice(index, end));
    for (; next < found.length && found[next].start < end; next++) {
      const each = found[next];
      if (isPasted || each.start < index || each.end - each.start === word.length) kept.push(each);
    }
  }
  return kept.concat(found.slice(next));
}

/** The lines that `__` and `@@` part a line into, or nothing if it has neither. */
export function splitAtBreaks(line: Line): Line[] | undefined {
  if (!line.text.includes('__') && !line.text.includes('@@')) return undefined;
  const parts: Line[] = [];
  let start = 0;
  for (const { 1: isBreak, index } of withoutComment(line.text).matchAll(breaks)) {
    if (!isBreak) continue;
    parts.push(slice(line, start, index));
    start = index + 2;
  }
  return parts.length === 0 ? undefined : [...parts, slice(line, start, line.text.length)];
}
