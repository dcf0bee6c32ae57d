/** Puts cells in the place of registers, and turns each simultaneous move into copies in a safe order. */
import type { Register } from '../flow.js';
import { type Argument, cell, type Code, isSame, type Step } from './code.js';
import { Runtime } from './runtime-names.js';

export function assignCells({ chunks }: Code, place: (register: Register) => Pick<Argument, 'of' | 'alias'>): void {
  const placed = (argument: Argument): Argument =>
    typeof argument.of === 'string' ? argument : { mode: argument.mode, ...place(argument.of) };
  for (const chunk of chunks) {
    chunk.end.args = chunk.end.args.map(placed);
    chunk.steps = chunk.steps.flatMap((step) => {
      step.args = step.args.map(placed);
      if (step.op === 'move') return inSequence(step);
      return step.op === 'set' && step.access !== 'device' && isSame(step.args[0], step.args[1]) ? [] : [step];
    });
  }
}

function inSequence({ args, site, depths }: Step): Step[] {
  const half = args.length / 2;
  const steps: Step[] = [];
  const set = (to: Argument, from: Argument): unknown => steps.push({ op: 'set', args: [to, from], site, depths });
  const pending = new Map(args.slice(0, half).map((to, index) => [to.of, { to, from: args[half + index] }]));
  const readers = new Map<Argument['of'], number>();
  for (const { to, from } of pending.values()) {
    if (isSame(to, from)) pending.delete(to.of);
    else readers.set(from.of, (readers.get(from.of) ?? 0) + 1);
  }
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
