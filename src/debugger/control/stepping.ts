/** When each stepping command is done. A goal is made at the start, and asked after every instruction. */
import type { DebugLocation } from '../../machine/formats/debug-info.js';
import type { Frame, Stack } from '../inspect/frames.js';
import type { Subject } from '../inspect/values.js';

export type Goal = () => boolean;

export interface Motion {
  /** `frame` is the one that the user is looking at. */
  goal(subject: Subject, stack: Stack, frame: Frame): Goal;
  /** Whether inlined code, and macros, count as part of the line that uses them. */
  readonly staysInFrame?: boolean;
  readonly showsInstruction?: boolean;
}

export const stepInstruction: Motion = { goal: () => () => true, showsInstruction: true };

export const nextInstruction: Motion = {
  goal: (_subject, stack, frame) => () => stack.innermost().depth <= frame.activation.depth,
  showsInstruction: true,
};

export const stepLine: Motion = {
  goal(subject, stack) {
    const { engine, map } = subject;
    if (map.debug.lines.length === 0) return () => true;
    const isAtLine = lineFinder(subject);
    const { depth } = stack.innermost();
    const start = map.locationAt(engine.counter);
    return () => {
      const arrival = isAtLine();
      if (!arrival) return false;
      return (
        arrival === 'again' || stack.innermost().depth !== depth || !isSameLine(map.locationAt(engine.counter), start)
      );
    };
  },
};

export const nextLine: Motion = {
  goal(subject, stack, frame) {
    const { engine, map } = subject;
    if (map.debug.lines.length === 0) return nextInstruction.goal(subject, stack, frame);
    if (!map.isUsers(frame.location)) return stepLine.goal(subject, stack, frame);
    const isAtLine = lineFinder(subject);
    const level = map.withCallers(frame.location).length;
    return () => {
      const arrival = isAtLine();
      if (!arrival) return false;
      const { depth } = stack.innermost();
      if (depth !== frame.activation.depth) return depth < frame.activation.depth;
      const chain = map.withCallers(map.locationAt(engine.counter));
      if (arrival === 'again' && chain.length <= level) return true;
      return !isSameLine(chain[Math.max(0, chain.length - level)], frame.location);
    };
  },
  staysInFrame: true,
};

/** Until the frame has returned. */
export const finishFrame: Motion = {
  goal:
    ({ engine, map }, stack, { activation, isInlined, location }) =>
    () => {
      const { depth } = stack.innermost();
      if (depth !== activation.depth || !isInlined) return depth < activation.depth;
      const here = map.withCallers(map.locationAt(engine.counter));
      return here.length > 0 && here.every(({ scope }) => scope !== location?.scope);
    },
};

function isSameLine(a: DebugLocation | undefined, b: DebugLocation | undefined): boolean {
  return a?.file === b?.file && a?.line === b?.line && a?.scope === b?.scope;
}

/**
 * Tells, after each step, whether the machine is at a line of the user's. It is there `again` if it has come round a
 * loop, which counts as a new line, or a loop on one line could not be stepped through.
 */
function lineFinder({ engine, map }: Subject): () => 'line' | 'again' | undefined {
  let previous = engine.counter;
  return () => {
    const { counter } = engine;
    const hasComeRound = map.isAssembly(counter) ? counter === previous : map.noteAt(counter, 'body') !== undefined;
    previous = counter;
    if (!map.isUsers(map.locationAt(counter)) || map.isPrologue(counter)) return undefined;
    return hasComeRound ? 'again' : 'line';
  };
}
