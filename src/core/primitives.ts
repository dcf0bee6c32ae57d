/** Every primitive of Core, declared once. None checks its operands. */
import { shift } from '../machine/instructions.js';
import { BOOLEAN, Kind, type Kinds } from './kinds.js';

/**
 * - `none`: its values depend on its operands alone, so it may be dropped, shared or moved.
 * - `state`: it makes something new or reads something mutable, so it may only be dropped.
 * - `visible`: it must happen, in order.
 * - `stops`: nothing happens after it.
 */
export type Effect = 'none' | 'state' | 'visible' | 'stops';

export interface PrimitiveInfo {
  readonly arity: number | 'any';
  /** The kinds of each value that it yields. Value analysis works out those that are `stored`. */
  readonly yields: readonly (Kinds | 'stored')[];
  readonly effect: Effect;
  /** Its values when all operands are numbers. */
  readonly compute?: (...operands: number[]) => readonly (number | boolean)[];
}

type Operator = (x: number, y: number) => number;

/** The machine's own operations, before they are cut to a width. */
export const operators = {
  add: (x, y) => x + y,
  sub: (x, y) => x - y,
  and: (x, y) => x & y,
  or: (x, y) => x | y,
  xor: (x, y) => x ^ y,
  shift,
} as const satisfies Record<string, Operator>;

function binary(kind: Kinds, mask: number, operator: Operator): PrimitiveInfo {
  return { arity: 2, yields: [kind], effect: 'none', compute: (x, y) => [operator(x, y) & mask] };
}

const onScalars = (operator: Operator): PrimitiveInfo => binary(Kind.SCALAR, 0xff, operator);
const onWords = (operator: Operator): PrimitiveInfo => binary(Kind.WORD, 0xffff, operator);

/** Takes and yields 32-bit numbers as two words each, the low one first. */
function onLongs(operator: Operator): PrimitiveInfo {
  const compute = (xLow: number, xHigh: number, yLow: number, yHigh: number): number[] => {
    const result = operator((xHigh << 16) | xLow, (yHigh << 16) | yLow);
    return [result & 0xffff, result >>> 16];
  };
  return { arity: 4, yields: [Kind.WORD, Kind.WORD], effect: 'none', compute };
}

const action = (arity: number): PrimitiveInfo => ({ arity, yields: [], effect: 'visible' });

const table = {
  add: onScalars(operators.add),
  sub: onScalars(operators.sub),
  and: onScalars(operators.and),
  or: onScalars(operators.or),
  xor: onScalars(operators.xor),
  shift: onScalars(operators.shift),

  /** Unsigned, on scalars or words. */
  'less?': { arity: 2, yields: [BOOLEAN], effect: 'none', compute: (x, y) => [x < y] },
  'same?': { arity: 2, yields: [BOOLEAN], effect: 'none', compute: (x, y) => [x === y] },
  /** The same symbol or object. */
  'eq?': { arity: 2, yields: [BOOLEAN], effect: 'none', compute: () => [false] },

  cons: { arity: 2, yields: [Kind.PAIR], effect: 'state' },
  car: { arity: 1, yields: ['stored'], effect: 'none' },
  cdr: { arity: 1, yields: ['stored'], effect: 'none' },

  /** A box is no value: its variable is only ever the first operand of `unbox` and `set-box`. */
  box: { arity: 1, yields: ['stored'], effect: 'state' },
  unbox: { arity: 1, yields: ['stored'], effect: 'state' },
  'set-box': action(2),
  /** A variable of an open program, by its number. */
  global: { arity: 1, yields: ['stored'], effect: 'state' },
  'set-global': action(2),

  /** The word with this high and low byte. */
  address: onWords((high, low) => (high << 8) | low),
  /** Traps if the cell is the runtime's. */
  'check-address': action(1),
  /** The low byte of any cell, the input register included. */
  load: { arity: 1, yields: [Kind.SCALAR], effect: 'visible' },
  /** Writes a scalar to any cell. */
  store: action(2),
  halt: { arity: 0, yields: [], effect: 'stops' },

  'word-add': onWords(operators.add),
  'word-sub': onWords(operators.sub),
  'word-and': onWords(operators.and),
  'word-or': onWords(operators.or),
  'word-xor': onWords(operators.xor),
  'word-shift': onWords(operators.shift),
  'long-add': onLongs(operators.add),
  'long-sub': onLongs(operators.sub),
  'low-byte': { arity: 1, yields: [Kind.SCALAR], effect: 'none', compute: (x) => [x & 0xff] },
  /** The bits of a value that does not move, and the value with such bits. */
  'as-word': { arity: 1, yields: [Kind.WORD], effect: 'none' },
  'as-value': { arity: 1, yields: ['stored'], effect: 'none' },
  /** Whole words of memory. Only a constant address may be a register's. */
  peek: { arity: 1, yields: [Kind.WORD], effect: 'visible' },
  poke: action(2),
  /** A cell of a table. */
  'peek-table': { arity: 1, yields: [Kind.WORD], effect: 'none' },

  /** Eloquent's records. The first takes a constant tag and the fields, and the others a record and an index. */
  'make-record': { arity: 'any', yields: [Kind.RECORD], effect: 'state' },
  'record-ref': { arity: 2, yields: ['stored'], effect: 'state' },
  'record-set': action(3),
  /** Counts and indices are words. Only `vector-length` and `vector-ref` take a constant vector. */
  vector: { arity: 'any', yields: [Kind.VECTOR], effect: 'state' },
  'make-vector': { arity: 2, yields: [Kind.VECTOR], effect: 'state' },
  'vector-length': { arity: 1, yields: [Kind.WORD], effect: 'none' },
  'vector-ref': { arity: 2, yields: ['stored'], effect: 'state' },
  'vector-set': action(3),
  'vector-fill': action(2),
  /**
   * Takes a procedure and its one argument. If the compiler knows that argument, and has room in the drive, it gives the
   * value of the call, with a new vector made a constant. Otherwise it gives nil, so the library must be able to do without.
   */
  prepare: { arity: 2, yields: ['stored'], effect: 'state' },
  /** Whether the library should take a quicker way that needs more code. */
  'for-speed?': { arity: 0, yields: [BOOLEAN], effect: 'none' },
  /** The address of the items of a constant vector. */
  'items-of': { arity: 1, yields: [Kind.WORD], effect: 'none' },
  /** Leaves the list of what the trap `error` is about where the emulator looks for it. */
  'set-irritants': action(1),

  /**
   * The records of the other front ends, whose fields value analysis does not follow, since assembly copies them.
   * These two take a constant tag below 100 and then the fields: all values, or for a raw record all words.
   */
  record: { arity: 'any', yields: [Kind.RECORD], effect: 'state' },
  'raw-record': { arity: 'any', yields: [Kind.RECORD], effect: 'state' },
  /** Takes a tag and how many fields there are, each of which starts as 0. */
  'blank-record': { arity: 2, yields: [Kind.RECORD], effect: 'state' },
  'blank-raw-record': { arity: 2, yields: [Kind.RECORD], effect: 'state' },
  /** Whether a record has this constant tag. The second is for raw records. */
  'tagged?': { arity: 2, yields: [BOOLEAN], effect: 'none' },
  'raw-tagged?': { arity: 2, yields: [BOOLEAN], effect: 'none' },
  'record-tag': { arity: 1, yields: [Kind.WORD], effect: 'none' },
  'record-length': { arity: 1, yields: [Kind.WORD], effect: 'none' },
  /** Each takes a record and the index of a field. */
  field: { arity: 2, yields: ['stored'], effect: 'state' },
  'raw-field': { arity: 2, yields: [Kind.WORD], effect: 'state' },
  'set-field': action(3),
  'set-raw-field': action(3),
} satisfies Record<string, PrimitiveInfo>;

export type PrimitiveName = keyof typeof table;

export const primitives: Readonly<Record<PrimitiveName, PrimitiveInfo>> = table;
