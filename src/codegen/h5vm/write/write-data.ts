/** The cells of the drive, with quoted data and tables, and those of the graphics ROM. */
import { immediate } from '../../../core/constants.js';
import type { Constant, ConstantImage, ConstantPair, ConstantVector, Table } from '../../../core/core.js';
import { hex } from '../../../machine/hex.js';
import { CONSTANT_VECTOR_HEAD, MARK, ObjectCell, RECORD_TAG } from '../../../runtime/layout.js';
import type { Label } from '../../flow/flow.js';
import { INDENT } from './text.js';

const CELLS_PER_LINE = 8;

type Stored = ConstantPair | Table;
/** What has a header in RAM, among `rt.vectors`. */
type Headed = ConstantVector | ConstantImage;

export interface Data {
  readonly lines: readonly string[];
  readonly graphicsLines: readonly string[];
  readonly hasPairs: boolean;
  readonly cells: number;
  /** What the start-up has to put in the cells from `rt.vectors` on, and the names of the vectors that are there. */
  readonly vectorCells: readonly string[];
  readonly equates: readonly string[];
}

/** `firstVector` is how many constant vectors the earlier entries of a session have. */
export function writeData(roots: ReadonlyMap<Stored | Headed, Label>, firstVector: number): Data {
  const { stored, graphics, vectors } = reachedFrom(roots.keys());
  const addresses = new Map<Constant, string>();
  const place = (constants: readonly Stored[], base: string): number =>
    constants.reduce((offset, each) => {
      addresses.set(each, `${base}+${hex(offset)}`);
      return offset + cellsOf(each).length;
    }, 0);
  const cells = place(stored, 'rt.data');
  place(graphics, 'rt.graphics');
  vectors.forEach((each, index) => addresses.set(each, `rt.vectors+${hex((firstVector + index) * ObjectCell.FIELDS)}`));
  const wordFor = (constant: Constant): string => addresses.get(constant) ?? hex(immediate(constant)!);

  const linesOf = (constants: readonly Stored[], base: string): string[] => {
    const lines = constants.length > 0 ? [`${base}:`] : [];
    const words: string[] = [];
    const flush = (): unknown => words.length > 0 && lines.push(`${INDENT}.word ${words.splice(0).join(', ')}`);
    for (const constant of constants) {
      const label = roots.get(constant);
      if (label) flush();
      if (label) lines.push(`${label.name}:`);
      for (const each of cellsOf(constant)) if (words.push(wordFor(each)) === CELLS_PER_LINE) flush();
    }
    flush();
    return lines;
  };
  const lines = linesOf(stored, 'rt.data');
  const lastPair = stored.findLast(({ kind }) => kind === 'pair');
  if (lastPair) {
    lines.push(`${INDENT}.assert ${wordFor(lastPair)}<${hex(MARK)}, "the strings and quoted data are too large"`);
  }
  return {
    lines,
    graphicsLines: linesOf(graphics, 'rt.graphics'),
    hasPairs: lastPair !== undefined,
    cells,
    vectorCells: vectors.flatMap((each) =>
      each.kind === 'image'
        ? [hex(RECORD_TAG | each.tag), hex(ObjectCell.FIELDS), wordFor(each.items)]
        : [hex(CONSTANT_VECTOR_HEAD), hex(ObjectCell.FIELDS + each.items.cells.length), wordFor(each.items)],
    ),
    equates: vectors.flatMap((each) => (roots.has(each) ? `.equ ${roots.get(each)!.name}, ${wordFor(each)}` : [])),
  };
}

/** Only pairs have to lie below the collector's mark, so the tables come after them. */
function reachedFrom(roots: Iterable<Constant>): { stored: Stored[]; graphics: Stored[]; vectors: Headed[] } {
  const reached = new Set<Stored>();
  const vectors = new Set<Headed>();
  const reach = (next: Constant): void => {
    // A list's pairs go one after another, and what its cars need comes later.
    for (; next.kind === 'pair' && !reached.has(next); next = next.cdr) reached.add(next);
    if ('items' in next) vectors.add(next);
    if ('items' in next || next.kind === 'table') reached.add(next.kind === 'table' ? next : next.items);
  };
  for (const root of roots) reach(root);
  for (const each of reached) cellsOf(each).forEach(reach);
  const graphics = [...reached].filter((each) => each.kind === 'table' && each.isGraphics);
  for (const each of graphics) reached.delete(each);
  const stored = [...reached].sort((a, b) => Number(a.kind === 'table') - Number(b.kind === 'table'));
  return { stored, graphics, vectors: [...vectors] };
}

function cellsOf(constant: Stored): readonly Constant[] {
  return constant.kind === 'pair' ? [constant.car, constant.cdr] : constant.cells;
}
