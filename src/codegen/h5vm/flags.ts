/** What the zero flag says after some steps, so that a comparison with 0 can be left out. */
import { type Argument, type End, isPlain, isSame, type Step, UNPORTABLE } from './code.js';
import { Runtime } from './runtime-names.js';

/** The places that are 0 just if the flag is. */
export type Flags = readonly Argument[];

export function flagsAfter(steps: readonly Step[], flags: Flags = []): Flags {
  return steps.reduce(flagsAfterStep, flags);
}

export function flagsAfterStep(flags: Flags, step: Step): Flags {
  if (step.op === 'describe') return flags;
  if (!isPlain(step) || step.op === 'cmp') return [];
  const [to, from] = step.args;
  if (to.of === Runtime.ZERO || (step.access === 'device' && to.mode === 'pointer')) return [];
  if (step.op !== 'set') return [to];
  if (isSame(from, UNPORTABLE)) return [];
  const kept = flags.filter((place) => place.of !== to.of && place.mode !== 'pointer' && to.mode !== 'pointer');
  return step.access !== 'device' && to.mode === 'cell' && flags.some((place) => isSame(place, from))
    ? [...kept, to]
    : kept;
}

export function isTestOfZero(test: (Step | End) & { op: 'guard' | 'branch' }, flags: Flags): boolean {
  const [x, y] = test.args;
  return test.relation === 'equal' && y.mode === 'constant' && y.of === '0' && flags.some((place) => isSame(place, x));
}
