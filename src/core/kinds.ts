/** A set of kinds of value, as bits. The bits ascend as the kinds do in the value layout. */
export type Kinds = number;

export const Kind = {
  SCALAR: 1,
  NIL: 2,
  UNBOUND: 4,
  SYMBOL: 8,
  PROCEDURE: 16,
  RECORD: 32,
  VECTOR: 64,
  CONSTANT_VECTOR: 128,
  PAIR: 256,
  /**
   * Any 16 bits, and not a value at all. A word may live in a variable and be passed to a procedure that is only ever
   * called by name; the collector would mistake it for a pointer anywhere else.
   */
  WORD: 512,
} as const;

export const ANY_KIND: Kinds = 2 * Kind.WORD - 1;
export const BOOLEAN: Kinds = Kind.SCALAR | Kind.NIL;
export const ANY_VECTOR: Kinds = Kind.VECTOR | Kind.CONSTANT_VECTOR;
/** What has a head, by which alone its kind is known. */
export const OBJECT: Kinds = Kind.PROCEDURE | Kind.RECORD | ANY_VECTOR;
/** What the collector may move. */
export const TRACED: Kinds = Kind.PROCEDURE | Kind.RECORD | Kind.VECTOR | Kind.PAIR;
/** What `eq?` can be true of. */
export const UNIQUE: Kinds = Kind.SYMBOL | OBJECT;

const phrases: readonly (readonly [Kinds, string])[] = [
  [Kind.SCALAR, 'a scalar'],
  [Kind.NIL, '%'],
  [Kind.UNBOUND, 'not yet defined'],
  [Kind.SYMBOL, 'a symbol'],
  [Kind.PROCEDURE, 'a procedure'],
  [Kind.RECORD, 'a record'],
  [ANY_VECTOR, 'a vector'],
  [Kind.PAIR, 'a pair'],
  [Kind.WORD, 'a word'],
];

const descriptions: string[] = [];

/** As in "a scalar or a pair". */
export function describeKinds(kinds: Kinds): string {
  if (kinds === Kind.CONSTANT_VECTOR) return 'a constant vector';
  return (descriptions[kinds] ??= phrases.flatMap(([kind, phrase]) => (kinds & kind ? [phrase] : [])).join(' or '));
}
