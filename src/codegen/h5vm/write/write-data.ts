/** The drive's cells: quoted data and tables, after a number by which the program knows its own drive. */
import { immediate } from '../../../core/constants.js';
import type { Constant, ConstantPair, Table } from '../../../core/core.js';
import { hex } from '../../../machine/hex.js';
import { MARK } from '../../../runtime/layout.js';
import type { Label } from '../../flow/flow.js';
import { INDENT } from './text.js';

const CELLS_PER_LINE = 8;

export interface Data {
  readonly lines: readonly string[];
  readonly hasPairs: boolean;
}

export function writeData(roots: ReadonlyMap<ConstantPair | Table, Label>): Data {
  const offsets = offsetsOf(roots.keys());
  const wordFor = (constant: Constant): string =>
    constant.kind === 'pair' || constant.kind === 'table'
      ? `rt.data+${hex(offsets.get(constant)!)}`
      : hex(immediate(constant)!);

  const lines: string[] = [];
  const words: string[] = [];
  const flush = (): unknown => words.length > 0 && lines.push(`${INDENT}.word ${words.splice(0).join(', ')}`);
  for (const constant of offsets.keys()) {
    const label = roots.get(constant);
    if (label) flush();
    if (label) lines.push(`${label.name}:`);
    for (const each of cellsOf(constant)) if (words.push(wordFor(each)) === CELLS_PER_LINE) flush();
  }
  flush();
  const lastPair = [...offsets.keys()].findLast(({ kind }) => kind === 'pair');
  const hasPairs = lastPair !== undefined;
  if (hasPairs) {
    lines.push(`${INDENT}.assert ${wordFor(lastPair)}<${hex(MARK)}, "the strings and quoted data are too large"`);
  }
  return { lines: lines.length > 0 ? ['rt.data:', ...lines] : [], hasPairs };
}

/** Only pairs have to lie below the collector's mark, so the tables come after them. */
function offsetsOf(roots: Iterable<Constant>): Map<ConstantPair | Table, number> {
  const reached = new Set<ConstantPair | Table>();
  const reach = (constant: Constant): void => {
    // A list's pairs go one after another, and what its cars need comes later.
    for (let next = constant; (next.kind === 'pair' || next.kind === 'table') && !reached.has(next);) {
      reached.add(next);
      if (next.kind === 'pair') next = next.cdr;
    }
  };
  for (const root of roots) reach(root);
  for (const each of reached) cellsOf(each).forEach(reach);
  const offsets = new Map<ConstantPair | Table, number>();
  let size = 0;
  for (const each of [...reached].sort((a, b) => Number(a.kind === 'table') - Number(b.kind === 'table'))) {
    offsets.set(each, size);
    size += cellsOf(each).length;
  }
  return offsets;
}

function cellsOf(constant: ConstantPair | Table): readonly Constant[] {
  return constant.kind === 'pair' ? [constant.car, constant.cdr] : constant.cells;
}
