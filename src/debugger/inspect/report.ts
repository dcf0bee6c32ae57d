/** Says what went wrong in a run, and where. */
import type { Fault, Trap } from '../../emulator/engine.js';
import { formatInstruction } from '../../machine/disassemble.js';
import { hex } from '../../machine/hex.js';
import { decodeInstruction } from '../../machine/instructions.js';
import { trapNamed } from '../../machine/traps.js';
import type { Diagnostic } from '../../source/diagnostics.js';
import { counted, formatBacktrace } from './backtrace.js';
import { dialectOf } from './dialects.js';
import { type Frame, Stack } from './frames.js';
import { numberIn, type ProgramMap, textIn } from './program-map.js';
import type { Subject } from './values.js';

export type Failure = Trap | Fault | { readonly kind: 'step-limit' };

export interface FailureReport {
  /** Placed in the innermost frame that is the user's own, if any has a source. */
  readonly diagnostic: Diagnostic;
  /** Its lines. There are none where it would only repeat the diagnostic's place. */
  readonly backtrace: readonly string[];
}

/** The instruction to blame. Checks share the stubs that report traps, so a stub has no location, and the jump has. */
function siteOf({ address, jump }: Trap, map: ProgramMap): number {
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
    return {
      diagnostic: { severity: 'error', id: failure.kind, ...describe(subject, failure), place: form, notes },
      backtrace: [],
    };
  }
  const { counter } = engine;
  const instruction = formatInstruction(decodeInstruction(engine.code, counter), counter, map.names);
  const needsInstruction = !location || (failure.kind === 'fault' && map.isCompiled);
  return {
    diagnostic: {
      severity: 'error',
      id: failure.kind,
      ...describe(subject, failure),
      place: location && map.place(location),
      notes: needsInstruction
        ? [{ message: `the instruction at ${map.describeAddress(counter)} is ${instruction}` }]
        : [],
    },
    backtrace: frames.length > 1 ? formatBacktrace(frames, map) : [],
  };
}

type Description = Pick<Diagnostic, 'message' | 'fix'>;

function describe(subject: Subject, failure: Failure): Description {
  switch (failure.kind) {
    case 'step-limit':
      return { message: `step limit: the program was stopped after ${counted(subject.engine.steps, 'step')}` };
    case 'fault':
      return { message: `fault: ${failure.message}` };
    case 'trap': {
      const site = siteOf(failure, subject.map);
      const check = subject.map.noteAt(site, 'expects');
      const message = dialectOf(subject.map).describeTrap(subject, failure, check && textIn(check, 0));
      const isReserved = subject.map.isCompiled && trapNamed(failure.value) === 'reserved-address';
      return isReserved ? describeReservedAddress(subject, site, message) : { message };
    }
  }
}

/** Adds the address that the check at `site` refused, and the cells that the program may use. */
function describeReservedAddress({ engine: { cells }, map }: Subject, site: number, message: string): Description {
  const [check, [range]] = [map.noteAt(site, 'address'), map.notes('user-ram')];
  const fix = "set the range of the program's own cells with --user-ram FIRST-LAST";
  if (!check || !range) return { message, fix };
  const [mode, operand] = [textIn(check, 0), numberIn(check, 1)];
  const tested = mode === 'constant' ? operand : mode === 'cell' ? cells[operand] : cells[cells[operand]];
  const address = hex((tested + numberIn(check, 2)) & 0xffff, 4);
  if (range.operands.length === 0)
    return { message: `${message}: ${address}, and the program has none of its own`, fix };
  const own = `${hex(numberIn(range, 0), 4)}-${hex(numberIn(range, 1), 4)}`;
  return {
    message: `${message}: ${address} is outside the program's own ${own}`,
    fix: 'keep to those cells, or set another range with --user-ram FIRST-LAST',
  };
}
