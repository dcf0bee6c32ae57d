/** What `print`, `watch` and `x` take: a variable, a symbol, `*address`, a register or a number. */
import { hex } from '../machine/hex.js';
import { Register } from '../machine/targets.js';
import { harmless } from '../source/excerpt.js';
import { CommandError, didYouMean } from './command-error.js';
import { dialectOf } from './dialects.js';
import type { Activation } from './frames.js';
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

/** Names are looked up as `where` sees them. */
export function parseExpression(text: string, where: Activation, map: ProgramMap): Expression {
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

  // A procedure that is only ever called has no closure, and its name no cell.
  const procedure = map.notes('procedure').find((note) => textIn(note, 0) === text);
  if (procedure) return { text, kind: 'procedure', read: () => procedure.address };

  const register = registers.get(text);
  if (register) return { text, kind: text === '$steps' ? 'count' : 'word', read: register };
  const contents = (cell: number): Expression => ({ text, kind: 'word', read: ({ engine }) => engine.cells[cell] });
  if (text.startsWith('*')) return contents(parseAddress(text.slice(1).trim(), map));
  // In assembly a name that stands alone is a cell, whether it is a label or was given by `.equ`.
  const symbol = map.debug.symbols.find(({ name }) => name === text);
  if (symbol && symbol.space !== 'code') return contents(symbol.value);
  const number = symbol?.value ?? parseNumber(text);
  if (number !== undefined) return { text, kind: 'word', read: () => number };

  const variables = [...localsOf(where, map), ...globalsOf(map), ...map.debug.symbols].map(({ name }) => name);
  const isOptimised = map.isCompiled && !map.hasVariables;
  throw new CommandError(
    `there is no variable '${text}' here`,
    isOptimised ? 'compile with -O0, which keeps them' : didYouMean(text, [...variables, ...registerNames]),
  );
}

export function formatValue(subject: Subject, { kind }: Pick<Expression, 'kind'>, value: number | undefined): string {
  if (value === undefined) return '<not in scope>';
  if (kind === 'procedure') return `<procedure ${harmless(subject.map.ownerAt(value)?.name ?? '')}>`;
  if (kind === 'count') return String(value);
  return kind === 'word' ? hex(value, 4) : dialectOf(subject.map).printValue(subject, value, MAX_PAIRS);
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
