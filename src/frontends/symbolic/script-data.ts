/** The assembly that follows an evaluator and makes it one program's: see src/runtime/evaluators/script.h5asm. */
import { signatureOf } from '../../machine/formats/signature.js';
import { hex } from '../../machine/hex.js';
import { quote } from '../../machine/quote.js';
import { normalisePath } from '../../source/paths.js';
import type { SourceFile, Span } from '../../source/source-file.js';
import type { DriveLayout } from './drive-layout.js';

const INDENT = ' '.repeat(8);
const CELLS_PER_LINE = 16;

/** The debug file keeps no more than this of a line on which a form starts. */
const LONGEST_LINE = 1000;

export interface ScriptData {
  readonly file: SourceFile;
  readonly layout: DriveLayout;
  /** Of the user's forms, which are the last in the drive. */
  readonly spans: readonly Span[];
  readonly symbolLimit: number;
}

export function writeScriptData({ file, layout, spans, symbolLimit }: ScriptData): string {
  const tables = layout.tablesAt(layout.pairsEnd);
  const cells = [...layout.pairCellsFrom(layout.start), ...tables.cells];
  const data: string[] = [];
  for (let at = 0; at < cells.length; at += CELLS_PER_LINE) {
    const words = cells.slice(at, at + CELLS_PER_LINE).map((cell) => hex(cell));
    data.push(`.word ${words.join(', ')}`);
  }
  const equates = { STAMP: signatureOf(data), NAMES: tables.names, FORMS: tables.forms, LIMIT: symbolLimit };
  const directives = (lines: readonly string[]): string[] => lines.map((line) => INDENT + line);
  return [
    '',
    '; The program: its constant pairs, its packed forms, the table of its forms, and the names of its symbols',
    ...directives([
      ...Object.entries(equates).map(([name, value]) => `.equ rt.script.${name}, ${hex(value)}`),
      `.reserve 0000, ${hex(symbolLimit - 1, 4)}`,
      '.section rt.script',
      ...placeNotes(file, spans, layout.formCount - spans.length),
      `.section script, drive, keep, at=${hex(layout.start - 1)}`,
    ]),
    'rt.script.stamp: .word rt.script.STAMP',
    ...directives(data),
    '',
  ].join('\n');
}

/**
 * For each file its name, and the number of its first form. For each form its line and column, and the text of the line
 * unless that of the form before is the same.
 */
function placeNotes(main: SourceFile, spans: readonly Span[], firstForm: number): string[] {
  const files = [...new Set([main, ...spans.map(({ file }) => file)])];
  const fileNote = (file: SourceFile, index: number): string =>
    `.note script ${quote(distinctName(file, files))} ${hex(firstForm + index)}`;
  const notes = [fileNote(main, 0)];
  let [fileBefore, lineBefore] = [main, 0];
  for (const [index, { file, start }] of spans.entries()) {
    if (file !== fileBefore) {
      notes.push(fileNote(file, index));
      [fileBefore, lineBefore] = [file, 0];
    }
    const { line, column } = file.position(start);
    const text = line === lineBefore ? undefined : file.line(line).slice(0, LONGEST_LINE);
    lineBefore = line;
    notes.push(`.note form "${line}:${column}"${text === undefined ? '' : ` ${quote(text.replace(/\p{Cs}$/u, ''))}`}`);
  }
  return notes;
}

/** A file's portable name, or if another has the same, as many of the last parts of its path as tell them apart. */
function distinctName(file: SourceFile, files: readonly SourceFile[]): string {
  const partsOf = ({ name }: SourceFile): string[] => normalisePath(name).split('/');
  const lastParts = (each: SourceFile, count: number): string => partsOf(each).slice(-count).join('/');
  const namesakes = files.filter((other) => other.portableName === file.portableName && other.name !== file.name);
  if (namesakes.length === 0) return file.portableName;
  let count = 1;
  while (count < partsOf(file).length && namesakes.some((other) => lastParts(other, count) === lastParts(file, count)))
    count++;
  return lastParts(file, count);
}
