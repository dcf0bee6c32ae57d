/** Source, code and memory as lines of text. */
import { Access, accessMap, CELL_COUNT } from '../../emulator/memory-map.js';
import { formatInstruction } from '../../machine/disassemble.js';
import { hex } from '../../machine/hex.js';
import { decodeInstruction } from '../../machine/instructions.js';
import { harmless } from '../../source/excerpt.js';
import type { ProgramMap } from '../inspect/program-map.js';
import type { Subject } from '../inspect/values.js';

const LONGEST_LINE = 200;
const CELLS_PER_ROW = 8;

/** Those of the lines `first` to `last` that are known, with their numbers. */
export function listSource(map: ProgramMap, file: number, first: number, last = first): string[] {
  return [...map.sources.linesOf(file)]
    .filter(([line]) => line >= first && line <= last)
    .sort((a, b) => a[0] - b[0])
    .map(([line, text]) => `${line}\t${text.slice(0, LONGEST_LINE).split('\t').map(harmless).join('\t')}`);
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
