/**
 * Where each stepping command stops. A motion names the landmarks that the machine passes. Going forwards it stops on
 * arriving at the next, and going backwards where the machine last arrived at one.
 */
import type { DebugLocation } from '../../machine/formats/debug-info.js';
import type { Frame, Stack } from '../inspect/frames.js';
import type { ProgramMap } from '../inspect/program-map.js';
import type { Subject } from '../inspect/values.js';
import type { Stops } from './locations.js';

export interface Landmark {
  /** The same for as long as the machine stays there. */
  readonly key: string;
  /** Set if the machine has just arrived, even if it was there before, as when a loop comes round. */
  readonly isNew?: boolean;
}

export interface Setting extends Subject {
  readonly stack: Stack;
  /** The one that the user is looking at when the motion starts. */
  readonly frame: Frame;
  /** How many of the Gear's frames have ended by now. */
  framesEnded(): number;
}

export interface Route {
  /** The key of the landmark that the motion starts at, if it starts at one. */
  readonly origin?: string;
  /** To be asked after each instruction. */
  look(): Landmark | undefined;
}

export interface Motion {
  route(setting: Setting): Route;
  /**
   * The frame that is selected afterwards: the innermost; the innermost of the user's; or that, but passing over the code
   * that is inlined into the frame where it started.
   */
  readonly selects: 'innermost' | 'users' | 'same';
  /** Set if it need only look when one of the Gear's frames has ended. */
  readonly isCoarse?: boolean;
}

const ANYWHERE: Landmark = { key: '', isNew: true };

/** A motion that stops wherever a test holds. */
function until(selects: Motion['selects'], makeTest: (setting: Setting) => () => boolean): Motion {
  return {
    selects,
    route(setting) {
      const test = makeTest(setting);
      return { look: () => (test() ? ANYWHERE : undefined) };
    },
  };
}

export const stepInstruction = until('innermost', () => () => true);

export const nextInstruction = until('innermost', ({ stack, frame }) => {
  return () => stack.innermost().depth <= frame.activation.depth;
});

export const stepLine: Motion = {
  selects: 'users',
  route(setting) {
    const { engine, map, stack } = setting;
    if (map.debug.lines.length === 0) return stepInstruction.route(setting);
    const arrival = lineFinder(setting);
    const key = (): string => keyOf(stack.innermost().depth, map.usersLocationAt(engine.counter));
    return {
      origin: key(),
      look() {
        const how = arrival();
        return how && { key: key(), isNew: how === 'again' };
      },
    };
  },
};

export const nextLine: Motion = { selects: 'same', route: (setting) => routeOverCalls(setting, () => true) };

/** As `nextLine`, but not round a loop. */
export const laterLine: Motion = {
  selects: 'same',
  route(setting) {
    const { location: start } = setting.frame;
    return routeOverCalls(setting, ({ file, line }) => file !== start?.file || line > start.line);
  },
};

/** `counts` says which lines of the frame's own call are landmarks. */
function routeOverCalls(setting: Setting, counts: (location: DebugLocation) => boolean): Route {
  const { engine, map, stack, frame } = setting;
  if (map.debug.lines.length === 0) return nextInstruction.route(setting);
  if (!map.isUsers(frame.location)) return stepLine.route(setting);
  const arrival = lineFinder(setting);
  const around = map.withCallers(frame.location);
  return {
    origin: keyOf(frame.activation.depth, frame.location),
    look() {
      const how = arrival();
      const depth = how ? stack.innermost().depth : Infinity;
      if (depth > frame.activation.depth) return undefined;
      if (depth < frame.activation.depth) return { key: keyOf(depth, map.usersLocationAt(engine.counter)) };
      const chain = map.chainAt(engine.counter);
      const outer = chain.slice(-around.length);
      const location = outer.find((each) => map.isUsers(each));
      // The library's loop around a callback is passed through on the way to the next call, inlined or not.
      const isBetweenCalls = location !== outer[0] && around.some(({ scope }) => scope === outer[0].scope);
      if (!location || isBetweenCalls || !counts(location)) return undefined;
      return { key: keyOf(depth, location), isNew: how === 'again' && chain.length <= around.length };
    },
  };
}

/** Until the frame has returned, or backwards until it has not been called yet. */
export const leaveFrame = until('users', (setting) => () => hasLeft(setting));

/** To a place, other than in a recursive call, or out of the frame. */
export function runTo(stops: Stops): Motion {
  return until('users', (setting) => () => {
    const { engine, map, stack, frame } = setting;
    if (!stops.has(engine.counter)) return hasLeft(setting);
    const isSameProcedure = map.ownerAt(engine.counter)?.address === map.ownerAt(frame.activation.address)?.address;
    return !isSameProcedure || stack.innermost().depth <= frame.activation.depth;
  });
}

/** To the end of one of the Gear's frames. */
export const endOfFrame: Motion = {
  selects: 'users',
  isCoarse: true,
  route: ({ framesEnded }) => ({ origin: String(framesEnded()), look: () => ({ key: String(framesEnded()) }) }),
};

/** Which of the frames to select after a motion that started in `before`. */
export function frameAfter({ selects }: Motion, frames: readonly Frame[], before: Frame, map: ProgramMap): number {
  if (selects === 'innermost') return 0;
  const [{ location, activation }] = frames;
  const staysInCall = selects === 'same' && before.location && activation.depth === before.activation.depth;
  const inlined = staysInCall ? map.withCallers(location).length - map.withCallers(before.location).length : 0;
  return Math.max(
    0,
    frames.findIndex((frame, index) => index >= inlined && map.isUsers(frame.location)),
  );
}

function hasLeft({ engine, map, stack, frame: { activation, isInlined, location } }: Setting): boolean {
  const { depth } = stack.innermost();
  if (depth !== activation.depth || !isInlined) return depth < activation.depth;
  const here = map.chainAt(engine.counter);
  return here.length > 0 && here.every(({ scope }) => scope !== location?.scope);
}

function keyOf(depth: number, location: DebugLocation | undefined): string {
  return `${depth} ${location?.file} ${location?.line} ${location?.scope}`;
}

/**
 * Tells, after each step, whether the machine is at a line of the user's, or in library code that is inlined there. It is
 * there `again` if it has come round a loop, or a loop on one line could not be stepped through.
 */
function lineFinder({ engine, map }: Subject): () => 'line' | 'again' | undefined {
  let previous = engine.counter;
  return () => {
    const { counter } = engine;
    const from = previous;
    previous = counter;
    if (!map.usersLocationAt(counter) || map.isPrologue(counter)) return undefined;
    return (map.isAssembly(counter) ? counter === from : map.noteAt(counter, 'body')) ? 'again' : 'line';
  };
}
