/** Source, code and memory as lines of text. */
import { Access, accessMap, CELL_COUNT } from '../emulator/memory-map.js';
import { formatInstruction } from '../machine/disassemble.js';
import { hex } from '../machine/hex.js';
import { decodeInstruction } from '../machine/instructions.js';
import { harmless } from '../source/excerpt.js';
import type { SourceFile } from '../source/source-file.js';
import type { ProgramMap } from './program-map.js';
import type { Subject } from './values.js';

const LONGEST_LINE = 200;
const CELLS_PER_ROW = 8;

/** The text of the sources. The debug file has the lines that gave code, and the files themselves have the rest. */
export class Sources {
  private readonly texts = new Map<number, ReadonlyMap<number, string>>();

  constructor(
    private readonly map: ProgramMap,
    private readonly read: (name: string) => SourceFile | undefined,
  ) {}

  /** Those of the lines `first` to `last` that are known, with their numbers. */
  lines(file: number, first: number, last = first): string[] {
    return [...this.textOf(file)]
      .filter(([line]) => line >= first && line <= last)
      .sort((a, b) => a[0] - b[0])
      .map(([line, text]) => `${line}\t${text.slice(0, LONGEST_LINE).split('\t').map(harmless).join('\t')}`);
  }

  private textOf(file: number): ReadonlyMap<number, string> {
    const known = this.texts.get(file);
    if (known) return known;
    const { name, lines, bundled } = this.map.debug.files[file];
    const current = bundled ? [] : (this.read(name)?.text.replace(/\n$/, '').split('\n') ?? []);
    // A file that has been edited since the build would mislead.
    const isUnchanged = [...lines].every(([line, text]) => current[line - 1]?.startsWith(text));
    const text = isUnchanged ? new Map(current.map((line, index) => [index + 1, line])) : lines;
    this.texts.set(file, text);
    return text;
  }
}

/** The instructions from `start` up to `end`, with the next to run marked. */
export function listCode({ engine, map }: Subject, start: number, end: number): string[] {
  return Array.from({ length: Math.max(0, end - start) }, (_, offset) => {
    const address = start + offset;
    const instruction = formatInstruction(decodeInstruction(engine.code, address), address, map.names);
    return harmless(`${address === engine.counter ? '=>' : '  '} ${map.describeAddress(address)}:  ${instruction}`);
  });
}

/** Looks at cells without touching a device. An unmapped one shows as dashes. */
export function listCells(
  { engine }: Subject,
  start: number,
  count: number,
  show: (value: number) => string,
): string[] {
  const access = accessMap(engine.target);
  const end = Math.min(start + count, CELL_COUNT);
  const rows: string[] = [];
  for (let first = start; first < end; first += CELLS_PER_ROW) {
    const values = [...engine.cells.subarray(first, Math.min(first + CELLS_PER_ROW, end))];
    const texts = values.map((value, index) => (access[first + index] & Access.READ ? show(value) : '----'));
    rows.push(`${hex(first, 4)}:  ${texts.join(' ')}`);
  }
  return rows;
}
