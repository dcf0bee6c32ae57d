/** Eloquent's quoted data as constants of Core, and the symbols among them. */
import { entryOf } from '../../../algorithms/maps.js';
import { primitive } from '../../../core/builder.js';
import { constantList } from '../../../core/constants.js';
import { type Constant, type Expression, nil, number, type Site, type Table, values } from '../../../core/core.js';
import { MAX_SYMBOLS, type SymbolTable } from '../../../core/symbols.js';
import { hex } from '../../../machine/hex.js';
import { quote } from '../../../machine/quote.js';
import type { Diagnostics } from '../../../source/diagnostics.js';
import type { Span } from '../../../source/source-file.js';
import type { Datum } from '../ast.js';

const NAMES_PER_NOTE = 16;
const IMAGE_TYPE = { name: 'image', fields: [] };

export class Literals {
  private readonly inRom = new Map<Datum, Constant>();
  private readonly cells: Constant[] = [];
  private readonly nameTable: Table = { kind: 'table', name: 'names', cells: this.cells };

  /** `namesCell` is given if the host writes the table of names, and leaves its address in that cell. */
  constructor(
    readonly symbols: SymbolTable,
    private readonly namesCell?: number,
  ) {}

  constant(datum: Datum, place: Span): Constant {
    const all = (items: readonly Datum[]): Constant[] => items.map((item) => this.constant(item, place));
    switch (datum.kind) {
      case 'nil':
        return nil;
      case 'scalar':
        return number(datum.value);
      case 'symbol':
        return this.symbols.symbol(datum.name, place);
      case 'list':
        return constantList(all(datum.items), this.constant(datum.tail, place));
      case 'vector':
        return { kind: 'vector', items: { kind: 'table', name: 'items', cells: all(datum.items) } };
      case 'row':
      case 'image':
        return entryOf(this.inRom, datum, () => {
          const items: Table = {
            kind: 'table',
            name: datum.kind,
            cells: Array.from(datum.cells, number),
            isGraphics: true,
          };
          return datum.kind === 'row' ? { kind: 'vector', items } : { kind: 'image', tag: this.imageTag(place), items };
        });
    }
  }

  /** An image is a record without fields, of a type that no program can name. */
  imageTag(place: Span): number {
    return this.symbols.tagOf(IMAGE_TYPE, place);
  }

  /** The address of the table of names. */
  names(site: Site): Expression {
    const { namesCell, nameTable } = this;
    return namesCell === undefined ? values(site, nameTable) : primitive(site, 'peek', number(namesCell));
  }

  /** Fills in that table, once every symbol has been met. */
  finish(): void {
    if (this.namesCell === undefined) for (const cell of this.symbols.nameTable()) this.cells.push(number(cell));
  }
}

/** Says whether they fit, and reports it if not. */
export function checkSymbolsFit({ excess, capacity }: SymbolTable, diagnostics: Diagnostics): boolean {
  if (!excess) return true;
  const message = `this is over the limit of ${capacity} different symbols, of which each type of record is one`;
  const fix = capacity < MAX_SYMBOLS ? `a smaller --user-ram leaves room for more, up to ${MAX_SYMBOLS}` : undefined;
  diagnostics.error('too-many-symbols', excess, message, { fix });
  return false;
}

/** The debugger's notes of the names: each has the number of a symbol, and the names from that one on. Records have their fields. */
export function notesOn({ names, recordTypes }: SymbolTable): string[] {
  const records = recordTypes.map(({ name, fields }) => `record ${[name, ...fields].map(quote).join(' ')}`);
  const symbols = Array.from({ length: Math.ceil(names.length / NAMES_PER_NOTE) }, (_, index) => {
    const first = index * NAMES_PER_NOTE;
    return `symbols ${hex(first)} ${names
      .slice(first, first + NAMES_PER_NOTE)
      .map(quote)
      .join(' ')}`;
  });
  return [...symbols, ...records];
}
