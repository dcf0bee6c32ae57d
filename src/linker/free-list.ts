import type { CellRange } from '../machine/targets.js';

export function sizeOf({ first, last }: CellRange): number {
  return last - first + 1;
}

export function totalSize(ranges: readonly CellRange[]): number {
  return ranges.reduce((sum, range) => sum + sizeOf(range), 0);
}

export function alignUp(address: number, align: number): number {
  return Math.ceil(address / align) * align;
}

/** The addresses of one space that are still free. */
export class FreeList {
  /** The free runs, in ascending order. None is empty. */
  readonly runs: CellRange[];

  constructor(ranges: readonly CellRange[]) {
    this.runs = ranges.filter((range) => sizeOf(range) > 0);
  }

  /** The lowest address where there is room. */
  firstFit(size: number, align: number): number | undefined {
    const run = this.runs.find(({ first, last }) => alignUp(first, align) + size <= last + 1);
    return run && alignUp(run.first, align);
  }

  take(first: number, size: number): void {
    const { runs } = this;
    const last = first + size - 1;
    const from = runs.findIndex((run) => run.last >= first);
    if (size === 0 || from < 0) return;
    let to = from;
    while (to < runs.length && runs[to].first <= last) to++;
    if (to === from) return;
    const ends = [
      { first: runs[from].first, last: first - 1 },
      { first: last + 1, last: runs[to - 1].last },
    ];
    runs.splice(from, to - from, ...ends.filter((end) => sizeOf(end) > 0));
  }
}
