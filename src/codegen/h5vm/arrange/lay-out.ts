/**
 * Orders the chunks of a procedure so that the hottest edges need no jump (Pettis and Hansen). The machine branches
 * only on a zero flag, so a test of equality can fall through only when it fails. A test of order can do either.
 */
import { Partition } from '../../../algorithms/union-find.js';
import { type Chunk, type Code, isBareReturn } from '../code.js';
import { Frequencies } from './frequencies.js';

export function layOut(code: Code): void {
  const [entry] = code.chunks;
  const frequencies = new Frequencies(code);
  const { graph } = frequencies;
  const edges = graph.blocks.flatMap((from) => {
    const { end } = from;
    const along = (to: Chunk): number => frequencies.along(from, to);
    // A jump to a bare return costs nothing, since it is written as one.
    if (end.op === 'jump') return [{ from, to: end.target, gain: isBareReturn(end.target) ? 0 : along(end.target) }];
    if (end.op !== 'branch') return [];
    if (end.relation === 'equal') return [{ from, to: end.no, gain: along(end.no) }];
    const gain = Math.min(along(end.yes), along(end.no));
    return [end.no, end.yes].map((to) => ({ from, to, gain }));
  });

  const chains = new Partition<Chunk>();
  const [next, previous] = [new Map<Chunk, Chunk>(), new Map<Chunk, Chunk>()];
  const isBackward = ({ from, to }: (typeof edges)[number]): number => Number(graph.retreats(from, to));
  for (const { from, to } of edges.sort((a, b) => b.gain - a.gain || isBackward(a) - isBackward(b))) {
    if (to === entry || next.has(from) || previous.has(to) || chains.find(from) === chains.find(to)) continue;
    chains.join(from, to);
    next.set(from, to);
    previous.set(to, from);
  }
  code.chunks = [];
  for (const head of graph.blocks.filter((chunk) => !previous.has(chunk))) {
    for (let chunk: Chunk | undefined = head; chunk; chunk = next.get(chunk)) code.chunks.push(chunk);
  }
}
