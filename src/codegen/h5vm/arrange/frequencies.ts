/** A guess at how often each chunk runs, for each time that its procedure does. */
import { Graph, type Loop, LOOP_WEIGHT } from '../../analyses/cfg.js';
import { type Chunk, type Code, following } from '../code.js';

/** Two values are more often different than equal. */
const EQUAL = 0.4;
const STOPPING = 0.01;
const HOTTEST = LOOP_WEIGHT ** 8;
/** A loop that calls its own procedure on every pass is entered more often than it goes round. */
const RECURSIVE_PASSES = 1.5;

export class Frequencies {
  readonly graph: Graph<Chunk>;
  private readonly weights = new Map<Chunk, number>();
  private readonly recursive = new Set<Loop<Chunk>>();

  constructor({ chunks, procedure }: Code) {
    const graph = (this.graph = new Graph(chunks[0], following));
    for (const chunk of graph.blocks) {
      const loop = graph.loopOf(chunk);
      const recurs =
        loop &&
        chunk.steps.some(
          (step) => step.op === 'call' && step.to.kind === 'procedure' && step.to.procedure === procedure,
        );
      if (recurs && loop.latches.every((latch) => graph.dominates(chunk, latch))) this.recursive.add(loop);
    }
    for (const chunk of graph.blocks) {
      const sources = graph.predecessors(chunk);
      let weight = sources.length === 0 ? 1 : 0;
      for (const from of sources) if (!graph.retreats(from, chunk)) weight += this.along(from, chunk);
      const own = graph.loopOf(chunk);
      if (own?.header === chunk) weight *= this.passes(own);
      // However many ways lead out of a loop, it is not left more often than it is entered.
      const left = sources.length === 1 ? graph.loopOf(sources[0]) : undefined;
      if (left && !graph.isWithin(chunk, left)) weight = Math.min(weight, this.of(left.header) / this.passes(left));
      this.weights.set(chunk, Math.min(weight, HOTTEST));
    }
  }

  of(chunk: Chunk): number {
    return this.weights.get(chunk)!;
  }

  along(from: Chunk, to: Chunk): number {
    const { end } = from;
    if (end.op === 'switch') return this.of(from) / end.table.length;
    if (end.op !== 'branch') return this.of(from);
    const [yesStops, noStops] = [end.yes, end.no].map(
      ({ end: last }) => last.op === 'trap' || (last.op === 'halt' && last.args.length === 0),
    );
    if (yesStops !== noStops) return this.of(from) * ((to === end.yes) === yesStops ? STOPPING : 1 - STOPPING);
    const loop = this.graph.loopOf(from);
    const exit = loop && [end.yes, end.no].find((side) => !this.graph.isWithin(side, loop));
    const [side, chance] = exit ? [exit, 1 / this.passes(loop)] : [end.yes, end.relation === 'equal' ? EQUAL : 0.5];
    return this.of(from) * (to === side ? chance : 1 - chance);
  }

  private passes(loop: Loop<Chunk>): number {
    return this.recursive.has(loop) ? RECURSIVE_PASSES : LOOP_WEIGHT;
  }
}
