/** What differs between languages when a machine is read. A program names its own with `.note language "name"`. */
import type { Trap } from '../../emulator/engine.js';
import { hex } from '../../machine/hex.js';
import { trapNamed, traps } from '../../machine/traps.js';
import { NIL } from '../../runtime/layout.js';
import type { Location } from '../../source/diagnostics.js';
import { isFlispWord, printFlispValue } from './flisp.js';
import type { Format } from './formats.js';
import { numberIn, type ProgramMap, textIn } from './program-map.js';
import { symbolicDialect } from './symbolic.js';
import { printFormatted, printTree, type Subject } from './values.js';

export interface Dialect {
  /** `maxPairs` bounds the length of the text. Throws `CommandError` if the format does not apply. */
  printValue(subject: Subject, value: number, maxPairs: number, format?: Format): string;
  /** Whether the variable of this name holds a raw word, and no value. */
  isWord?(name: string): boolean;
  /** The message for a trap. `expected` is what the failed check wanted, if the debug file says. */
  describeTrap(subject: Subject, trap: Trap, expected: string | undefined): string;
  /** Set if a program prints its values as it goes, and ends with none. */
  readonly printsOwnValues?: boolean;
  /** How the value of a program that is run for its output is shown. `-e` leaves that out. */
  readonly noValue?: string;
  /** Where a program that is evaluated, not compiled, has got to. Its evaluator's frames mean nothing to its author. */
  formAt?(subject: Subject): Location | undefined;
}

export const eloquent: Dialect = {
  printValue: (subject, value, maxPairs, format) =>
    format ? printFormatted(subject, value, format, maxPairs) : printTree(subject, value, maxPairs),
  describeTrap(_subject, { value }, expected) {
    const name = trapNamed(value);
    if (!name) return `trap ${hex(value, 2)}: the program reported an error`;
    const detail = value > 0xff ? ` (detail ${hex(value >> 8, 2)})` : '';
    return `${name} trap: ${expected === undefined ? traps[name].meaning : `expected ${expected}`}${detail}`;
  },
};

const dialects: ReadonlyMap<string, Dialect> = new Map([
  ['eloquent', eloquent],
  ['flisp', { ...eloquent, printValue: printFlispValue, isWord: isFlispWord, noValue: 'null' }],
  ['hlisp', symbolicDialect(eloquent)],
  ['prevsl', symbolicDialect(eloquent)],
]);

export function dialectOf(map: ProgramMap): Dialect {
  return dialects.get(textIn(map.notes('language')[0], 0)) ?? eloquent;
}

/** Far more than memory holds, so only shared structure is ever cut short. */
const MAX_PAIRS = 1_000_000;

/** The value of a program that has stopped at the `halt` at `address`. */
export function printProgramValue(subject: Subject, address: number): string {
  const note = subject.map.noteAt(address, 'value');
  const operand = numberIn(note, 1);
  const value = !note ? NIL : textIn(note, 0) === 'cell' ? subject.engine.cells[operand] : operand;
  return dialectOf(subject.map).printValue(subject, value, MAX_PAIRS);
}
