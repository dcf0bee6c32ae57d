/**
 * Decides how each top-level form lies in the drive. As constant pairs it costs no heap, but those must lie below the
 * collector's mark bit. Once that room is taken a form is packed, as the steps by which driver.h5elq builds it.
 */
import { type Constant, type ConstantPair, number, type Table } from '../../core/core.js';

const MAKE_PAIR = number(0);
const END = number(1);

export class Storage {
  /** The constant pairs so far, numbered from 0. */
  readonly pairs = new Map<ConstantPair, number>();

  /** `room` is how many constant pairs there may be in all. */
  store(form: Constant, room: number): Constant {
    const before = this.pairs.size;
    const waiting = [form];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      if (next.kind !== 'pair' || this.pairs.has(next)) continue;
      if (this.pairs.size >= room) {
        this.truncate(before);
        return this.pack(form);
      }
      this.pairs.set(next, this.pairs.size);
      waiting.push(next.car, next.cdr);
    }
    return form;
  }

  truncate(count: number): void {
    if (count < this.pairs.size) for (const pair of [...this.pairs.keys()].slice(count)) this.pairs.delete(pair);
  }

  /** A cdr is built before its car, so what waits on the machine is as little as the form is deep. */
  private pack(form: Constant): Table {
    const cells = [MAKE_PAIR];
    const waiting = [END, form];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      if (next.kind === 'pair' && !this.pairs.has(next)) waiting.push(MAKE_PAIR, next.car, next.cdr);
      else cells.push(next);
    }
    return { kind: 'table', name: 'packed', cells };
  }
}

/** The cells that a stored form takes besides its constant pairs, its place in the table of forms included. */
export function tableCells(stored: Constant): number {
  return 1 + (stored.kind === 'table' ? stored.cells.length : 0);
}
