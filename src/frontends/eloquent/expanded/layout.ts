/** Lays nested lists of words out in lines. */

export type Tree = string | List;

export interface List {
  readonly open: string;
  readonly items: readonly Tree[];
  /** How many items after the head stay on its line, when the rest are indented as a body. A call has none. */
  readonly header?: number;
  /** On one line. */
  readonly width: number;
}

const LINE = 100;
/** Deeper lists are indented no further. */
const MOST_INDENT = 60;

const widthOf = (tree: Tree): number => (typeof tree === 'string' ? tree.length : tree.width);

export function list(items: readonly Tree[], header?: number, open = '('): List {
  return { open, items, header, width: items.reduce((sum, item) => sum + widthOf(item) + 1, open.length) };
}

export function layOut(root: Tree): string {
  let text = '';
  let column = 0;
  /** A number is a line break, and the indentation after it. */
  const waiting: (Tree | number)[] = [root];
  for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
    if (typeof next === 'object') {
      const { open, items, header, width } = next;
      const [head = ''] = items;
      const isAligned = header === undefined && typeof head === 'string' && open === '(' && /^[a-z?]/.test(head);
      const indent = column + (isAligned ? head.length + 2 : header === undefined ? open.length : 2);
      const onFirstLine = column + width <= LINE ? Infinity : (header ?? (isAligned ? 1 : 0));
      waiting.push(')');
      for (let at = items.length - 1; at > 0; at--)
        waiting.push(items[at], at <= onFirstLine ? ' ' : Math.min(indent, MOST_INDENT));
      waiting.push(head, open);
    } else {
      text += typeof next === 'number' ? `\n${' '.repeat(next)}` : next;
      column = typeof next === 'number' ? next : column + next.length;
    }
  }
  return text;
}
