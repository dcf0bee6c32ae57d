/** Gives the sections of one space their addresses: the fixed ones, then the others first fit, then the `rest`. */
import type { Space } from '../machine/formats/object.js';
import { hex } from '../machine/hex.js';
import type { Problem } from '../machine/patch.js';
import type { CellRange } from '../machine/targets.js';
import type { Diagnostics, Note } from '../source/diagnostics.js';
import { alignUp, FreeList, sizeOf, totalSize } from './free-list.js';
import type { Piece } from './program.js';

/** The program's code, RAM or drive, and the sections that go there. */
export interface Region {
  readonly space: Space;
  readonly ranges: readonly CellRange[];
  readonly reserved: readonly CellRange[];
  readonly pieces: Piece[];
}

/** How many of the largest sections an overflow names. */
const CONTRIBUTORS = 5;

const spaceNames: Readonly<Record<Space, string>> = {
  code: 'the code space',
  ram: 'RAM',
  drive: 'the drive',
  graphics: 'the graphics ROM',
};

export function amount(count: number, space: Space): string {
  return `${count} ${space === 'code' ? 'instruction' : 'cell'}${count === 1 ? '' : 's'}`;
}

export function describeRange({ first, last }: CellRange): string {
  return `${hex(first, 4)}-${hex(last, 4)}`;
}

/** What is left once the reserved cells are taken out, and those of `pieces`. */
export function freeListOf({ ranges, reserved }: Region, pieces: readonly Piece[] = []): FreeList {
  const free = new FreeList(ranges);
  for (const range of reserved) free.take(range.first, sizeOf(range));
  for (const { address, size } of pieces) free.take(address, size);
  return free;
}

/** What to say, in place of the largest sections, if a space overflows. */
export interface Advice {
  readonly notes: Note[];
  readonly fix: string;
}

export function place(region: Region, diagnostics: Diagnostics, advise?: () => Advice): void {
  const { space, ranges, pieces } = region;
  const report = ({ module, section }: Piece, problem: Problem): void =>
    diagnostics.add(module.diagnostic('error', section.location, problem));
  const isFixed = ({ section, reason }: Piece): boolean => section.at !== undefined || reason?.kind === 'entry';
  const fixed = pieces.filter(isFixed);
  const [rest, ...surplus] = pieces.filter(({ section }) => section.flags.includes('rest'));
  const floating = pieces.filter((piece) => !isFixed(piece) && !piece.section.flags.includes('rest'));

  for (const piece of fixed) piece.address = piece.section.at ?? ranges[0].first;
  const free = freeListOf(region, fixed);
  // A section with an address may lie in reserved cells, so those that are out of reach are the ones left over.
  const unreserved = freeListOf({ ...region, reserved: [] }, fixed);
  const limit = totalSize(ranges) - (totalSize(unreserved.runs) - totalSize(free.runs));
  const needed = pieces.reduce((sum, { size }) => sum + size, 0);
  if (needed > limit) return reportOverflow(region, needed, limit, diagnostics, [], advise?.());
  checkFixed(fixed, region, report);

  for (const piece of floating) {
    const address = free.firstFit(roomFor(piece), piece.section.align);
    if (address === undefined) return report(piece, noRoom(piece, region, free.runs));
    free.take((piece.address = address), piece.size);
  }

  for (const piece of surplus) {
    const message = `section ${piece.section.name} cannot take the rest of ${spaceNames[space]}, since another does`;
    report(piece, { id: 'duplicate-rest', message, notes: [rest.note(`section ${rest.section.name} is the other`)] });
  }
  if (!rest) return;
  const runs = runsAbove(floating, free, ranges[0], rest.section.align);
  const largest = runs.reduce((best, run) => (sizeOf(run) > sizeOf(best) ? run : best), runs[0]);
  if (!largest || sizeOf(largest) < rest.size) return report(rest, noRoom(rest, region, runs));
  rest.address = largest.first;
  rest.size = sizeOf(largest);
}

/** An empty section takes no cell, but its labels need an address where one could be. */
function roomFor({ size }: Piece): number {
  return Math.max(size, 1);
}

/** The free runs of `range` that lie above all of `pieces` in it. */
function runsAbove(pieces: readonly Piece[], free: FreeList, range: CellRange, align: number): CellRange[] {
  const top = pieces.reduce((most, { address, end }) => (address <= range.last ? Math.max(most, end) : most), 0);
  return free.runs
    .map(({ first, last }) => ({ first: alignUp(first, align), last }))
    .filter(({ first, last }) => top <= first && first <= last && last <= range.last);
}

function checkFixed(
  fixed: readonly Piece[],
  { space, ranges }: Region,
  report: (piece: Piece, problem: Problem) => void,
): void {
  let highest: Piece | undefined;
  for (const piece of fixed.toSorted((a, b) => a.address - b.address)) {
    const { address, end, section } = piece;
    const where = `section ${section.name} at ${extentOf(piece)}`;
    const refuse = (message: string, notes?: Note[]): void => report(piece, { id: 'bad-placement', message, notes });
    if (piece.reason?.kind === 'entry' && address !== ranges[0].first) {
      refuse(`${where} is the entry, which has to be at ${hex(ranges[0].first, 4)}`);
    } else if (!ranges.some(({ first, last }) => first <= address && address + roomFor(piece) <= last + 1)) {
      refuse(`${where} does not lie within ${spaceNames[space]}, which is ${ranges.map(describeRange).join(' and ')}`);
    } else if (address % section.align !== 0) {
      refuse(`${where} is not aligned to ${hex(section.align)}`);
    } else if (highest && address < highest.end && address < end) {
      refuse(`${where} overlaps section ${highest.section.name}`, [
        highest.note(`that one is at ${extentOf(highest)}`),
      ]);
    }
    if (!highest || end > highest.end) highest = piece;
  }
}

function extentOf({ address, end }: Piece): string {
  return describeRange({ first: address, last: Math.max(address, end - 1) });
}

function contributors({ pieces, space }: Region): Note[] {
  return pieces
    .filter(({ size }) => size > 0)
    .sort((a, b) => b.size - a.size)
    .slice(0, CONTRIBUTORS)
    .map(({ size, section, module }) => ({
      message: `${amount(size, space)} in section ${section.name} of ${module.object.name}`,
    }));
}

export function reportOverflow(
  region: Region,
  needed: number,
  limit: number,
  diagnostics: Diagnostics,
  more: Note[] = [],
  advice?: Advice,
): void {
  const { space, ranges } = region;
  const reserved = totalSize(ranges) - limit;
  const sizes = `it needs ${amount(needed, space)}, which is ${needed - limit} over the limit of ${limit}`;
  const notes = [...(advice?.notes ?? contributors(region)), ...more];
  if (reserved > 0) notes.push({ message: `the limit leaves out ${amount(reserved, space)} that are reserved` });
  diagnostics.error(`${space}-overflow`, undefined, `the program does not fit in ${spaceNames[space]}: ${sizes}`, {
    notes,
    fix: advice?.fix,
  });
}

function noRoom(piece: Piece, region: Region, runs: readonly CellRange[]): Problem {
  const { section } = piece;
  const { space } = region;
  const limit = runs.reduce((most, { first, last }) => Math.max(most, last + 1 - alignUp(first, section.align)), 0);
  const needed = roomFor(piece);
  const excess = `${needed - limit} over the limit of ${limit} that the longest free run sets`;
  const sizes = `it needs ${amount(needed, space)} in a row, which is ${excess}`;
  const message = `section ${section.name} does not fit in ${spaceNames[space]}: ${sizes}`;
  return { id: `${space}-overflow`, message, notes: contributors(region) };
}
