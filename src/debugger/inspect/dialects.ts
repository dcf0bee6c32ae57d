/** The dialect of each language. A program names its own with `.note language "name"`. */
import { hex } from '../../machine/hex.js';
import { trapNamed, traps } from '../../machine/traps.js';
import { NIL } from '../../runtime/layout.js';
import { harmless } from '../../source/excerpt.js';
import type { Dialect } from './dialect.js';
import { printFlispValue } from './flisp.js';
import { numberIn, type ProgramMap, textIn } from './program-map.js';
import { symbolicDialect } from './symbolic.js';
import { printDisplayed, printFormatted, printTree, type Subject } from './values.js';

export const eloquent: Dialect = {
  printValue: (subject, value, maxPairs, format) =>
    format ? printFormatted(subject, value, format, maxPairs) : printTree(subject, value, maxPairs),
  describeTrap(subject, { value }, expected) {
    const name = trapNamed(value);
    if (!name) return `trap ${hex(value, 2)}: the program reported an error`;
    if (name === 'error') return `error trap: ${describeError(subject, expected)}`;
    const detail = value > 0xff ? ` (detail ${hex(value >> 8, 2)})` : '';
    return `${name} trap: ${expected === undefined ? traps[name].meaning : `expected ${expected}`}${detail}`;
  },
};

/** The most of the values given to `error` that its message shows, in pairs and items. */
const MAX_SHOWN = 200;

/** `test` is the text of the assertion, if it was one that failed. */
function describeError(subject: Subject, test: string | undefined): string {
  if (test !== undefined) return `this assertion failed: ${harmless(test)}`;
  const [note] = subject.map.notes('irritants');
  return (note && printDisplayed(subject, subject.engine.cells[numberIn(note, 0)], MAX_SHOWN)) || traps.error.meaning;
}

const dialects: ReadonlyMap<string, Dialect> = new Map([
  ['eloquent', eloquent],
  ['flisp', { ...eloquent, printValue: printFlispValue, isFlisp: true, noValue: 'null' }],
  ['hlisp', symbolicDialect(eloquent)],
  ['prevsl', symbolicDialect(eloquent)],
]);

export function dialectOf(map: ProgramMap): Dialect {
  return dialects.get(textIn(map.notes('language')[0], 0)) ?? eloquent;
}

/** Far more than memory holds, so only shared structure is ever cut short. */
const MAX_PAIRS = 1_000_000;

/** The value of a program that has stopped at the `halt` at `address`. */
export function programValue({ engine, map }: Subject, address: number): number {
  const note = map.noteAt(address, 'value');
  const operand = numberIn(note, 1);
  return !note ? NIL : textIn(note, 0) === 'cell' ? engine.cells[operand] : operand;
}

export function printProgramValue(subject: Subject, address: number): string {
  return dialectOf(subject.map).printValue(subject, programValue(subject, address), MAX_PAIRS);
}
