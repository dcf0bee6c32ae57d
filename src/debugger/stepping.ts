/** When each stepping command is done. A goal is made at the start, and asked after every instruction. */
import type { DebugLocation } from '../machine/debug-info.js';
import type { Frame, Stack } from './frames.js';
import type { Subject } from './values.js';

export type Goal = () => boolean;
export type GoalMaker = (subject: Subject, stack: Stack) => Goal;

export const oneInstruction: GoalMaker = () => () => true;

/** Like `oneInstruction`, but a call counts as one. */
export const oneInstructionOver: GoalMaker = (_subject, stack) => {
  const { depth } = stack.innermost();
  return () => stack.innermost().depth <= depth;
};

const isSameLine = (a: DebugLocation | undefined, b: DebugLocation | undefined): boolean =>
  a?.file === b?.file && a?.line === b?.line && a?.scope === b?.scope;

/** The next line of the user's source, in a procedure that is called too if `entersCalls`. */
export function nextLine(entersCalls: boolean): GoalMaker {
  return (subject, stack) => {
    const { engine, map } = subject;
    if (map.debug.lines.length === 0) return (entersCalls ? oneInstruction : oneInstructionOver)(subject, stack);
    const start = map.locationAt(engine.counter);
    const callers = map.withCallers(start);
    const { depth } = stack.innermost();
    const isInUsersCode = map.isUsers(start);
    let previous = engine.counter;
    return () => {
      const { counter } = engine;
      // Coming round to the same line again counts as a new one, or a loop on one line could not be stepped through.
      const isNewRound = map.isAssembly(counter) ? counter <= previous : map.noteAt(counter, 'body') !== undefined;
      previous = counter;
      const location = map.locationAt(counter);
      if (!map.isUsers(location) || map.bodyAfter(counter) !== undefined) return false;
      if (!isInUsersCode) return true;
      const now = stack.innermost().depth;
      if (now !== depth) return entersCalls || now < depth;
      const outer = map.withCallers(location).slice(1);
      if (!entersCalls && outer.some((call) => isSameLine(call, callers[0]))) return false;
      return isNewRound || !isSameLine(location, start);
    };
  };
}

/** Until `frame` has returned. */
export function outOf({ activation, isInlined, location }: Frame): GoalMaker {
  return ({ engine, map }, stack) =>
    () => {
      const { depth } = stack.innermost();
      if (depth !== activation.depth || !isInlined) return depth < activation.depth;
      const here = map.withCallers(map.locationAt(engine.counter));
      return here.length > 0 && here.every(({ scope }) => scope !== location?.scope);
    };
}
