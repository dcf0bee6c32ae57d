/** A program's symbols, numbered as they are met, and the table in which a running program finds their names. */
import { entryOf } from '../algorithms/maps.js';
import { FIRST_SYMBOL, SYMBOL_LIMIT } from '../runtime/layout.js';
import type { Span } from '../source/source-file.js';
import type { Constant } from './core.js';

export const MAX_SYMBOLS = SYMBOL_LIMIT - FIRST_SYMBOL;

const encoder = new TextEncoder();

interface RecordType {
  readonly name: string;
  readonly fields: readonly string[];
}

export class SymbolTable {
  /** Where the first symbol past the limit stands. */
  excess: Span | undefined;
  private readonly symbols = new Map<string | RecordType, Constant & { kind: 'symbol' }>();
  /** The names in UTF-8, in the order of their numbers. */
  private readonly spellings: Uint8Array[] = [];
  private byteCount = 0;

  constructor(readonly capacity = MAX_SYMBOLS) {}

  get names(): string[] {
    return [...this.symbols.values()].map(({ name }) => name);
  }

  get symbolCount(): number {
    return this.symbols.size;
  }

  symbol(name: string, place?: Span): Constant {
    return this.intern(name, name, place);
  }

  /** The tag of a type of record is the word of a symbol that no program can quote, named as its records are opened. */
  tagOf(type: RecordType, place: Span): number {
    return FIRST_SYMBOL + this.intern(type, `<${type.name}`, place).index;
  }

  /** Those that have been given a tag. */
  get recordTypes(): (RecordType & { readonly tag: number })[] {
    return [...this.symbols].flatMap(([key, { index }]) =>
      typeof key === 'string' ? [] : { ...key, tag: FIRST_SYMBOL + index },
    );
  }

  /** Forgets all but the first so many symbols. */
  truncate(count: number): void {
    for (const key of [...this.symbols.keys()].slice(count)) this.symbols.delete(key);
    for (const { length } of this.spellings.splice(count)) this.byteCount -= length;
    this.excess = undefined;
  }

  get nameTableCells(): number {
    return this.symbolCount + 1 + Math.ceil(this.byteCount / 2);
  }

  /** The offset in bytes of each name and of the end of the last, and then the names, low byte first. */
  nameTable(): Uint16Array {
    const cells = new Uint16Array(this.nameTableCells);
    let offset = (cells[0] = 2 * (this.symbolCount + 1));
    this.spellings.forEach((spelling, index) => {
      for (const byte of spelling) {
        cells[offset >> 1] |= offset & 1 ? byte << 8 : byte;
        offset++;
      }
      cells[index + 1] = offset;
    });
    return cells;
  }

  private intern(key: string | RecordType, name: string, place: Span | undefined): Constant & { kind: 'symbol' } {
    return entryOf(this.symbols, key, () => {
      if (this.symbols.size >= this.capacity) this.excess ??= place;
      const spelling = encoder.encode(name);
      this.spellings.push(spelling);
      this.byteCount += spelling.length;
      return { kind: 'symbol', index: this.symbols.size, name };
    });
  }
}
