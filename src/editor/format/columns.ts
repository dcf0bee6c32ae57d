/** The columns of a line: its code, and then a comment that may be lined up with its neighbours'. */
import { displayWidth, TAB_STOP } from '../../source/excerpt.js';

/** The column that `text` ends in, if it starts in `column`. */
export function columnAfter(text: string, column = 0): number {
  for (const character of text) column += character === '\t' ? TAB_STOP - (column % TAB_STOP) : displayWidth(character);
  return column;
}

/** A formatted line, in two parts that have yet to be spaced. */
export interface Row {
  readonly left: string;
  readonly right?: string;
  /** The column in which the author had `right`, where that is worth keeping. */
  readonly column?: number;
  /** Where `right` goes unless it is lined up with a neighbour. It stays at least a space from `left`. */
  readonly alone: number;
}

/** A gap this wide before a comment says that the author meant its column. */
const WIDE_GAP = 3;

/** `code` and the comment that starts at `start` in the `written` line, if any. */
export function withComment(code: string, written: string, start: number): Row {
  const right = written.slice(start).trimEnd();
  const column = columnAfter(written.slice(0, start));
  const gap = column - columnAfter(written.slice(0, start).trimEnd());
  return right ? { left: code, right, column, alone: gap < WIDE_GAP ? columnAfter(code) + gap : column } : bare(code);
}

/** A line that has only a comment. It goes to `indentation`, unless it continues the comment at the end of the last. */
export function onlyComment(written: string, indentation: number): Row {
  const column = columnAfter(written.slice(0, written.search(/\S/)));
  return { left: '', right: written.trim(), column, alone: indentation };
}

export function bare(left: string): Row {
  return { left, alone: 0 };
}

/** Joins each row. Neighbours that the author lined up stay so, in a column no lower than `least`. */
export function joinRows(rows: readonly Row[], least = 0): string[] {
  const lines: string[] = [];
  while (lines.length < rows.length) {
    const first = rows[lines.length];
    let end = lines.length + 1;
    if (first.left && first.column !== undefined) while (rows[end]?.column === first.column) end++;
    const group = rows.slice(lines.length, end);
    const wanted = group.length > 1 ? Math.max(first.column!, least) : first.alone;
    const column = group.reduce((most, { left }) => Math.max(most, left ? columnAfter(left) + 1 : 0), wanted);
    for (const { left, right } of group)
      lines.push(right ? left + ' '.repeat(column - columnAfter(left)) + right : left);
  }
  return lines;
}
