/** What keeps an endless or enormous source from taking the machine down. docs/low-level/assembly.md lists them. */
export const limits = {
  /** Of parentheses; of conditionals; of macros, repetitions and includes together. */
  nesting: 256,
  includeDepth: 64,
  operatorsInOperand: 1000,
  /** Not counting strings and the comment, unless substitution made the line. */
  lineLength: 200_000,
  definitionNameLength: 100,
  /** What macros, repetitions, `#d` and repeated includes add, all together. */
  expandedLines: 150_000,
  expandedCharacters: 3_000_000,
  /** In the expanded lines that have expressions to work out. One that was seen before counts a quarter. */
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
