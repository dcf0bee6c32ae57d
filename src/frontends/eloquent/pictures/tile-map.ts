/** Reads the CSV that Tiled exports, also after a spreadsheet has saved it again. */
import type { Diagnostics, Note } from '../../../source/diagnostics.js';
import type { SourceFile, Span } from '../../../source/source-file.js';
import libraries from './libraries.cjs';

export const NO_TILE = 0xff;
/** Tiled marks a flipped or turned tile in the top four of its 32 bits. */
const LEAST_FLIPPED = 0x10000000;

export interface MapCell {
  readonly tile: number;
  readonly span: Span;
}

interface Field {
  readonly text: string;
  readonly span: Span;
}

/** Gives the rows, or reports the first fault, with `notes`. */
export function readTileMap(
  file: SourceFile,
  notes: readonly Note[],
  diagnostics: Diagnostics,
): MapCell[][] | undefined {
  const refuse = (span: Span, message: string, fix?: string): undefined =>
    void diagnostics.error('bad-map', span, message, { fix, notes });
  const delimiter = /[,;\t]/.exec(file.text)?.[0] ?? ',';
  const rows: MapCell[][] = [];
  for (const line of file.text.matchAll(/[^\r\n]+/g)) {
    const fields = fieldsOf(line, delimiter, file);
    // Excel may start a file with a line that names its delimiter.
    if (fields.length === 0 || (line.index === 0 && /^sep=.$/.test(line[0]))) continue;
    for (const { text, span } of fields) {
      const fault = faultOf(text);
      if (fault) return refuse(span, ...fault);
    }
    const width = rows.at(0)?.length ?? fields.length;
    if (fields.length !== width) {
      const message = `this row has ${fields.length} tile${fields.length === 1 ? '' : 's'}, but the first has ${width}`;
      return refuse((fields.at(width) ?? fields.at(-1)!).span, message, 'make all rows as long, with -1 for no tile');
    }
    rows.push(fields.map(({ text, span }) => ({ tile: Number(text) & NO_TILE, span })));
  }
  return rows.length > 0 ? rows : refuse(file.span(0, 0), 'the map has no rows');
}

/** Without the empty ones at the end of the line. */
function fieldsOf(line: RegExpExecArray, delimiter: string, file: SourceFile): Field[] {
  const [texts = []] = libraries.csv().parse<string[]>(line[0], { delimiter }).data;
  let from = 0;
  const fields = texts.map((written) => {
    const text = written.trim();
    const start = Math.max(from, line[0].indexOf(text, from));
    from = line[0].indexOf(delimiter, start + text.length) + 1 || line[0].length;
    return { text, span: file.span(line.index + start, line.index + start + text.length) };
  });
  return fields.slice(0, fields.findLastIndex(({ text }) => text !== '') + 1);
}

function faultOf(text: string): [message: string, fix: string] | undefined {
  if (text === '') return ['a tile number is missing here', 'write -1 for no tile'];
  const tile = /^[-+\d.e]+$/i.test(text) ? Number(text) : NaN;
  if (!Number.isInteger(tile)) return [`'${text}' is not a tile number`, 'export the map from Tiled as CSV'];
  if (tile >= -1 && tile < NO_TILE) return undefined;
  return Math.abs(tile) >= LEAST_FLIPPED
    ? ['this tile is flipped or turned, which a map cannot show', 'add the flipped tile to the sheet, and use that']
    : [`a tile number is from 0 to ${NO_TILE - 1}, not ${text}`, 'write -1 for no tile'];
}
