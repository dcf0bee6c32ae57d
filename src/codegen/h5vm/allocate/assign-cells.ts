/** Puts cells in the place of registers, and turns each simultaneous move into copies in a safe order. */
import type { Register } from '../../flow/flow.js';
import { type Argument, cell, type Code, isSame, type Step } from '../code.js';
import { Runtime } from '../runtime-names.js';

/** `place` is asked once for each register. */
export function assignCells({ chunks }: Code, place: (register: Register) => Argument): void {
  const places = new Map<Register, Argument>();
  const placed = (argument: Argument): Argument => {
    const { mode, of } = argument;
    if (typeof of === 'string') return argument;
    let home = places.get(of);
    if (!home) places.set(of, (home = place(of)));
    return mode === 'cell' ? home : { mode, of: home.of, alias: home.alias };
  };
  for (const chunk of chunks) {
    chunk.end.args = chunk.end.args.map(placed);
    const steps: Step[] = [];
    for (const step of chunk.steps) {
      const args = (step.args = step.args.map(placed));
      const isIdle = args.length === 2 && isSame(args[0], args[1]);
      if (step.op !== 'move') {
        if (!isIdle || step.op !== 'set' || step.access === 'device') steps.push(step);
      } else if (!isIdle) for (const copy of inSequence(step)) steps.push(copy);
    }
    chunk.steps = steps;
  }
}

function inSequence({ args, site, depths }: Step): Step[] {
  const half = args.length / 2;
  const steps: Step[] = [];
  const set = (to: Argument, from: Argument): unknown =>
    steps.push({ op: 'set', args: [to, from], site, depths, access: undefined });
  const copies = args
    .slice(0, half)
    .map((to, index) => ({ to, from: args[half + index] }))
    .filter(({ to, from }) => !isSame(to, from));
  if (copies.length < 2) {
    for (const { to, from } of copies) set(to, from);
    return steps;
  }
  const pending = new Map(copies.map((copy) => [copy.to.of, copy]));
  const readers = new Map<Argument['of'], number>();
  for (const { from } of copies) readers.set(from.of, (readers.get(from.of) ?? 0) + 1);
  const release = (place: Argument['of']): void => {
    for (let next = pending.get(place); next && !readers.get(next.to.of); next = pending.get(next.from.of)) {
      set(next.to, next.from);
      pending.delete(next.to.of);
      readers.set(next.from.of, readers.get(next.from.of)! - 1);
    }
  };
  for (const place of [...pending.keys()]) release(place);
  // What is left are cycles, each of which the spare cell opens.
  for (const copy of pending.values()) {
    const { from } = copy;
    set(cell(Runtime.SPARE), from);
    copy.from = cell(Runtime.SPARE);
    readers.set(from.of, 0);
    release(from.of);
  }
  return steps;
}
