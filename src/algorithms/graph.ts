/** Graph algorithms. None recurses, since a graph may be as deep as a program is long. */

export type Successors<T> = (node: T) => readonly T[];

/** Calls `enter` and `leave` as a recursive walk from `root` would. `enter` says whether to go below the node. */
function depthFirst<T>(
  root: T,
  successors: Successors<T>,
  enter: (node: T, parent?: T) => boolean,
  leave: (node: T, parent?: T) => void,
): void {
  if (!enter(root)) return;
  const path = [{ node: root, below: successors(root), next: 0 }];
  while (path.length > 0) {
    const top = path[path.length - 1];
    if (top.next === top.below.length) {
      path.pop();
      leave(top.node, path.at(-1)?.node);
      continue;
    }
    const node = top.below[top.next++];
    if (enter(node, top.node)) path.push({ node, below: successors(node), next: 0 });
  }
}

export function reversePostorder<T>(root: T, successors: Successors<T>): T[] {
  const seen = new Set<T>();
  const order: T[] = [];
  const enter = (node: T): boolean => seen.size < seen.add(node).size;
  depthFirst(root, successors, enter, (node) => order.push(node));
  return order.reverse();
}

/** The strongly connected components that `roots` reach, each after those that it leads to (Tarjan). */
export function components<T>(roots: Iterable<T>, successors: Successors<T>): T[][] {
  const marks = new Map<T, { readonly index: number; low: number }>();
  const open: T[] = [];
  const found: T[][] = [];
  const lower = (node: T | undefined, low: number): void => {
    const mark = node === undefined ? undefined : marks.get(node);
    if (mark) mark.low = Math.min(mark.low, low);
  };
  const enter = (node: T, parent?: T): boolean => {
    const mark = marks.get(node);
    if (mark) lower(parent, mark.low);
    else marks.set(node, { index: open.length, low: open.push(node) - 1 });
    return !mark;
  };
  const leave = (node: T, parent?: T): void => {
    const { index, low } = marks.get(node)!;
    if (low < index) return lower(parent, low);
    const component = open.splice(index);
    for (const member of component) marks.get(member)!.low = Infinity;
    found.push(component);
  };
  for (const root of roots) depthFirst(root, successors, enter, leave);
  return found;
}

/**
 * The immediate dominator of each node, given and returned as positions in a reverse postorder (Cooper, Harvey and
 * Kennedy). The root, at 0, is its own.
 */
export function dominators(predecessors: readonly (readonly number[])[]): number[] {
  const parents = predecessors.map((_, node): number => (node === 0 ? 0 : -1));
  for (let changed = true; changed;) {
    changed = false;
    for (let node = 1; node < parents.length; node++) {
      let parent = -1;
      for (const other of predecessors[node]) {
        if (parents[other] >= 0) parent = parent < 0 ? other : commonDominator(parents, parent, other);
      }
      changed ||= parents[node] !== parent;
      parents[node] = parent;
    }
  }
  return parents;
}

export function commonDominator(parents: readonly number[], a: number, b: number): number {
  while (a !== b) {
    if (a > b) a = parents[a];
    else b = parents[b];
  }
  return a;
}
