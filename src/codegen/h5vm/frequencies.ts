/** A guess at how often each chunk runs, for each time that its procedure does. */
import { type Graph, LOOP_WEIGHT } from '../cfg.js';
import type { Chunk } from './code.js';

/** Two values are more often different than equal. */
const EQUAL = 0.4;
const HOTTEST = LOOP_WEIGHT ** 8;

/** How likely it is that `from` goes on to `to`. */
export function likelihood(graph: Graph<Chunk>, from: Chunk, to: Chunk): number {
  const { end } = from;
  if (end.op !== 'branch') return 1;
  const loop = graph.loopOf(from);
  const [yesStays, noStays] = [end.yes, end.no].map((side) => !loop || graph.isWithin(side, loop));
  const yes =
    yesStays === noStays ? (end.relation === 'equal' ? EQUAL : 0.5) : yesStays ? 1 - 1 / LOOP_WEIGHT : 1 / LOOP_WEIGHT;
  return to === end.yes ? yes : 1 - yes;
}

export function frequencies(graph: Graph<Chunk>): Map<Chunk, number> {
  const weights = new Map<Chunk, number>();
  for (const chunk of graph.blocks) {
    const sources = graph.predecessors(chunk);
    let weight = sources.length === 0 ? 1 : 0;
    for (const from of sources)
      if (!graph.retreats(from, chunk)) weight += weights.get(from)! * likelihood(graph, from, chunk);
    if (graph.loopOf(chunk)?.header === chunk) weight *= LOOP_WEIGHT;
    // However many ways lead out of a loop, it is not left more often than it is entered.
    const left = sources.length === 1 ? graph.loopOf(sources[0]) : undefined;
    if (left && !graph.isWithin(chunk, left)) weight = Math.min(weight, weights.get(left.header)! / LOOP_WEIGHT);
    weights.set(chunk, Math.min(weight, HOTTEST));
  }
  return weights;
}
