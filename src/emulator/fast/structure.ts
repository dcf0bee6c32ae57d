/**
 * Arranges any graph as nested loops in which every other edge leads forward, as WebAssembly demands. Nothing is
 * copied. A loop that can be entered elsewhere than at its head has `doors`: it begins by passing such a jump on, by
 * its label.
 */

export interface Node {
  readonly kind: 'node';
  readonly address: number;
  readonly successors: Node[];
  readonly predecessors: Node[];
  /** How often the node is expected to run. */
  readonly weight: number;
  /** Whether the node can be entered from anywhere, by its label alone. */
  isEntry: boolean;
  parent?: Loop;
}

export interface Loop {
  readonly kind: 'loop';
  /** The first node of `body`. The outermost loop has none, since it is entered by label alone. */
  readonly head?: Node;
  body: readonly Item[];
  /** The nodes, the head aside, that are reached from outside. */
  readonly doors: ReadonlySet<Node>;
  parent?: Loop;
}

export type Item = Node | Loop;

/**
 * Each level costs a pass over its nodes, here and in the host's compiler. Deeper cycles go round the outermost loop.
 */
const MAX_DEPTH = 8;

export function arrange(nodes: readonly Node[]): Loop {
  const body = sequence(nodes, undefined, 1);
  return adopt({ kind: 'loop', body, doors: new Set(nodes.filter((node) => node.isEntry)) });
}

function adopt(loop: Loop): Loop {
  for (const item of loop.body) item.parent = loop;
  return loop;
}

function sequence(nodes: readonly Node[], head: Node | undefined, depth: number): Item[] {
  const inside = nodes.filter((node) => node !== head);
  const items = components(inside).flatMap((component): Item[] => {
    if (component.length === 1 && !component[0].successors.includes(component[0])) return component;
    if (depth <= MAX_DEPTH) return [loopOf(component, depth)];
    for (const node of component) node.isEntry = true;
    return component.sort((a, b) => a.address - b.address);
  });
  return head ? [head, ...items] : items;
}

function loopOf(nodes: readonly Node[], depth: number): Loop {
  const members = new Set(nodes);
  const isReachedFromOutside = (node: Node): boolean => node.predecessors.some((from) => !members.has(from));
  const ways = nodes.filter(isReachedFromOutside);
  const merit = (node: Node): number => node.weight * node.predecessors.length;
  const [head] = (ways.length === 1 ? ways : nodes).toSorted((a, b) => merit(b) - merit(a) || a.address - b.address);
  // A run that has used up its fuel goes on from here.
  head.isEntry = true;
  const body = sequence(nodes, head, depth + 1);
  const doors = new Set(nodes.filter((node) => node !== head && (node.isEntry || isReachedFromOutside(node))));
  return adopt({ kind: 'loop', head, body, doors });
}

/** Tarjan's strongly connected components, in an order in which edges lead forward. */
function components(nodes: readonly Node[]): Node[][] {
  const UNSEEN = -1;
  const DONE = Infinity;
  const numbers = new Map<Node, number>(nodes.map((node) => [node, UNSEEN]));
  const open: Node[] = [];
  const found: Node[][] = [];

  const visit = (node: Node): number => {
    const own = open.push(node) - 1;
    numbers.set(node, own);
    let lowest = own;
    for (const successor of node.successors) {
      const number = numbers.get(successor) ?? DONE;
      lowest = Math.min(lowest, number === UNSEEN ? visit(successor) : number);
    }
    if (lowest === own) {
      const component = open.splice(own);
      for (const member of component) numbers.set(member, DONE);
      found.push(component);
    }
    return lowest;
  };
  for (const node of nodes) if (numbers.get(node) === UNSEEN) visit(node);
  return found.reverse();
}
