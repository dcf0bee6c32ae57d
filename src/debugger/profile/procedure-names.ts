/** What a profile calls each procedure, so that no two share a row. */
import type { DebugLocation } from '../../machine/formats/debug-info.js';
import { type ProgramMap, textIn } from '../inspect/program-map.js';

/** The name of every lambda that has none. */
export const ANONYMOUS = 'lambda';

type Position = Pick<DebugLocation, 'line' | 'column'>;

/** Where a procedure stands in the source. */
interface Extent {
  readonly name: string;
  readonly file: number;
  readonly start: Position;
  readonly end: Position;
}

const compare = (a: Position, b: Position): number => a.line - b.line || a.column - b.column;

export class ProcedureNames {
  /** Each comes after those around it. */
  private readonly extents: readonly Extent[];

  constructor(private readonly map: ProgramMap) {
    this.extents = map
      .notes('extent')
      .map((note) => {
        const [, file, line, column, lastLine, lastColumn] = note.operands.map(Number);
        const end = { line: lastLine, column: lastColumn };
        return { name: textIn(note, 0), file: file - 1, start: { line, column }, end };
      })
      .sort((a, b) => compare(a.start, b.start));
  }

  /** For the procedure of the user's that has this name and this location in it. */
  nameAt(name: string, location: DebugLocation): string {
    const around = this.extents.filter(
      ({ file, start, end }) => file === location.file && compare(start, location) <= 0 && compare(location, end) < 0,
    );
    const index = around.findLastIndex((extent) => extent.name === name);
    if (index < 0) return name;
    const own = around[index];
    const namesakes = this.extents.filter((extent) => extent !== own && extent.name === name);
    if (name !== ANONYMOUS && namesakes.length === 0) return name;

    const { line, column } = own.start;
    const outer = around.slice(0, index).findLast((extent) => extent.name !== ANONYMOUS)?.name;
    const sharesLine = namesakes.some(({ file, start }) => file === own.file && start.line === line);
    return `${name} in ${outer ?? this.map.sources.nameOf(own.file)}:${line}${sharesLine ? `:${column}` : ''}`;
  }
}
