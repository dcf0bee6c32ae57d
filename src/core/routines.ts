/** The assembly that Core can call: the runtime's routines, and the convention for users' own. */
import type { Routine } from './core.js';
import { Kind } from './kinds.js';
import { gearRoutines, libraryRoutines } from './library-routines.js';

/** The routines of src/runtime that the compiler's own Eloquent files call, each as `%` and its key. */
export const routines: Readonly<Record<string, Routine>> = {
  ...libraryRoutines,
  ...gearRoutines,
};

/** Takes a head and a number of fields. */
export const blankRecord: Routine = {
  label: 'rt.blank',
  part: 'memory/blank.h5asm',
  link: 'rt.blank.link',
  parameters: ['rt.blank.head', 'rt.blank.count'],
  results: [{ cell: 'rt.blank.record', kinds: Kind.RECORD }],
  effect: 'collects',
};

/** These two are for the evaluators of HLisp and PREVSL. */
export const findScript: Routine = {
  label: 'rt.script',
  part: 'evaluators/script.h5asm',
  link: 'rt.script.link',
  parameters: [],
  results: [{ cell: 'rt.script.limit', kinds: Kind.WORD }],
  effect: 'some',
};

export const pause: Routine = {
  label: 'rt.pause',
  part: 'evaluators/pause.h5asm',
  link: 'rt.pause.link',
  parameters: [],
  results: [],
  effect: 'some',
};

/** Assembly can count on this many argument cells, whatever the arities that the program declares. */
export const LEAST_EXTERN_CELLS = 8;

export function externCell(index: number): string {
  return `elq_arg${index + 1}`;
}

/** The assembler's spelling of an Eloquent name. */
export function mangle(name: string): string {
  const symbol = name.replace(/\W/g, (mark) => (mark === '?' ? '_p' : mark === '!' ? '_x' : '_'));
  return /^[0-9a-f]+$/i.test(symbol) ? `${symbol}_` : symbol;
}

export function externRoutine(name: string, arity: number): Routine {
  return {
    label: mangle(name),
    link: 'elq_link',
    parameters: Array.from({ length: arity }, (_, index) => externCell(index)),
    results: [{ cell: 'elq_result' }],
    effect: 'some',
  };
}
