/** The solver under value analysis: sets of abstract values, and the inclusions between them. */
import type { Lambda } from '../core.js';
import { ANY_KIND, Kind, type Kinds } from '../kinds.js';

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

/**
 * All the records of one type, or all the vectors that one expression makes. A vector has one set for all its items.
 * So has the summary of the records that have been lost track of, which has no tag.
 */
export interface AbstractObject {
  readonly kind: typeof Kind.RECORD | typeof Kind.VECTOR | typeof Kind.CONSTANT_VECTOR;
  readonly tag?: number;
  readonly fields: readonly ValueSet[];
}

export type Source = AbstractPair | AbstractProcedure | AbstractObject;

/** Past this many sources a set stops telling them apart, which keeps the analysis linear. */
const MOST_SOURCES = 24;

export class ValueSet {
  kinds: Kinds = 0;
  // Most sets have few of these or none, so a list is made for its first item.
  sources?: Source[];
  edges?: { readonly to: ValueSet; readonly filter: Kinds }[];
  watchers?: ((source: Source) => void)[];
  /** How many of the sources have been passed on. */
  passed = 0;
  queued = false;

  /** Nothing ever flows into a set that `isFixed`. */
  constructor(readonly isFixed = false) {}
}

const NONE: readonly never[] = [];

export class ConstraintGraph {
  /** Whatever is stored where the analysis does not follow it, such as a global of the REPL. */
  readonly untracked = new ValueSet();
  readonly anyPair: AbstractPair = { kind: Kind.PAIR, car: new ValueSet(), cdr: new ValueSet() };
  readonly anyProcedure: AbstractProcedure = { kind: Kind.PROCEDURE };
  private readonly summaries = new Map<Kinds, Source>([
    [Kind.PAIR, this.anyPair],
    [Kind.PROCEDURE, this.anyProcedure],
    ...([Kind.RECORD, Kind.VECTOR, Kind.CONSTANT_VECTOR] as const).map(
      (kind) => [kind, { kind, fields: [this.untracked] }] as const,
    ),
  ]);
  private readonly fixedSets: ValueSet[] = [];
  private readonly merged = new Set<Source>();
  private readonly queue: ValueSet[] = [];

  constructor(private readonly loseTrackOf: (lambda: Lambda) => void) {}

  /** The one set of all that is of these kinds, none of which has sources. */
  fixed(kinds: Kinds): ValueSet {
    return (this.fixedSets[kinds] ??= Object.assign(new ValueSet(true), { kinds }));
  }

  addKinds(set: ValueSet, kinds: Kinds): void {
    if (!(kinds & ~set.kinds)) return;
    set.kinds |= kinds;
    if (set.edges) this.enqueue(set);
  }

  /** Adds any value at all of these kinds. */
  addUnknown(set: ValueSet, kinds: Kinds): void {
    this.addKinds(set, kinds);
    for (const [kind, summary] of this.summaries) if (kind & kinds) this.add(set, summary);
  }

  add(set: ValueSet, source: Source): void {
    const sources = (set.sources ??= []);
    if (sources.includes(source)) return;
    const summary = (set === this.untracked || sources.length >= MOST_SOURCES) && this.summaries.get(source.kind)!;
    if (summary && source !== summary) {
      this.merge(source);
      return this.add(set, summary);
    }
    sources.push(source);
    set.kinds |= source.kind;
    this.enqueue(set);
  }

  /** From now on, `to` includes what `from` has of these kinds. */
  connect(from: ValueSet, to: ValueSet, filter: Kinds = ANY_KIND): void {
    if (from.edges) from.edges.push({ to, filter });
    else if (!from.isFixed) from.edges = [{ to, filter }];
    this.addKinds(to, from.kinds & filter);
    if (from.passed > 0) this.pass(from.sources!.slice(0, from.passed), to, filter);
  }

  /** Calls `watcher` once for each source that the set has or gets. */
  watch(set: ValueSet, watcher: (source: Source) => void): void {
    if (set.watchers) set.watchers.push(watcher);
    else if (!set.isFixed) set.watchers = [watcher];
    if (set.passed > 0) set.sources!.slice(0, set.passed).forEach(watcher);
  }

  solve(): void {
    for (const set of this.queue) {
      set.queued = false;
      const fresh = set.sources?.slice(set.passed) ?? NONE;
      const watchers = (fresh.length > 0 && set.watchers?.slice()) || NONE;
      set.passed += fresh.length;
      for (const { to, filter } of set.edges ?? NONE) {
        this.addKinds(to, set.kinds & filter);
        if (fresh.length > 0) this.pass(fresh, to, filter);
      }
      for (const watcher of watchers) fresh.forEach(watcher);
    }
  }

  private pass(sources: readonly Source[], to: ValueSet, filter: Kinds): void {
    for (const source of sources) if (source.kind & filter) this.add(to, source);
  }

  /** Done from the queue, since one merge can lead to the next along a whole list. */
  private merge(source: Source): void {
    if (this.merged.has(source)) return;
    this.merged.add(source);
    const later = new ValueSet();
    this.watch(later, () => {
      if (source.kind === Kind.PROCEDURE) return this.loseTrackOf(source.lambda!);
      if (source.kind === Kind.PAIR) {
        this.connect(source.car, this.anyPair.car);
        return this.connect(source.cdr, this.anyPair.cdr);
      }
      // What is stored through the summary has to show in the object, as well as the other way round.
      for (const field of source.fields) {
        this.connect(field, this.untracked);
        if (source.kind !== Kind.CONSTANT_VECTOR) this.connect(this.untracked, field, ANY_KIND & ~Kind.UNBOUND);
      }
    });
    this.add(later, source);
  }

  private enqueue(set: ValueSet): void {
    if (!set.queued) this.queue.push(set);
    set.queued = true;
  }
}
