import { mangle } from '../../core/routines.js';

/** Hands out the names of the generated assembly: like the source's, and all different. */
export class Labels {
  /** For each name in use, the last number that was tried after it. */
  private readonly taken: Map<string, number>;

  /** The runtime's names begin with `rt.` or `elq_`. */
  constructor(imported: Iterable<string>) {
    this.taken = new Map(['rt', '_ZF', '_CF', '_OU', '_IN', '_ERR', ...imported].map((name) => [name, 1]));
  }

  fresh(name: string): string {
    return this.unique(mangle(name).replace(/^(?=\d|elq_)/, '_'));
  }

  /** A name for a part of what `owner` names. */
  within(owner: string, name: string): string {
    return this.unique(`${owner}.${mangle(name).replace(/_$/, '')}`);
  }

  private unique(base: string): string {
    let name = base;
    while (this.taken.has(name)) {
      const number = this.taken.get(base)! + 1;
      this.taken.set(base, number);
      name = `${base}_${number}`;
    }
    this.taken.set(name, 1);
    return name;
  }
}
