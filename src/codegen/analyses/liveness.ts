import type { Graph } from './cfg.js';

interface Knowledge<B, R> {
  readonly block: B;
  readonly entering: Set<R>;
  readonly defined: Set<R>;
  /** Those of `entering` that the block's predecessors have not yet heard of. */
  news: R[];
}

/**
 * What is live on entry to each block, found by walking back from each use. `visit` says, in order, what a block uses
 * and what it defines.
 */
export function liveness<B, R>(
  graph: Graph<B>,
  visit: (block: B, use: (register: R) => void, define: (register: R) => void) => void,
): Map<B, Set<R>> {
  const live = new Map<B, Set<R>>();
  const known = new Map<B, Knowledge<B, R>>();
  const pending: Knowledge<B, R>[] = [];
  let current: Knowledge<B, R>;
  const use = (register: R): void => {
    if (current.defined.has(register) || current.entering.has(register)) return;
    current.entering.add(register);
    if (current.news.push(register) === 1) pending.push(current);
  };
  const define = (register: R): void => void current.defined.add(register);
  for (const block of graph.blocks) {
    known.set(block, (current = { block, entering: new Set(), defined: new Set(), news: [] }));
    live.set(block, current.entering);
    visit(block, use, define);
  }
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { block, news } = next;
    next.news = [];
    for (const from of graph.predecessors(block)) {
      current = known.get(from)!;
      news.forEach(use);
    }
  }
  return live;
}
