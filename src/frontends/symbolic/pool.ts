/** A program's symbols and lists as constants. Nothing can tell equal lists apart, so each exists once. */
import { type Constant, type ConstantPair, nil } from '../../core/core.js';
import { entryOf } from '../../core/graph.js';
import { FIRST_SYMBOL, SYMBOL_LIMIT } from '../../runtime/layout.js';
import type { Span } from '../../source/source-file.js';

export const MAX_SYMBOLS = SYMBOL_LIMIT - FIRST_SYMBOL;

export class Pool {
  /** Where the first symbol past the limit stands. */
  excess: Span | undefined;
  private readonly symbols = new Map<string, Constant>();
  private readonly pairs = new Map<Constant, Map<Constant, ConstantPair>>();
  private table: number[] | undefined;

  /** In the order of their numbers. */
  get names(): string[] {
    return [...this.symbols.keys()];
  }

  get symbolCount(): number {
    return this.symbols.size;
  }

  symbol(name: string, place?: Span): Constant {
    return entryOf(this.symbols, name, () => {
      if (this.symbols.size >= MAX_SYMBOLS) this.excess ??= place;
      this.table = undefined;
      return { kind: 'symbol', index: this.symbols.size };
    });
  }

  list(items: readonly Constant[]): Constant {
    return items.reduceRight((cdr, car) => {
      const withCdr = entryOf(this.pairs, cdr, () => new Map());
      return entryOf(withCdr, car, () => ({ kind: 'pair', car, cdr }));
    }, nil);
  }

  /** Forgets all but the first so many symbols. */
  truncate(count: number): void {
    if (count === this.symbols.size) return;
    for (const name of this.names.slice(count)) this.symbols.delete(name);
    this.table = this.excess = undefined;
  }

  /** The offset in bytes of each name and of the end of the last, and then the names in UTF-8, low byte first. */
  nameTable(): readonly number[] {
    if (this.table) return this.table;
    const encoder = new TextEncoder();
    const names = this.names.map((name) => encoder.encode(name));
    const cells = [2 * (names.length + 1)];
    for (const { length } of names) cells.push(cells[cells.length - 1] + length);
    const bytes = names.flatMap((name) => [...name]);
    for (let at = 0; at < bytes.length; at += 2) cells.push(bytes[at] | ((bytes.at(at + 1) ?? 0) << 8));
    return (this.table = cells);
  }
}
