/** How much the optimiser may add to a program's drive. What fits without optimisation has to fit with it. */
import type { Atom, Program } from '../core.js';
import { walk } from '../walk.js';

/** The Gear's drive, less what the runtime and the linker may put there. */
const CAPACITY = 0x1c00;
const MOST_ADDED = 0xc00;

/** In cells. There are none for a program that may need no drive, or that shares it with what the compiler cannot see. */
export function spareDriveCells({ body, open, sharesDrive }: Program): number {
  const reached = new Set<Atom>();
  let [needsDrive, isShared] = [false, open || sharesDrive];
  walk(body, (expression) => {
    isShared ||= expression.kind === 'foreign' && !expression.routine.part;
    for (const operand of expression.operands) {
      if (operand.kind !== 'pair' && !('items' in operand) && operand.kind !== 'table') continue;
      reached.add(operand);
      // A pair of two numbers is most often an address, which is folded away.
      needsDrive ||= !expression.site.span.file.bundled && !(operand.kind === 'pair' && operand.cdr.kind === 'number');
    }
  });
  if (!needsDrive || isShared) return 0;
  let used = 0;
  for (const each of reached) {
    const parts =
      each.kind === 'pair'
        ? [each.car, each.cdr]
        : each.kind === 'table'
          ? each.cells
          : 'items' in each
            ? [each.items]
            : [];
    used += parts.length;
    for (const part of parts) if (part.kind !== 'number') reached.add(part);
  }
  return Math.max(Math.min(CAPACITY - used, MOST_ADDED), 0);
}
