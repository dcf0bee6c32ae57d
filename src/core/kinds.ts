/** A set of kinds of value, as bits. The bits ascend as the kinds do in the value layout. */
export type Kinds = number;

export const Kind = {
  SCALAR: 1,
  NIL: 2,
  UNBOUND: 4,
  SYMBOL: 8,
  PROCEDURE: 16,
  RECORD: 32,
  PAIR: 64,
  /**
   * Any 16 bits, and not a value at all. A word may live in a variable and be passed to a procedure that is only ever
   * called by name; the collector would mistake it for a pointer anywhere else.
   */
  WORD: 128,
} as const;

export const ANY_KIND: Kinds = 0xff;
export const BOOLEAN: Kinds = Kind.SCALAR | Kind.NIL;
/** What the collector may move. */
export const TRACED: Kinds = Kind.PROCEDURE | Kind.RECORD | Kind.PAIR;

const phrases: readonly (readonly [Kinds, string])[] = [
  [Kind.SCALAR, 'a scalar'],
  [Kind.NIL, '%'],
  [Kind.UNBOUND, 'not yet defined'],
  [Kind.SYMBOL, 'a symbol'],
  [Kind.PROCEDURE, 'a procedure'],
  [Kind.RECORD, 'a record'],
  [Kind.PAIR, 'a pair'],
  [Kind.WORD, 'a word'],
];

const descriptions: string[] = [];

/** As in "a scalar or a pair". */
export function describeKinds(kinds: Kinds): string {
  return (descriptions[kinds] ??= phrases.flatMap(([kind, phrase]) => (kinds & kind ? [phrase] : [])).join(' or '));
}
