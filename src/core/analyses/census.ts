/** How often each variable of a program is used, and for what. */
import type { Atom, Body, Expression } from '../core.js';
import { walk } from '../walk.js';

export interface Uses {
  all: number;
  /** As the operator of a call. */
  calls: number;
  /** As the condition of an `if`. */
  tests: number;
}

const UNUSED: Readonly<Uses> = { all: 0, calls: 0, tests: 0 };

export class Census {
  private readonly uses = new Map<Atom, Uses>();

  of(atom: Atom): Readonly<Uses> {
    return this.uses.get(atom) ?? UNUSED;
  }

  readonly has = (atom: Atom): boolean => this.uses.has(atom);

  readonly count = ({ kind, operands }: Expression): void => {
    let isFirst = true;
    for (const operand of operands) {
      if (operand.kind === 'variable') {
        let uses = this.uses.get(operand);
        if (!uses) this.uses.set(operand, (uses = { all: 0, calls: 0, tests: 0 }));
        uses.all++;
        if (kind === 'if') uses.tests++;
        else if (kind === 'call' && isFirst) uses.calls++;
      }
      isFirst = false;
    }
  };
}

/** Core never changes, so a count holds for good. A pass that has counted as it wrote can leave its result here. */
export const censuses = new WeakMap<Body, Census>();

export function censusOf(body: Body): Census {
  let census = censuses.get(body);
  if (!census) {
    censuses.set(body, (census = new Census()));
    walk(body, census.count);
  }
  return census;
}
