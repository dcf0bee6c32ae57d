/** Any front end's syntax tree as text, for `--emit ast`: a line for each node, with its place and plain fields. */
import { hex } from '../machine/hex.js';
import { SourceFile, type Span } from '../source/source-file.js';

const isNode = (value: unknown): value is object => typeof value === 'object' && value !== null;
const isCells = (value: unknown): value is Uint16Array => value instanceof Uint16Array;
const isSpan = (value: unknown): value is Span => isNode(value) && 'file' in value && value.file instanceof SourceFile;

export function printTree(root: unknown): string {
  const lines: string[] = [];
  const pending: (readonly [label: string, node: unknown, depth: number])[] = [['', root, 0]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [label, node, depth] = next;
    const fields = isNode(node)
      ? Object.entries(node).filter(([, value]) => value !== undefined)
      : [['', node] as const];
    const words = fields.flatMap(([name, value]) => {
      if (isSpan(value)) return Object.values(value.file.position(value.start)).join(':');
      if (isCells(value)) return `(${value.length} cells)`;
      if (isNode(value)) return [];
      return name === 'kind' ? String(value) : typeof value === 'number' ? hex(value) : JSON.stringify(value);
    });
    lines.push(`${'  '.repeat(depth)}${label}${words.join(' ')}`);
    for (const [name, value] of fields.reverse()) {
      const children: unknown[] = Array.isArray(value)
        ? value.toReversed()
        : isNode(value) && !isSpan(value) && !isCells(value)
          ? [value]
          : [];
      for (const child of children) pending.push([`${name}: `, child, depth + 1]);
    }
  }
  return `${lines.join('\n')}\n`;
}
