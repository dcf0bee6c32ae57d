/** The listing: the whole linked program, with addresses, bytes and source side by side. */
import { formatInstruction } from '../machine/disassemble.js';
import { isRom, spaces } from '../machine/formats/object.js';
import { hex } from '../machine/hex.js';
import { instructionAt } from '../machine/patch.js';
import { harmless } from '../source/excerpt.js';
import type { PlacedSymbol } from './debug-info.js';
import type { Linked } from './link.js';
import { describePiece, labelsByPiece } from './map.js';
import { amount } from './place.js';
import type { Piece } from './program.js';

const CONTENTS_WIDTH = 39;
const PLACE_WIDTH = 18;
const CELLS_IN_ROW = 8;
const LONGEST_SOURCE = 160;

export function formatListing({ layout }: Linked): string {
  const labels = labelsByPiece(layout);
  const paragraphs = spaces
    .flatMap((space) => layout.regions[space].pieces)
    .map((piece) => [
      `; ${piece.section.space} section ${describePiece(piece)}`,
      ...listPiece(piece, labels.get(piece) ?? []),
    ]);
  const pooled = [...layout.pool.addresses].map(([value, address]) => row(address, hex(value, 4)));
  if (pooled.length > 0) paragraphs.push(['; constants that share an instruction with a pointer', ...pooled]);
  const { address, instructions } = layout.declaration;
  const declared = instructions.map((each, offset) => row(address + offset, formatInstruction(each, address + offset)));
  if (declared.length > 0) paragraphs.push(['; the declaration of devices, which never runs', ...declared]);
  return paragraphs.map((lines) => `${lines.join('\n')}\n`).join('\n');
}

function row(address: number, contents: string, source = ''): string {
  return `${hex(address, 4)}  ${contents.padEnd(CONTENTS_WIDTH)}  ${source}`.trimEnd();
}

function listPiece(piece: Piece, labels: readonly PlacedSymbol[]): string[] {
  const { address, size, section } = piece;
  const lines: string[] = [];
  const starts = new Set([...section.lines.map((line) => line.address), ...labels.map(({ value }) => value - address)]);
  const longest = { code: 1, drive: CELLS_IN_ROW, graphics: CELLS_IN_ROW, ram: size }[section.space];
  let next = 0;
  const addLabels = (through: number): void => {
    for (; next < labels.length && labels[next].value <= through; next++) lines.push(`${harmless(labels[next].name)}:`);
  };

  let shown = '';
  for (let offset = 0, end = 1; offset < size; offset = end++) {
    while (end < size && end - offset < longest && !starts.has(end)) end++;
    addLabels(address + offset);
    const source = sourceAt(piece, offset);
    lines.push(row(address + offset, contentsOf(piece, offset, end), source === shown ? '' : source));
    shown = source;
  }
  addLabels(piece.end);
  return lines;
}

function contentsOf({ section, words, address }: Piece, offset: number, end: number): string {
  if (section.space === 'ram') return `(${amount(end - offset, 'ram')})`;
  if (isRom(section.space))
    return words
      .slice(offset, end)
      .map((word) => hex(word, 4))
      .join(' ');
  const [head, first, second] = words.slice(3 * offset, 3 * end);
  const bytes = [head, first >> 8, first & 0xff, second >> 8, second & 0xff].map((byte) => hex(byte, 2));
  return `${bytes.join(' ')}  ${formatInstruction(instructionAt(words, offset), address + offset)}`;
}

/** A line of a macro is followed by the line that used the macro. */
function sourceAt(piece: Piece, offset: number): string {
  const location = piece.locationAt(offset);
  if (!location) return '';
  const { files, scopes, generated } = piece.module.object;
  const describe = ({ file, line }: typeof location): string => {
    const text = files[file].lines.get(line) ?? '';
    return `${`${files[file].name}:${line}`.padEnd(PLACE_WIDTH)} ${text.trim().slice(0, LONGEST_SOURCE)}`;
  };
  const use = generated || location.scope === undefined ? undefined : scopes[location.scope].inlinedAt;
  return harmless(describe(location) + (use ? `  <- ${describe(use).replace(/\s+/g, ' ')}` : ''));
}
