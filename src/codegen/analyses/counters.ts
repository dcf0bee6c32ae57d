/** What the shape of a loop says about its counters, for range analysis. */
import { entryOf } from '../../algorithms/maps.js';
import type { Definition } from '../flow/edit.js';
import { type Block, BYTE, eachStep, immediate, type Operand, type Procedure } from '../flow/flow.js';
import type { Cfg } from './cfg.js';

type Definitions = ReadonlyMap<Operand, Definition>;

/** Looks through a mask and a constant step: `(i + 1) & FF` is `i` and 1. */
function steppedFrom(operand: Operand, definitions: Definitions): { readonly from: Operand; readonly step: number } {
  let made = definitions.get(operand)?.instruction;
  if (made?.op === 'and' && made.operands[1] === immediate(BYTE)) made = definitions.get(made.operands[0])?.instruction;
  const amount = made?.op === 'add' || made?.op === 'sub' ? made.operands[1] : undefined;
  if (!made || amount?.kind !== 'immediate') return { from: operand, step: 0 };
  return { from: made.operands[0], step: made.op === 'add' ? amount.value : -amount.value };
}

/** For each register, in ascending order, the bounds that are worth trying since it is compared with them. */
export function findThresholds(procedure: Procedure, definitions: Definitions): Map<Operand, number[]> {
  const thresholds = new Map<Operand, number[]>();
  eachStep(procedure, ({ op, operands }) => {
    const bound = op === 'branch' ? operands.find((operand) => operand.kind === 'immediate') : undefined;
    if (!bound) return;
    const { from } = steppedFrom(operands[operands[0] === bound ? 1 : 0], definitions);
    entryOf(thresholds, from, () => []).push(bound.value - 1, bound.value, bound.value + 1);
  });
  for (const bounds of thresholds.values()) bounds.sort((a, b) => a - b);
  return thresholds;
}

/** A counter that goes up by one until `tested`, which is `lead` ahead of it, equals `bound`. */
export interface Counter {
  readonly counter: Operand;
  readonly tested: Operand;
  readonly lead: number;
  readonly bound: Operand;
}

/** If such a counter starts below its bound it stays so, and "not equal" means "below". */
export function counterTestedBy({ exit }: Block, graph: Cfg, definitions: Definitions): Counter | undefined {
  if (exit.op !== 'branch' || exit.relation !== 'equal') return undefined;
  for (const [tested, bound] of [exit.operands, exit.operands.toReversed()]) {
    const { from: counter, step: lead } = steppedFrom(tested, definitions);
    const header = definitions.get(counter)?.block;
    const loop = header && graph.loopOf(header);
    const index = header?.parameters.findIndex((parameter) => parameter === counter) ?? -1;
    const boundAt = definitions.get(bound)?.block;
    if (!loop || loop.header !== header || index < 0 || lead < 0 || lead > 1) continue;
    if (bound.kind === 'immediate' || (boundAt && graph.isWithin(boundAt, loop))) continue;
    const counts = loop.latches.every((latch) => {
      const { from, step } = steppedFrom(latch.exit.operands[index], definitions);
      return from === counter && (step === 0 || (step === 1 && graph.dominates(exit.no, latch)));
    });
    const entries = graph.predecessors(header).filter((source) => !graph.retreats(source, header));
    if (counts && entries.length + loop.latches.length === graph.predecessors(header).length)
      return { counter, tested, lead, bound };
  }
  return undefined;
}
