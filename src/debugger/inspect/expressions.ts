/** What `print`, `watch` and `x` take: a variable, a symbol, `*address`, a register or a number. */
import { hex } from '../../machine/hex.js';
import { Register } from '../../machine/targets.js';
import { harmless } from '../../source/excerpt.js';
import { globalsWithoutCell, OPTIMISED, proceduresWithoutCode, whyNoLocals } from './availability.js';
import { CommandError, didYouMean } from '../command-error.js';
import { dialectOf } from './dialects.js';
import { cannotApply, formatNamed } from './formats.js';
import type { Activation, Frame } from './frames.js';
import { type ProgramMap, textIn } from './program-map.js';
import type { Subject } from './values.js';
import { globalsOf, localsOf, valueOf, type Variable } from './variables.js';

export interface Expression {
  readonly text: string;
  /** A `local` has a value only in the activation in which it was looked up. A `word` is no Lisp value. */
  readonly kind: 'local' | 'global' | 'procedure' | 'word' | 'count';
  /** Gives nothing for a local that is not in scope. */
  read(subject: Subject, activation: Activation): number | undefined;
}

/** As many as gdb prints of an array. */
const MAX_PAIRS = 200;

const registers = new Map<string, Expression['read']>([
  ['$pc', ({ engine }) => engine.counter],
  ['$zf', ({ engine }) => engine.cells[Register.ZERO]],
  ['$cf', ({ engine }) => engine.cells[Register.CARRY]],
  ['$steps', ({ engine }) => engine.steps],
]);
export const registerNames = [...registers.keys()];

/** Names are looked up as `frame` sees them. */
export function parseExpression(text: string, frame: Frame, map: ProgramMap): Expression {
  const { activation: where } = frame;
  if (text === '') throw new CommandError('expected a variable, a symbol, *ADDRESS or a register such as $pc');
  const local = (at: Activation): Variable | undefined => localsOf(at, map).findLast(({ name }) => name === text);
  if (local(where)) {
    const read: Expression['read'] = (subject, activation) => {
      const variable = local(activation);
      return variable && valueOf(subject, variable, activation);
    };
    return { text, kind: 'local', read };
  }
  const global = globalsOf(map).findLast(({ name }) => name === text);
  if (global) return { text, kind: 'global', read: (subject) => valueOf(subject, global) };

  if (globalsWithoutCell(map).includes(text))
    throw new CommandError(`'${text}' is optimised out`, 'compile with -O0, which keeps every variable');

  // A procedure that is only ever called has no closure, and its name no cell. It may have no entry either.
  const procedure = map.notes('procedure').find((note) => textIn(note, 0) === text);
  const isNamed = ({ name }: { readonly name: string }): boolean => name === text;
  if (procedure || (map.isCompiled && [...map.debug.scopes, ...proceduresWithoutCode(map)].some(isNamed)))
    return { text, kind: 'procedure', read: () => procedure?.address };

  const register = registers.get(text);
  if (register) return { text, kind: text === '$steps' ? 'count' : 'word', read: register };
  const contents = (cell: number): Expression => ({ text, kind: 'word', read: ({ engine }) => engine.cells[cell] });
  if (text.startsWith('*')) return contents(parseAddress(text.slice(1).trim(), map));
  // In assembly a name that stands alone is a cell, whether it is a label or was given by `.equ`.
  const symbol = map.debug.symbols.find(({ name }) => name === text);
  if (symbol && symbol.space !== 'code') return contents(symbol.value);
  // As in Eloquent, `a` and `face` are names, even where no variable is known by them.
  const number = symbol?.value ?? (map.isCompiled && /^[a-f]/.test(text) ? undefined : parseNumber(text));
  if (number !== undefined) return { text, kind: 'word', read: () => number };

  const variables = [...localsOf(where, map), ...globalsOf(map), ...map.debug.symbols].map(({ name }) => name);
  if (variables.includes(`${text}.low`) && map.hasVariables && dialectOf(map).isWord)
    throw new CommandError(`the number '${text}' is kept as two words`, `print ${text}.low and ${text}.high`);
  const reason = map.isCompiled ? whyNoLocals(frame, map) : undefined;
  throw new CommandError(
    `there is no variable '${text}' here${reason && reason !== OPTIMISED ? `: ${reason.cause}` : ''}`,
    reason?.fix ?? didYouMean(text, [...variables, ...registerNames]),
  );
}

/** Without the `letter` of a format, a value is shown as its kind usually is. */
export function formatValue(
  subject: Subject,
  { text, kind }: Pick<Expression, 'text' | 'kind'>,
  value: number | undefined,
  letter?: string,
): string {
  const format = letter === undefined ? undefined : formatNamed(letter);
  if (kind === 'procedure') {
    if (format) throw cannotApply(format.letter, 'a procedure');
    return `<procedure ${harmless(text)}>`;
  }
  if (value === undefined) return '<not in scope>';
  if (kind === 'count') {
    if (letter === 'c' || letter === 'v') throw cannotApply(letter, 'a count');
    return format ? format.number(value, 16) : String(value);
  }
  const dialect = dialectOf(subject.map);
  const isWord = kind === 'word' || dialect.isWord?.(text);
  if (isWord && format) return format.number(value, 16);
  if (isWord && (letter === undefined || kind !== 'word')) return hex(value, 4);
  return dialect.printValue(subject, value, MAX_PAIRS, format);
}

function parseNumber(text: string): number | undefined {
  return /^(0x)?0*[\da-f]{1,4}$/i.test(text) ? parseInt(text, 16) : undefined;
}

/** A symbol or a hexadecimal number, with perhaps another number added. */
export function parseAddress(text: string, map: ProgramMap): number {
  const { symbols } = map.debug;
  const [, base = text, offset = '0'] = /^&?(.+?)(?:\s*\+\s*(\w+))?$/.exec(text) ?? [];
  const value = symbols.find(({ name }) => name === base)?.value ?? parseNumber(base);
  const sum = (value ?? NaN) + (parseNumber(offset) ?? NaN);
  if (sum <= 0xffff) return sum;
  const near = didYouMean(
    base,
    symbols.map(({ name }) => name),
  );
  throw new CommandError(`'${text}' is neither a symbol nor a hexadecimal address up to FFFF`, near);
}
