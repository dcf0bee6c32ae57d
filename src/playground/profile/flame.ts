/** A profile's call tree as plain data, which a worker can send to the page. */
import type { CallNode } from '../../debugger/profile/call-tree.js';

export interface Flame {
  readonly name: string;
  /** With all that it calls. */
  readonly steps: number;
  /** The dearest first. */
  readonly callees: readonly Flame[];
}

/** Calls with a smaller share than this are too thin to draw, even enlarged. */
const LEAST_SHARE = 1 / 2000;

export function flameOf(calls: CallNode, steps: number): Flame {
  function flame({ name, own, children }: CallNode): Flame {
    const callees = [...children.values()].map(flame).sort((a, b) => b.steps - a.steps);
    return {
      name: name || 'all',
      steps: callees.reduce((sum, callee) => sum + callee.steps, own),
      callees: callees.filter((callee) => callee.steps > LEAST_SHARE * steps),
    };
  }
  return flame(calls);
}
