/** What the zero flag says after some steps, so that a comparison with 0 can be left out. */
import { type Argument, type End, isPlain, isSame, type Step, UNPORTABLE } from '../code.js';
import { Runtime } from '../runtime-names.js';

/** The places that are 0 just if the flag is. */
type Flags = readonly Argument[];

/** Only the last step that sets the flag matters, and those after it. */
function flagsAfter(steps: readonly Step[]): Flags {
  const last = steps.findLastIndex(({ op }) => op !== 'set' && op !== 'describe');
  return last < 0 ? [] : steps.slice(last).reduce(flagsAfterStep, []);
}

function flagsAfterStep(flags: Flags, step: Step): Flags {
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

/** Whether the steps before a test have left its answer in the flag. */
export function isTestOfZero(test: (Step | End) & { op: 'guard' | 'branch' }, steps: readonly Step[]): boolean {
  const [x, y] = test.args;
  return (
    test.relation === 'equal' &&
    y.mode === 'constant' &&
    y.of === '0' &&
    flagsAfter(steps).some((place) => isSame(place, x))
  );
}
