/** The drive's cells: quoted data and tables, after a number by which the program knows its own drive. */
import { immediate } from '../../../core/constants.js';
import type { Constant, ConstantPair, ConstantVector, Table } from '../../../core/core.js';
import { hex } from '../../../machine/hex.js';
import { CONSTANT_VECTOR_HEAD, MARK, ObjectCell } from '../../../runtime/layout.js';
import type { Label } from '../../flow/flow.js';
import { INDENT } from './text.js';

const CELLS_PER_LINE = 8;

type Stored = ConstantPair | Table;

export interface Data {
  readonly lines: readonly string[];
  readonly hasPairs: boolean;
  readonly cells: number;
  /** What the start-up has to put in the cells from `rt.vectors` on, and the names of the vectors that are there. */
  readonly vectorCells: readonly string[];
  readonly equates: readonly string[];
}

/** `firstVector` is how many constant vectors the earlier entries of a session have. */
export function writeData(roots: ReadonlyMap<Stored | ConstantVector, Label>, firstVector: number): Data {
  const { stored, vectors } = reachedFrom(roots.keys());
  const addresses = new Map<Constant, string>();
  let cells = 0;
  for (const each of stored) {
    addresses.set(each, `rt.data+${hex(cells)}`);
    cells += cellsOf(each).length;
  }
  vectors.forEach((each, index) => addresses.set(each, `rt.vectors+${hex((firstVector + index) * ObjectCell.FIELDS)}`));
  const wordFor = (constant: Constant): string => addresses.get(constant) ?? hex(immediate(constant)!);

  const lines: string[] = [];
  const words: string[] = [];
  const flush = (): unknown => words.length > 0 && lines.push(`${INDENT}.word ${words.splice(0).join(', ')}`);
  for (const constant of stored) {
    const label = roots.get(constant);
    if (label) flush();
    if (label) lines.push(`${label.name}:`);
    for (const each of cellsOf(constant)) if (words.push(wordFor(each)) === CELLS_PER_LINE) flush();
  }
  flush();
  const lastPair = stored.findLast(({ kind }) => kind === 'pair');
  if (lastPair) {
    lines.push(`${INDENT}.assert ${wordFor(lastPair)}<${hex(MARK)}, "the strings and quoted data are too large"`);
  }
  return {
    lines: stored.length > 0 ? ['rt.data:', ...lines] : [],
    hasPairs: lastPair !== undefined,
    cells,
    vectorCells: vectors.flatMap(({ items }) => [
      hex(CONSTANT_VECTOR_HEAD),
      hex(ObjectCell.FIELDS + items.cells.length),
      wordFor(items),
    ]),
    equates: vectors.flatMap((each) => (roots.has(each) ? `.equ ${roots.get(each)!.name}, ${wordFor(each)}` : [])),
  };
}

/** Only pairs have to lie below the collector's mark, so the tables come after them. */
function reachedFrom(roots: Iterable<Constant>): { stored: Stored[]; vectors: ConstantVector[] } {
  const reached = new Set<Stored>();
  const vectors = new Set<ConstantVector>();
  const reach = (next: Constant): void => {
    // A list's pairs go one after another, and what its cars need comes later.
    for (; next.kind === 'pair' && !reached.has(next); next = next.cdr) reached.add(next);
    if (next.kind === 'vector') vectors.add(next);
    if (next.kind === 'vector' || next.kind === 'table') reached.add(next.kind === 'table' ? next : next.items);
  };
  for (const root of roots) reach(root);
  for (const each of reached) cellsOf(each).forEach(reach);
  const stored = [...reached].sort((a, b) => Number(a.kind === 'table') - Number(b.kind === 'table'));
  return { stored, vectors: [...vectors] };
}

function cellsOf(constant: Stored): readonly Constant[] {
  return constant.kind === 'pair' ? [constant.car, constant.cdr] : constant.cells;
}
