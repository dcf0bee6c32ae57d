/**
 * Lays out a program's forms in the drive, for a file and for the REPL alike. As constant pairs a form costs no heap,
 * but those must lie below the collector's mark bit. A form that is not all constant pairs is packed, as tokens from
 * which driver.h5elq builds the rest. The packed forms and the tables of names and forms lie anywhere after the pairs.
 */
import { immediate } from '../../core/constants.js';
import { type Constant, type ConstantPair, number } from '../../core/core.js';
import { MARK, PAIR_CELLS } from '../../runtime/layout.js';
import type { Pool } from './pool.js';

const OPEN = number(0);
const CLOSE = number(1);

export interface FormData {
  readonly whole: Constant;
  /** The parts that are worth their constant pairs, since they may be in use after the form has been evaluated. */
  readonly lasting: readonly Constant[];
}

export interface Tables {
  readonly cells: readonly number[];
  /** The addresses of two of them. */
  readonly names: number;
  readonly forms: number;
}

export class DriveLayout {
  /** The address of each constant pair, in ascending order. */
  private readonly pairs = new Map<ConstantPair, number>();
  /** Each is a word, or the words of a packed form. */
  private readonly forms: (number | readonly number[])[] = [];
  private packedCells = 0;

  /** It has the cells from `start` up to, but without, `end`. */
  constructor(
    private readonly pool: Pool,
    readonly start: number,
    private readonly end: number,
  ) {}

  get formCount(): number {
    return this.forms.length;
  }

  get pairsEnd(): number {
    return this.start + PAIR_CELLS * this.pairs.size;
  }

  /** The highest address at which the tables could start. */
  get tablesStart(): number {
    return this.end - this.pool.nameTableCells - 1 - this.forms.length - this.packedCells;
  }

  get isOverfull(): boolean {
    return this.tablesStart < this.pairsEnd;
  }

  /** Adds a form. The caller must check `isOverfull` afterwards. */
  add({ whole, lasting }: FormData): void {
    for (const part of lasting) this.placePairs(part);
    const stored = whole.kind === 'pair' && !this.pairs.has(whole) ? this.pack(whole) : this.wordOf(whole);
    this.forms.push(stored);
    if (typeof stored !== 'number') this.packedCells += stored.length;
  }

  dropLastForm(): void {
    const stored = this.forms.pop();
    if (typeof stored === 'object') this.packedCells -= stored.length;
  }

  dropPairsFrom(address: number): void {
    if (address < this.pairsEnd) for (const [pair, at] of this.pairs) if (at >= address) this.pairs.delete(pair);
  }

  pairCellsFrom(address: number): number[] {
    const cells: number[] = [];
    for (const [{ car, cdr }, at] of this.pairs) if (at >= address) cells.push(this.wordOf(car), this.wordOf(cdr));
    return cells;
  }

  tablesAt(address: number): Tables {
    const cells: number[] = [];
    const place = (words: Iterable<number>): number => {
      const at = address + cells.length;
      for (const word of words) cells.push(word);
      return at;
    };
    const entries = this.forms.map((stored) => (typeof stored === 'number' ? stored : place(stored)));
    return { cells, forms: place([entries.length, ...entries]), names: place(this.pool.nameTable()) };
  }

  /** Places all of a constant's pairs, or none. */
  private placePairs(constant: Constant): void {
    const [before, limit] = [this.pairsEnd, Math.min(MARK, this.tablesStart - 1)];
    const waiting = [constant];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      if (next.kind !== 'pair' || this.pairs.has(next)) continue;
      if (this.pairsEnd + PAIR_CELLS > limit) return this.dropPairsFrom(before);
      this.pairs.set(next, this.pairsEnd);
      waiting.push(next.car, next.cdr);
    }
  }

  private pack(form: Constant): number[] {
    const words: number[] = [];
    const waiting = [form];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      if (next.kind !== 'pair' || this.pairs.has(next)) {
        words.push(this.wordOf(next));
        continue;
      }
      const parts = [OPEN];
      for (let rest: Constant = next; rest.kind === 'pair'; rest = rest.cdr) parts.push(rest.car);
      waiting.push(CLOSE);
      for (const part of parts.reverse()) waiting.push(part);
    }
    return words;
  }

  private wordOf(constant: Constant): number {
    return constant.kind === 'pair' ? this.pairs.get(constant)! : immediate(constant)!;
  }
}
