/** Where a compiled program's cells go, given those that the user keeps. */
import type { CellRange, Target } from '../../machine/targets.js';
import { FIRST_SYMBOL, memoryPlans, SYMBOL_LIMIT } from '../../runtime/layout.js';

/** No window for the user may leave the runtime less. */
const LEAST_ARENA = 0x200;

/** The longest run below the heap's end that is free, and in which no address could be taken for a small value. */
export function arenaFor(target: Target, userRam: CellRange | undefined, symbolLimit = FIRST_SYMBOL): CellRange {
  const [first, last] = [symbolLimit, memoryPlans[target.name].heapEnd - 1];
  if (!userRam) return { first, last };
  const below = { first, last: Math.min(userRam.first - 1, last) };
  const above = { first: Math.max(userRam.last + 1, first), last };
  return below.last - below.first > above.last - above.first ? below : above;
}

/** The address after the highest pair. The cell there is the collector's, which likes a sentinel after what it scans. */
export function heapTop(arena: CellRange): number {
  return (arena.last - 1) & ~1;
}

/** Why a window cannot be the user's, if it cannot. */
export function objectionTo(userRam: CellRange, target: Target): string | undefined {
  const { heapEnd } = memoryPlans[target.name];
  const { first, last } = arenaFor(target, userRam);
  if (userRam.first > userRam.last) return 'it ends before it starts';
  if (userRam.last >= heapEnd) return `on ${target.name} it has to lie below ${heapEnd.toString(16)}`;
  return last - first + 1 < LEAST_ARENA
    ? `it has to leave ${LEAST_ARENA.toString(16)} cells in a row for the runtime`
    : undefined;
}

/** How many symbols a program may have. Where the arena lies low they take addresses from it, but no more than `most`. */
export function roomForSymbols(target: Target, userRam: CellRange | undefined, most = Infinity): number {
  const { first, last } = arenaFor(target, userRam);
  return Math.min(first + most, last + 1 - LEAST_ARENA / 2, SYMBOL_LIMIT) - FIRST_SYMBOL;
}

/** What the linker must keep clear of. */
export function keptClear(target: Target, arena: CellRange): CellRange[] {
  const around = [
    { first: 0, last: arena.first - 1 },
    { first: arena.last + 1, last: memoryPlans[target.name].heapEnd - 1 },
    memoryPlans[target.name].stack,
  ];
  return around.filter(({ first, last }) => first <= last);
}
