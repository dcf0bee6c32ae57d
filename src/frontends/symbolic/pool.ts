/** A program's symbols and lists as constants. Nothing can tell equal lists apart, so each exists once. */
import { type Constant, type ConstantPair, nil } from '../../core/core.js';
import { entryOf } from '../../algorithms/maps.js';
import { FIRST_SYMBOL, SYMBOL_LIMIT } from '../../runtime/layout.js';
import type { Span } from '../../source/source-file.js';

export const MAX_SYMBOLS = SYMBOL_LIMIT - FIRST_SYMBOL;

const encoder = new TextEncoder();

export class Pool {
  /** Where the first symbol past the limit stands. */
  excess: Span | undefined;
  private readonly symbols = new Map<string, Constant>();
  /** The names in UTF-8, in the order of their numbers. */
  private readonly spellings: Uint8Array[] = [];
  private byteCount = 0;
  /** By car, and then by cdr. */
  private readonly pairs = new Map<Constant, Map<Constant, ConstantPair>>();

  get names(): string[] {
    return [...this.symbols.keys()];
  }

  get symbolCount(): number {
    return this.symbols.size;
  }

  symbol(name: string, place?: Span): Constant {
    return entryOf(this.symbols, name, () => {
      if (this.symbols.size >= MAX_SYMBOLS) this.excess ??= place;
      const spelling = encoder.encode(name);
      this.spellings.push(spelling);
      this.byteCount += spelling.length;
      return { kind: 'symbol', index: this.symbols.size };
    });
  }

  list(items: readonly Constant[]): Constant {
    return items.reduceRight((cdr, car) => {
      const withCar = entryOf(this.pairs, car, () => new Map());
      return entryOf(withCar, cdr, () => ({ kind: 'pair', car, cdr }));
    }, nil);
  }

  /** Forgets all but the first so many symbols. */
  truncate(count: number): void {
    for (const name of this.names.slice(count)) this.symbols.delete(name);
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
}
