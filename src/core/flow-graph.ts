/** The solver under flow analysis: sets of abstract values, and the inclusions between them. */
import type { Lambda } from './core.js';
import { ANY_KIND, Kind, type Kinds } from './kinds.js';

/** All the pairs that one expression makes. */
export interface AbstractPair {
  readonly kind: typeof Kind.PAIR;
  readonly car: ValueSet;
  readonly cdr: ValueSet;
}

/** All the procedures that one lambda makes, or without a lambda, all those that have been lost track of. */
export interface AbstractProcedure {
  readonly kind: typeof Kind.PROCEDURE;
  readonly lambda?: Lambda;
}

export type Source = AbstractPair | AbstractProcedure;

/** Past this many sources a set stops telling them apart, which keeps the analysis linear. */
const MOST_SOURCES = 24;

export class ValueSet {
  kinds: Kinds = 0;
  readonly sources: Source[] = [];
  readonly edges: { readonly to: ValueSet; readonly filter: Kinds }[] = [];
  readonly watchers: ((source: Source) => void)[] = [];
  /** How many of the sources have been passed on. */
  passed = 0;
  queued = false;

  constructor(readonly capacity = MOST_SOURCES) {}
}

export class FlowGraph {
  /** Whatever is stored where the analysis does not follow it, such as a record's field. */
  readonly untracked = new ValueSet(0);
  readonly anyPair: AbstractPair = { kind: Kind.PAIR, car: new ValueSet(), cdr: new ValueSet() };
  readonly anyProcedure: AbstractProcedure = { kind: Kind.PROCEDURE };
  private readonly merged = new Set<Source>();
  private readonly queue: ValueSet[] = [];

  constructor(private readonly loseTrackOf: (lambda: Lambda) => void) {}

  addKinds(set: ValueSet, kinds: Kinds): void {
    if (!(kinds & ~set.kinds)) return;
    set.kinds |= kinds;
    this.enqueue(set);
  }

  add(set: ValueSet, source: Source): void {
    if (set.sources.includes(source)) return;
    const summary = source.kind === Kind.PAIR ? this.anyPair : this.anyProcedure;
    if (set.sources.length >= set.capacity && source !== summary) {
      this.merge(source);
      return this.add(set, summary);
    }
    set.sources.push(source);
    set.kinds |= source.kind;
    this.enqueue(set);
  }

  /** From now on, `to` includes what `from` has of these kinds. */
  connect(from: ValueSet, to: ValueSet, filter: Kinds = ANY_KIND): void {
    from.edges.push({ to, filter });
    this.pass(from, to, filter, 0, from.passed);
  }

  /** Calls `watcher` once for each source that the set has or gets. */
  watch(set: ValueSet, watcher: (source: Source) => void): void {
    set.watchers.push(watcher);
    set.sources.slice(0, set.passed).forEach(watcher);
  }

  solve(): void {
    for (const set of this.queue) {
      set.queued = false;
      const [first, end] = [set.passed, set.sources.length];
      const watchers = first < end ? set.watchers.length : 0;
      set.passed = end;
      for (const { to, filter } of set.edges) this.pass(set, to, filter, first, end);
      for (let watcher = 0; watcher < watchers; watcher++) {
        for (let index = first; index < end; index++) set.watchers[watcher](set.sources[index]);
      }
    }
  }

  private pass(from: ValueSet, to: ValueSet, filter: Kinds, first: number, end: number): void {
    this.addKinds(to, from.kinds & filter);
    for (let index = first; index < end; index++) {
      if (from.sources[index].kind & filter) this.add(to, from.sources[index]);
    }
  }

  /** Done from the queue, since one merge can lead to the next along a whole list. */
  private merge(source: Source): void {
    if (this.merged.has(source)) return;
    this.merged.add(source);
    const later = new ValueSet();
    this.watch(later, () => {
      if (source.kind === Kind.PROCEDURE) return this.loseTrackOf(source.lambda!);
      this.connect(source.car, this.anyPair.car);
      this.connect(source.cdr, this.anyPair.cdr);
    });
    this.add(later, source);
  }

  private enqueue(set: ValueSet): void {
    if (!set.queued) this.queue.push(set);
    set.queued = true;
  }
}
