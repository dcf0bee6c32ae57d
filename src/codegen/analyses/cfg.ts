/** The shape of a graph of blocks: order, dominators, loops, and how often each block may run. */
import { commonDominator, dominators, type Successors } from '../../algorithms/graph.js';
import { type Block, type Exit, type Procedure, successors } from '../flow/flow.js';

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

interface Node<B> {
  readonly block: B;
  readonly successors: readonly B[];
  readonly predecessors: B[];
  position: number;
  /** The innermost, once the loops have been found. */
  loop: Loop<B> | undefined;
}

/** By position. The blocks that one dominates are numbered from its `first` on, and there are `size` of them. */
interface Dominance {
  readonly parents: number[];
  readonly first: number[];
  readonly size: number[];
}

export class Graph<B> {
  /** What the entry reaches, in reverse postorder. */
  readonly blocks: readonly B[];
  /** The targets of the edges that go against that order. Without one there is no cycle. */
  private readonly returnedTo: Node<B>[] = [];
  private readonly nodes = new Map<B, Node<B>>();
  private tree?: Dominance;
  private preorder?: B[];
  private nest?: Loop<B>[];

  constructor(
    entry: B,
    readonly successors: Successors<B>,
  ) {
    const { nodes } = this;
    const order: Node<B>[] = [];
    const path: Node<B>[] = [];
    // Until the order is known, a node's position is that of the successor to look at next.
    for (let top: Node<B> | undefined = this.discover(entry); top;) {
      if (top.position === top.successors.length) {
        order.push(top);
        top = path.pop();
      } else {
        const next: B = top.successors[top.position++];
        if (nodes.has(next)) continue;
        path.push(top);
        top = this.discover(next);
      }
    }
    this.blocks = order.reverse().map((node, position) => ((node.position = position), node.block));
    for (const { block, successors, position } of order) {
      for (const next of successors) {
        const node = nodes.get(next)!;
        node.predecessors.push(block);
        if (node.position <= position) this.returnedTo.push(node);
      }
    }
  }

  get hasCycles(): boolean {
    return this.returnedTo.length > 0;
  }

  position(block: B): number {
    return this.nodes.get(block)!.position;
  }

  predecessors(block: B): readonly B[] {
    return this.nodes.get(block)!.predecessors;
  }

  /** Whether an edge goes against the order, as that of every cycle does somewhere. */
  retreats(from: B, to: B): boolean {
    return this.nodes.get(from)!.position >= this.nodes.get(to)!.position;
  }

  dominator(block: B): B {
    return this.blocks[this.dominance().parents[this.position(block)]];
  }

  dominates(upper: B, lower: B): boolean {
    const { first, size } = this.dominance();
    const top = this.position(upper);
    const distance = first[this.position(lower)] - first[top];
    return distance >= 0 && distance < size[top];
  }

  commonDominator(a: B, b: B): B {
    return a === b ? a : this.blocks[commonDominator(this.dominance().parents, this.position(a), this.position(b))];
  }

  /**
   * Walks the dominator tree, from `root` down. Each block is entered after its predecessors, but for those on edges
   * that retreat. `enter` says whether to go below it, and then to `leave` it.
   */
  descend(enter: (block: B) => boolean, leave: () => void, root = this.blocks[0]): void {
    const { first, size } = this.dominance();
    const preorder = this.preorder!;
    const outerEnds: number[] = [];
    let at = first[this.position(root)];
    let end = at + size[this.position(root)];
    while (at < end) {
      const block = preorder[at];
      const after = at + size[this.nodes.get(block)!.position];
      if (enter(block)) {
        outerEnds.push(end);
        end = after;
        at++;
      } else {
        at = after;
      }
      for (; at === end && outerEnds.length > 0; end = outerEnds.pop()!) leave();
    }
  }

  /** The natural loops, each before those around it. */
  get loops(): readonly Loop<B>[] {
    return (this.nest ??= this.findLoops());
  }

  /** Whether every cycle is a natural loop, so that what is in no loop runs at most once. */
  get isReducible(): boolean {
    return this.returnedTo.length === this.loops.reduce((count, { latches }) => count + latches.length, 0);
  }

  loopOf(block: B): Loop<B> | undefined {
    this.nest ??= this.findLoops();
    return this.nodes.get(block)?.loop;
  }

  isWithin(block: B, loop: Loop<B>): boolean {
    let around = this.loopOf(block);
    while (around && around.depth > loop.depth) around = around.parent;
    return around === loop;
  }

  weight(block: B): number {
    const loop = this.loopOf(block);
    return loop ? LOOP_WEIGHT ** Math.min(loop.depth, DEEPEST_WEIGHED) : 1;
  }

  private discover(block: B): Node<B> {
    const node = { block, successors: this.successors(block), predecessors: [], position: 0, loop: undefined };
    this.nodes.set(block, node);
    return node;
  }

  private dominance(): Dominance {
    if (this.tree) return this.tree;
    const { blocks, nodes } = this;
    const positionOf = (block: B): number => nodes.get(block)!.position;
    const parents = dominators(blocks.map((block) => nodes.get(block)!.predecessors.map(positionOf)));
    const size = parents.slice().fill(1);
    for (let node = parents.length - 1; node > 0; node--) size[parents[node]] += size[node];
    const [first, free, preorder] = [[0], [1], blocks.slice()];
    for (let node = 1; node < parents.length; node++) {
      const start = free[parents[node]];
      free[parents[node]] = start + size[node];
      first.push(start);
      free.push(start + 1);
      preorder[start] = blocks[node];
    }
    this.preorder = preorder;
    return (this.tree = { parents, first, size });
  }

  private findLoops(): Loop<B>[] {
    const { nodes } = this;
    const loops: Loop<B>[] = [];
    for (const node of [...new Set(this.returnedTo)].sort((a, b) => b.position - a.position)) {
      const header = node.block;
      const latches = node.predecessors.filter((from) => this.dominates(header, from));
      if (latches.length === 0) continue;
      const loop: Loop<B> = { header, latches, parent: undefined, depth: 1 };
      loops.push(loop);
      node.loop = loop;
      const pending = [...latches];
      for (let block = pending.pop(); block; block = pending.pop()) {
        let inner = nodes.get(block)!.loop;
        while (inner?.parent) inner = inner.parent;
        if (inner === loop) continue;
        if (inner) inner.parent = loop;
        else nodes.get(block)!.loop = loop;
        for (const from of this.predecessors(inner?.header ?? block)) pending.push(from);
      }
    }
    for (const loop of loops.toReversed()) loop.depth += loop.parent?.depth ?? 0;
    return loops;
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
