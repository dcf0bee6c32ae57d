/** The map: where each section went and why, what is free, and what was dropped. */
import { type Space, spaces } from '../machine/formats/object.js';
import { hex } from '../machine/hex.js';
import { harmless } from '../source/excerpt.js';
import { baseName } from '../source/paths.js';
import { type PlacedSymbol, placedSymbols } from './debug-info.js';
import { sizeOf, totalSize } from './free-list.js';
import type { Layout, Linked } from './link.js';
import { amount, describeRange, freeListOf } from './place.js';
import type { Piece } from './program.js';
import { describeUsage } from './usage.js';

const headings: Readonly<Record<Space, string>> = {
  code: 'Code',
  ram: 'RAM',
  drive: 'Drive',
  graphics: 'Graphics ROM',
};

/** Names a section and its object. The folder is left out, so that a map is the same wherever it is built. */
export function describePiece({ section, module }: Piece): string {
  return harmless(`${section.name} (${baseName(module.object.name)})`);
}

/** The labels of each piece, in order of address. */
export function labelsByPiece({ modules, resolver }: Layout): Map<Piece, PlacedSymbol[]> {
  const labels = new Map(modules.flatMap(({ pieces }) => pieces.map((piece): [Piece, PlacedSymbol[]] => [piece, []])));
  const symbols = modules.flatMap((module) => placedSymbols(module, resolver)).sort((a, b) => a.value - b.value);
  for (const symbol of symbols) if (symbol.piece) labels.get(symbol.piece)?.push(symbol);
  return labels;
}

export function formatMap({ layout, debug }: Linked): string {
  const labels = labelsByPiece(layout);
  const dropped = layout.modules.flatMap(({ pieces }) => pieces).filter(({ reason, size }) => !reason && size > 0);
  const paragraphs = [
    [`Target ${debug.target}. Addresses are hexadecimal, and sizes decimal.`],
    ...spaces
      .filter((space) => space !== 'graphics' || layout.regions.graphics.pieces.length > 0)
      .map((space) => describeSpace(space, layout, labels)),
    [
      dropped.length > 0 ? 'Dropped, since nothing refers to them' : 'No section was dropped',
      ...dropped.map((piece) => `  ${describePiece(piece)}: ${amount(piece.size, piece.section.space)}`),
    ],
  ];
  return paragraphs.map((lines) => `${lines.join('\n')}\n`).join('\n');
}

function describeSpace(space: Space, layout: Layout, labels: ReadonlyMap<Piece, readonly PlacedSymbol[]>): string[] {
  const region = layout.regions[space];
  const rows: { readonly first: number; readonly lines: readonly string[] }[] = [];
  const addRow = (first: number, size: number, what: string, symbols: readonly PlacedSymbol[] = []): void => {
    const extent = size > 0 ? describeRange({ first, last: first + size - 1 }) : hex(first, 4).padEnd(9);
    const below = symbols.map(({ value, name }) => `${' '.repeat(22)}${hex(value, 4)}  ${harmless(name)}`);
    rows.push({ first, lines: [`  ${extent} ${String(size).padStart(6)}  ${what}`, ...below] });
  };

  const free = freeListOf(region, region.pieces);
  let used = 0;
  for (const piece of region.pieces) {
    const own = labels.get(piece) ?? [];
    addRow(piece.address, piece.size, `${describePiece(piece)}: ${explain(piece, own, layout)}`, own);
    used += piece.size;
  }
  const { start, addresses } = layout.pool;
  if (space === 'drive' && addresses.size > 0) {
    addRow(start, addresses.size, 'constants that share an instruction with a pointer');
    free.take(start, addresses.size);
    used += addresses.size;
  }
  const { address, instructions } = layout.declaration;
  if (space === 'code' && instructions.length > 0) {
    addRow(address, instructions.length, 'the declaration of devices');
    free.take(address, instructions.length);
    used += instructions.length;
  }
  for (const { first, last } of region.reserved) {
    for (const range of region.ranges) {
      const common = { first: Math.max(first, range.first), last: Math.min(last, range.last) };
      if (sizeOf(common) > 0) addRow(common.first, sizeOf(common), 'reserved');
    }
  }
  for (const run of free.runs) addRow(run.first, sizeOf(run), 'free');

  const capacity = amount(totalSize(region.ranges), space);
  const heading = `${headings[space]}: ${used} of ${capacity} used, ${totalSize(free.runs)} free`;
  return [heading, ...rows.sort((a, b) => a.first - b.first).flatMap(({ lines }) => lines)];
}

function explain({ reason }: Piece, labels: readonly PlacedSymbol[], { resolver }: Layout): string {
  if (reason?.kind !== 'reference') return reason?.kind === 'entry' ? 'the entry' : 'always kept';
  const address = resolver.valueOf(reason.term);
  const label = labels.find(({ value }) => value === address);
  return `${describePiece(reason.from)} refers to ${harmless(label?.name ?? 'it')}`;
}

/** For `--stats`. */
export function formatUsage({ layout, drive }: Linked): string {
  const pooled = drive.length - layout.regions.drive.pieces.reduce((sum, { size }) => sum + size, 0);
  return `${describeUsage(layout.regions, layout.modules, pooled, layout.declaration.instructions.length).join('\n')}\n`;
}
