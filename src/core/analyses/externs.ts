import type { Program } from '../core.js';
import { walk } from '../walk.js';

/** The user's routines that a program calls, and whether anything but `set` might write to the user's cells. */
export function surveyAssembly(program: Program): { externs: Map<string, number>; writesWords: boolean } {
  const externs = new Map<string, number>();
  let pokes = false;
  walk(program.body, (expression) => {
    pokes ||= expression.kind === 'primitive' && expression.name === 'poke';
    if (expression.kind !== 'foreign' || expression.routine.part) return;
    const { label, parameters } = expression.routine;
    externs.set(label, Math.max(externs.get(label) ?? 0, parameters.length));
  });
  return { externs, writesWords: pokes || externs.size > 0 || program.open };
}
