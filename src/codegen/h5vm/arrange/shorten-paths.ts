/**
 * Takes machine code on cells, and saves jumps and comparisons where chunks meet. It inverts loops: the way in skips a
 * test that its constants decide, and the way round makes the test itself if its last operation has set the flags.
 *
 *     set n =8; top: cmp n =0; jz out; …; sub n =1; jmp top   →   set n =8; top: …; sub n =1; jz out; jmp top
 */
import { Graph } from '../../analyses/cfg.js';
import { type Chunk, type Code, following, isPlain, numberIn, writtenCount } from '../code.js';
import { isTestOfZero } from './flags.js';

/** The most steps of a chunk that are copied to save a jump in a loop. */
const LONGEST_COPY = 3;

/** With `copies` unset, the code never grows. */
export function shortenPaths(code: Code, copies: boolean): void {
  const [entry] = code.chunks;
  for (const chunk of code.chunks) skipJumps(chunk);
  for (const chunk of code.chunks) skipDecidedTest(chunk);
  const graph = merged(entry);
  for (const chunk of graph.blocks) {
    const { end } = chunk;
    if (end.op !== 'jump' || end.target === chunk) continue;
    const { steps, end: next } = end.target;
    const loop = graph.loopOf(chunk);
    const isFree = steps.length === 0 && next.op !== 'branch' && next.op !== 'switch';
    const reusesFlags = steps.length === 0 && next.op === 'branch' && isTestOfZero(next, chunk.steps);
    const goesRound = loop !== undefined && following(end.target).some((each) => each === loop.header);
    const isShort =
      goesRound && steps.length <= LONGEST_COPY && steps.every(isPlain) && isLatchToCopy(end.target, loop.header);
    if (!isFree && !(copies && loop && (reusesFlags || isShort))) continue;
    chunk.steps = [...chunk.steps, ...steps.map((step) => ({ ...step }))];
    chunk.end = { ...next };
  }
  code.chunks = [...merged(entry).blocks];
  shareReturn(code);
}

/** A latch ends in a jump whatever the layout, unless it can branch back on its condition. */
function isLatchToCopy({ end }: Chunk, header: Chunk): boolean {
  return end.op === 'jump' || (end.op === 'branch' && end.relation === 'equal' && end.no === header);
}

/** A jump to a bare return is written as one, so all can be the same, and branches can use any that is there. */
function shareReturn(code: Code): void {
  const returning = code.chunks.filter(({ end }) => end.op === 'return');
  if (returning.length < 2 || returning.some(({ steps }) => steps.some(({ op }) => op === 'describe'))) return;
  const shared: Chunk = { name: 'return', steps: [], end: returning[0].end };
  for (const chunk of returning) chunk.end = { ...chunk.end, op: 'jump', target: shared };
  code.chunks.forEach(skipJumps);
}

function skipJumps(chunk: Chunk): void {
  const beyond = (start: Chunk): Chunk => {
    const seen = new Set<Chunk>();
    let at = start;
    while (at.steps.length === 0 && at.end.op === 'jump' && seen.size < seen.add(at).size) at = at.end.target;
    return at;
  };
  const { end } = chunk;
  if (following(chunk).every((next) => next.steps.length > 0 || next.end.op !== 'jump')) return;
  if (end.op === 'jump') chunk.end = { ...end, target: beyond(end.target) };
  if (end.op === 'branch') chunk.end = { ...end, yes: beyond(end.yes), no: beyond(end.no) };
  if (end.op === 'switch')
    chunk.end = { ...end, table: end.table.map(beyond), otherwise: end.otherwise && beyond(end.otherwise) };
}

function skipDecidedTest(chunk: Chunk): void {
  const { end, steps } = chunk;
  const test = end.op === 'jump' && end.target.steps.length === 0 ? end.target.end : undefined;
  if (test?.op !== 'branch') return;
  const [x, y] = test.args.map((argument) => {
    const last = steps.findLast(
      (step) => step.op === 'call' || step.args.slice(0, writtenCount(step)).some((each) => each.of === argument.of),
    );
    const isKnown =
      argument.mode === 'cell' && last?.op === 'set' && last.args[0].mode === 'cell' && argument.alias !== undefined;
    return numberIn(isKnown ? last.args[1] : argument);
  });
  if (x === undefined || y === undefined) return;
  chunk.end = { ...end, op: 'jump', target: (test.relation === 'equal' ? x === y : x < y) ? test.yes : test.no };
}

/** Joins each chunk that has one way in, by a jump, to the chunk before it. */
function merged(entry: Chunk): Graph<Chunk> {
  const graph = new Graph(entry, following);
  const absorbed = new Set<Chunk>([entry]);
  for (const chunk of graph.blocks) {
    if (chunk !== entry && absorbed.has(chunk)) continue;
    for (
      let { end } = chunk;
      end.op === 'jump' && end.target !== entry && graph.predecessors(end.target).length === 1;
      { end } = chunk
    ) {
      for (const step of end.target.steps) chunk.steps.push(step);
      chunk.end = end.target.end;
      absorbed.add(end.target);
    }
  }
  return absorbed.size > 1 ? new Graph(entry, following) : graph;
}
