/** The shape of a graph of blocks: order, dominators, loops, and how often each block may run. */
import { commonDominator, depthFirst, dominators, reversePostorder, type Successors } from '../core/graph.js';
import { type Block, type Exit, type Procedure, successors } from './flow.js';

export interface Loop<B> {
  readonly header: B;
  /** The blocks that go back to the header. */
  readonly latches: readonly B[];
  parent?: Loop<B>;
  depth: number;
}

/** How many times a loop is taken to run. */
export const LOOP_WEIGHT = 8;
const DEEPEST_WEIGHED = 8;

export class Graph<B> {
  /** What the entry reaches, in reverse postorder. */
  readonly blocks: readonly B[];
  private readonly positions = new Map<B, number>();
  private readonly incoming: B[][];
  private tree?: { readonly parents: number[]; readonly children: B[][]; readonly spans: [number, number][] };
  private nesting?: { readonly loops: Loop<B>[]; readonly innermost: Map<B, Loop<B>> };

  constructor(
    entry: B,
    readonly successors: Successors<B>,
  ) {
    this.blocks = reversePostorder(entry, successors);
    this.blocks.forEach((block, position) => this.positions.set(block, position));
    this.incoming = this.blocks.map(() => []);
    for (const block of this.blocks)
      for (const next of successors(block)) this.incoming[this.position(next)].push(block);
  }

  position(block: B): number {
    return this.positions.get(block)!;
  }

  predecessors(block: B): readonly B[] {
    return this.incoming[this.position(block)];
  }

  /** Whether an edge goes against the order, as that of every cycle does somewhere. */
  retreats(from: B, to: B): boolean {
    return this.position(from) >= this.position(to);
  }

  dominator(block: B): B {
    return this.blocks[this.dominance().parents[this.position(block)]];
  }

  dominates(upper: B, lower: B): boolean {
    const { spans } = this.dominance();
    const [outer, inner] = [spans[this.position(upper)], spans[this.position(lower)]];
    return outer[0] <= inner[0] && inner[1] <= outer[1];
  }

  commonDominator(a: B, b: B): B {
    return this.blocks[commonDominator(this.dominance().parents, this.position(a), this.position(b))];
  }

  /** Walks the dominator tree. Each block is entered after its predecessors, but for those on edges that retreat. */
  descend(enter: (block: B) => boolean, leave: (block: B) => void): void {
    const { children } = this.dominance();
    depthFirst(this.blocks[0], (block) => children[this.position(block)], enter, leave);
  }

  /** The natural loops, each before those around it. */
  get loops(): readonly Loop<B>[] {
    return this.loopNest().loops;
  }

  /** Whether every cycle is a natural loop, so that what is in no loop runs at most once. */
  get isReducible(): boolean {
    return this.blocks.every((to) =>
      this.predecessors(to).every((from) => !this.retreats(from, to) || this.dominates(to, from)),
    );
  }

  loopOf(block: B): Loop<B> | undefined {
    return this.loopNest().innermost.get(block);
  }

  isWithin(block: B, loop: Loop<B>): boolean {
    let around = this.loopOf(block);
    while (around && around.depth > loop.depth) around = around.parent;
    return around === loop;
  }

  weight(block: B): number {
    return LOOP_WEIGHT ** Math.min(this.loopOf(block)?.depth ?? 0, DEEPEST_WEIGHED);
  }

  private dominance(): NonNullable<typeof this.tree> {
    if (this.tree) return this.tree;
    const parents = dominators(this.incoming.map((blocks) => blocks.map((block) => this.position(block))));
    const children = this.blocks.map((): B[] => []);
    const sizes = parents.map(() => 1);
    for (let node = parents.length - 1; node > 0; node--) sizes[parents[node]] += sizes[node];
    const spans: [number, number][] = [[0, sizes[0]]];
    const free = [1];
    for (let node = 1; node < parents.length; node++) {
      children[parents[node]].push(this.blocks[node]);
      const start = free[parents[node]];
      spans[node] = [start, (free[parents[node]] += sizes[node])];
      free[node] = start + 1;
    }
    return (this.tree = { parents, children, spans });
  }

  private loopNest(): NonNullable<typeof this.nesting> {
    if (this.nesting) return this.nesting;
    const loops: Loop<B>[] = [];
    const innermost = new Map<B, Loop<B>>();
    for (const header of this.blocks.toReversed()) {
      const latches = this.predecessors(header).filter(
        (from) => this.retreats(from, header) && this.dominates(header, from),
      );
      if (latches.length === 0) continue;
      const loop: Loop<B> = { header, latches, depth: 1 };
      loops.push(loop);
      innermost.set(header, loop);
      const pending = [...latches];
      for (let block = pending.pop(); block; block = pending.pop()) {
        let inner = innermost.get(block);
        while (inner?.parent) inner = inner.parent;
        if (inner === loop) continue;
        if (inner) inner.parent = loop;
        else innermost.set(block, loop);
        for (const from of this.predecessors(inner?.header ?? block)) pending.push(from);
      }
    }
    for (const loop of loops.toReversed()) loop.depth += loop.parent?.depth ?? 0;
    return (this.nesting = { loops, innermost });
  }
}

export type Cfg = Graph<Block>;

/** An exit's targets never change, so a graph holds for as long as its blocks have the same exits. */
const graphs = new WeakMap<Procedure, { readonly graph: Cfg; readonly exits: readonly Exit[] }>();

/** Also drops the procedure's unreachable blocks, and puts the others in order. */
export function graphOf(procedure: Procedure): Cfg {
  const [entry] = procedure.blocks;
  const known = graphs.get(procedure);
  const holds =
    known?.graph.blocks[0] === entry && known.graph.blocks.every(({ exit }, at) => exit === known.exits[at]);
  const graph = holds ? known.graph : new Graph(entry, successors);
  if (!holds) graphs.set(procedure, { graph, exits: graph.blocks.map(({ exit }) => exit) });
  procedure.blocks = graph.blocks.slice();
  return graph;
}

/**
 * What is live on entry to each block, found by walking back from each use. `visit` says what a block uses before
 * defining it, and what it defines.
 */
export function liveness<B, R>(
  graph: Graph<B>,
  visit: (block: B, use: (register: R) => void, define: (register: R) => void) => void,
): Map<B, Set<R>> {
  const live = new Map(graph.blocks.map((block) => [block, new Set<R>()]));
  const defined = new Map(graph.blocks.map((block) => [block, new Set<R>()]));
  const pending: [B, R][] = [];
  const reach = (block: B, register: R): void => {
    const known = live.get(block)!;
    if (!defined.get(block)!.has(register) && known.size < known.add(register).size) pending.push([block, register]);
  };
  for (const block of graph.blocks) {
    const own = defined.get(block)!;
    visit(
      block,
      (register) => reach(block, register),
      (register) => own.add(register),
    );
  }
  for (let next = pending.pop(); next; next = pending.pop()) {
    for (const from of graph.predecessors(next[0])) reach(from, next[1]);
  }
  return live;
}
