/** Says what went wrong in a run, and where. */
import type { Fault, Trap } from '../emulator/engine.js';
import { formatInstruction } from '../machine/disassemble.js';
import { decodeInstruction } from '../machine/instructions.js';
import type { Diagnostic } from '../source/diagnostics.js';
import { counted, formatBacktrace } from './backtrace.js';
import { dialectOf } from './dialects.js';
import { type Frame, Stack } from './frames.js';
import { type ProgramMap, textIn } from './program-map.js';
import type { Subject } from './values.js';

export type Failure = Trap | Fault | { readonly kind: 'step-limit' };

export interface FailureReport {
  /** Placed in the innermost frame that is the user's own, if any has a source. */
  readonly diagnostic: Diagnostic;
  /** Its lines. There are none where it would only repeat the diagnostic's place. */
  readonly backtrace: readonly string[];
}

/** The instruction to blame. Checks share the stubs that report traps, so a stub has no location, and the jump has. */
export function siteOf({ address, jump }: Trap, map: ProgramMap): number {
  return map.locationAt(address) ? address : (jump ?? address);
}

export function framesAt(subject: Subject, failure: Failure): Frame[] {
  const { engine, map } = subject;
  return [...new Stack(engine, map).frames(failure.kind === 'trap' ? siteOf(failure, map) : engine.counter)];
}

export function reportFailure(subject: Subject, failure: Failure): FailureReport {
  const { engine, map } = subject;
  const frames = framesAt(subject, failure);
  const location = (frames.find((frame) => map.isUsers(frame.location)) ?? frames[0]).location;
  const form = dialectOf(map).formAt?.(subject);
  if (form) {
    const notes = map.isUsers(location) ? [{ message: 'it happened here', place: map.place(location) }] : [];
    const message = describe(subject, failure);
    return { diagnostic: { severity: 'error', id: failure.kind, message, place: form, notes }, backtrace: [] };
  }
  const { counter } = engine;
  const instruction = formatInstruction(decodeInstruction(engine.code, counter), counter, map.names);
  const needsInstruction = !location || (failure.kind === 'fault' && map.isCompiled);
  return {
    diagnostic: {
      severity: 'error',
      id: failure.kind,
      message: describe(subject, failure),
      place: location && map.place(location),
      notes: needsInstruction
        ? [{ message: `the instruction at ${map.describeAddress(counter)} is ${instruction}` }]
        : [],
    },
    backtrace: frames.length > 1 ? formatBacktrace(frames, map) : [],
  };
}

function describe(subject: Subject, failure: Failure): string {
  switch (failure.kind) {
    case 'step-limit':
      return `step limit: the program was stopped after ${counted(subject.engine.steps, 'step')}`;
    case 'fault':
      return `fault: ${failure.message}`;
    case 'trap': {
      const check = subject.map.noteAt(siteOf(failure, subject.map), 'expects');
      return dialectOf(subject.map).describeTrap(subject, failure, check && textIn(check, 0));
    }
  }
}
