/** Steps by call stack. */
import { entryOf } from '../../algorithms/maps.js';

export class CallNode {
  /** The steps that were taken with just this stack. */
  own = 0;
  readonly children = new Map<string, CallNode>();
  /** How many different procedures the stack has. */
  private readonly distinct: number;

  /** The root stands for the empty stack. */
  constructor(
    readonly name = '',
    readonly parent?: CallNode,
  ) {
    this.distinct = parent ? parent.distinct + (parent.nearest(name) ? 0 : 1) : 0;
  }

  /**
   * The stack after a call of `name`. Recursion would make stacks without end, and so would a loop of tail calls. So a
   * call goes back to an earlier one of the same procedure, if that takes no procedure off the stack altogether. Every
   * total stays exact.
   */
  enter(name: string): CallNode {
    const earlier = this.nearest(name);
    if (earlier?.distinct === this.distinct) return earlier;
    return entryOf(this.children, name, () => new CallNode(name, this));
  }

  /** From the outermost. */
  get stack(): string[] {
    return this.parent ? [...this.parent.stack, this.name] : [];
  }

  /** This and all below it, each before its children. */
  all(): CallNode[] {
    const nodes: CallNode[] = [this];
    for (const { children } of nodes) nodes.push(...children.values());
    return nodes;
  }

  private nearest(name: string): CallNode | undefined {
    return this.parent && (this.name === name ? this : this.parent.nearest(name));
  }
}

/** As `top level;draw;plot 120`, which flame-graph viewers read. */
export function foldedStacks(root: CallNode): string {
  const frame = (name: string): string => name.replace(/[;\p{Cc}]/gu, '_');
  const lines = root.all().flatMap(({ own, stack }) => (own > 0 ? `${stack.map(frame).join(';')} ${own}\n` : []));
  return lines.sort().join('');
}
