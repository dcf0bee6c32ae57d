/**
 * Takes machine code on registers, and makes a jump table of each chain of tests of one register against constants, if
 * that takes fewer steps on average.
 *
 *     cmp k =0; jz a; cmp k =1; jz b; …   →   set t k; add t =table; jmp *t; table: jmp a; jmp b; …
 */
import { type Argument, type Chunk, type Code, isSame, numberIn } from '../code.js';

/** The most entries of a table for each constant that is tested. */
const SPARSEST = 3;

export function makeJumpTables({ chunks }: Code): void {
  const absorbed = new Set<Chunk>();
  for (const chunk of chunks) {
    const { end } = chunk;
    const [key] = end.args;
    if (absorbed.has(chunk) || !isTestOf(key, chunk)) continue;
    const cases = new Map<number, Chunk>();
    let otherwise = chunk;
    for (let test = chunk; test.end.op === 'branch' && isTestOf(key, test); test = otherwise) {
      const value = numberIn(test.end.args[1])!;
      if (!cases.has(value)) cases.set(value, test.end.yes);
      absorbed.add(test);
      otherwise = test.end.no;
      if (otherwise.steps.length > 0) break;
    }
    const [least, most] = [Math.min(...cases.keys()), Math.max(...cases.keys())];
    const limit = typeof key.of === 'string' || key.mode !== 'cell' ? Infinity : key.of.limit;
    const isAffordable = (entries: number): boolean => entries <= SPARSEST * cases.size;
    const first = isAffordable(most + 1) ? 0 : least;
    const isChecked = first > 0 || !isAffordable(limit + 1);
    const length = (isChecked ? most : Math.max(most, limit)) + 1 - first;
    // The nth test of a chain is reached, and made, in 2n steps.
    const steps = 4 + (isChecked ? 3 : 0) + (first > 0 ? 1 : 0);
    if (!isAffordable(length) || steps >= cases.size + 1) continue;
    const table = Array.from({ length }, (_, index) => cases.get(first + index) ?? otherwise);
    chunk.end = { ...end, op: 'switch', args: [key], first, table, otherwise: isChecked ? otherwise : undefined };
  }
}

function isTestOf(key: Argument, { end }: Chunk): boolean {
  return (
    end.op === 'branch' && end.relation === 'equal' && isSame(end.args[0], key) && numberIn(end.args[1]) !== undefined
  );
}
