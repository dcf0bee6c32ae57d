/** Lisp's indentation, from the lists that are open where a line starts. */

export interface OpenList {
  readonly outer: OpenList | undefined;
  readonly column: number;
  /** The indentation of the line that it opens on. */
  readonly margin: number;
  /** Its first item. */
  readonly head?: string;
  /** Where its second item stands, or `null` if that is on a later line. */
  readonly operandColumn?: number | null;
}

export interface Item {
  readonly text: string;
  readonly column: number;
  readonly margin: number;
}

export const INDENT = 2;

/** Their bodies hang from the margin, so that `(define name (lambda (x)` leaves room. */
const PROCEDURES = new Set(['lambda', 'lam', 'macro']);
const BLOCKS = /^(?:def.*|assign|label|fun|fn|while|else|let\*?|when|unless|case|syntax-rules)$/;

/** The lists that are open after `item`. */
export function advance(list: OpenList | undefined, { text, column, margin }: Item): OpenList | undefined {
  if (text === ')') return list?.outer;
  if (list && list.head === undefined) list = { ...list, head: text };
  else if (list && list.operandColumn === undefined) list = { ...list, operandColumn: column > margin ? column : null };
  return text === '(' ? { outer: list, column, margin } : list;
}

export function indentationIn(list: OpenList | undefined): number {
  if (!list) return 0;
  const { head = '(', column, margin, operandColumn } = list;
  if (PROCEDURES.has(head)) return margin + INDENT;
  if (!/^[^(\dA-F'"]/.test(head)) return column + 1;
  return BLOCKS.test(head) ? column + INDENT : (operandColumn ?? column + INDENT);
}
