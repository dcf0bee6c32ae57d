import type { Graph } from './cfg.js';

/**
 * What is live on entry to each block, found by walking back from each use. `visit` says, in order, what a block uses
 * and what it defines.
 */
export function liveness<B, R>(
  graph: Graph<B>,
  visit: (block: B, use: (register: R) => void, define: (register: R) => void) => void,
): Map<B, Set<R>> {
  const live = new Map<B, Set<R>>();
  const defined = new Map<B, Set<R>>();
  const pending: { readonly block: B; readonly register: R }[] = [];
  let [block, entering, own] = [graph.blocks[0], new Set<R>(), new Set<R>()];
  const use = (register: R): void => {
    if (own.has(register) || entering.has(register)) return;
    entering.add(register);
    pending.push({ block, register });
  };
  const define = (register: R): void => void own.add(register);
  for (const each of graph.blocks) {
    live.set((block = each), (entering = new Set()));
    defined.set(each, (own = new Set()));
    visit(each, use, define);
  }
  for (let next = pending.pop(); next; next = pending.pop()) {
    for (const from of graph.predecessors(next.block)) {
      block = from;
      entering = live.get(from)!;
      own = defined.get(from)!;
      use(next.register);
    }
  }
  return live;
}
