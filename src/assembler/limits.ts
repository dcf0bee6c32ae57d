/** Limits that stop an endless or enormous source. docs/low-level/assembly.md lists them. */
export const limits = {
  /** Of parentheses; of conditionals; of macros, repetitions and includes together. */
  nesting: 256,
  includeDepth: 64,
  operatorsInOperand: 1000,
  /** Characters in a line. Strings and the comment count only in a line that substitution made. */
  lineLength: 200_000,
  definitionNameLength: 100,
  /** What macros, repetitions, `#d` and repeated includes add, all together. */
  expandedLines: 150_000,
  expandedCharacters: 3_000_000,
  /** Tokens in the expanded lines that have expressions. Those of a line seen before count a quarter. */
  expandedTokens: 250_000,
  /** Instructions and drive cells. */
  objectSize: 250_000,
  names: 200_000,
  errors: 2000,
} as const;

/** A count in a message, the same in every locale. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}
