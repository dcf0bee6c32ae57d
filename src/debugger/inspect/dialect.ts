/** What differs between languages when a machine is read. */
import type { Trap } from '../../emulator/engine.js';
import type { Location } from '../../source/diagnostics.js';
import type { Format } from './formats.js';
import type { Subject } from './values.js';

export interface Dialect {
  /** `maxPairs` bounds the length of the text. Throws `CommandError` if the format does not apply. */
  printValue(subject: Subject, value: number, maxPairs: number, format?: Format): string;
  /** Set if variables and values are laid out as fLisp's. */
  readonly isFlisp?: boolean;
  /** The message for a trap. `expected` is what the failed check wanted, if the debug file says. */
  describeTrap(subject: Subject, trap: Trap, expected: string | undefined): string;
  /** Set if a program prints its values as it goes, and ends with none. */
  readonly printsOwnValues?: boolean;
  /** How the value of a program that is run for its output is shown. `-e` leaves that out. */
  readonly noValue?: string;
  /** Where a program that is evaluated, not compiled, has got to. Its evaluator's frames mean nothing to its author. */
  formAt?(subject: Subject): Location | undefined;
}
