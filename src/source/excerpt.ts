/** Lays out one line of source for a terminal, with a marker under part of it. */
import { eastAsianWidth } from 'get-east-asian-width';

export const TAB_STOP = 8;

/** How many characters of a long line are shown, and how many of them come before the marker. */
const WINDOW = 120;
const LEAD = 60;

export interface Excerpt {
  readonly line: string;
  /** Spaces, a caret, and tildes for the rest of what is marked. */
  readonly marker: string;
}

/** `start` and `end` are UTF-16 offsets into `text`. */
export function excerpt(text: string, start: number, end: number): Excerpt {
  const from = wholeCharacter(text, Math.max(0, Math.min(start - LEAD, text.length - WINDOW)));
  const to = wholeCharacter(text, Math.min(text.length, from + WINDOW));

  let line = from > 0 ? '...' : '';
  let width = line.length;
  let before = width;
  let through = width;
  let offset = from;
  for (const character of text.slice(from, to)) {
    const shown = character === '\t' ? ' '.repeat(TAB_STOP - (width % TAB_STOP)) : harmless(character);
    line += shown;
    width += shown === character ? displayWidth(character) : shown.length;
    if (offset < start) before = width;
    if (offset < end) through = width;
    offset += character.length;
  }
  return {
    line: to < text.length ? `${line}...` : line,
    marker: `${' '.repeat(before)}^${'~'.repeat(Math.max(0, through - before - 1))}`,
  };
}

/** Spells out the characters that would steer a terminal, reorder the line or not be seen. */
export function harmless(text: string): string {
  return text
    .replace(/[\t\f\v]/g, ' ')
    .replace(/[^ -~]/gu, (character) =>
      /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/u.test(character) ? `<${codePointName(character)}>` : character,
    );
}

export function codePointName(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
}

export function displayWidth(character: string): number {
  const code = character.codePointAt(0) ?? 0;
  if (code < 0x80) return 1;
  return /[\p{Mn}\p{Me}]/u.test(character) ? 0 : eastAsianWidth(code);
}

/** Moves an offset off the middle of a surrogate pair. */
function wholeCharacter(text: string, offset: number): number {
  return (text.codePointAt(offset - 1) ?? 0) > 0xffff ? offset + 1 : offset;
}
