/** What the source has and the running program lacks, and why. */
import { harmless } from '../../source/excerpt.js';
import { CommandError } from '../command-error.js';
import { dialectOf } from './dialects.js';
import type { Frame } from './frames.js';
import { type ProgramMap, textIn } from './program-map.js';

export interface ProcedureWithoutCode {
  readonly name: string;
  readonly file: number;
  /** Its first and last line. */
  readonly first: number;
  readonly last: number;
}

/** Why something cannot be shown, and what to do about it. */
export interface Reason {
  readonly cause: string;
  readonly fix?: string;
}

export const OPTIMISED: Reason = { cause: 'the program is optimised', fix: 'compile with -O0, which keeps them' };

const EVALUATED: Reason = {
  cause: 'this language is evaluated, and the debugger sees only its evaluator',
  fix: 'try the definitions in h5elqc --repl',
};

/** In the order of the source. */
export function proceduresWithoutCode(map: ProgramMap): ProcedureWithoutCode[] {
  return map
    .notes('no-code')
    .map((note) => {
      const [, file, first, last] = note.operands.map(Number);
      return { name: textIn(note, 0), file: file - 1, first, last };
    })
    .filter(({ file, first, last }) => file in map.debug.files && first <= last)
    .sort((a, b) => a.first - b.first || b.last - a.last);
}

export function explainNoCode({ name, file, first }: ProcedureWithoutCode, map: ProgramMap): CommandError {
  const subject = `the procedure '${name}' at ${map.sources.nameOf(file)}:${first}`;
  if (map.hasVariables) return new CommandError(`${subject} is unused, and has no code`);
  return new CommandError(
    `${subject} is unused or was optimised away, and has no code`,
    'compile with -O0, which keeps every procedure that is used',
  );
}

/** The top-level variables that have no cell of their own. */
export function globalsWithoutCell(map: ProgramMap): string[] {
  return map.notes('no-cell').map((note) => textIn(note, 0));
}

export function refuseIfEvaluated(map: ProgramMap): void {
  if (dialectOf(map).formAt && map.debug.files.every(({ bundled }) => bundled))
    throw new CommandError(EVALUATED.cause, EVALUATED.fix);
}

/** Nothing if the debug file describes the program's variables. */
export function whyNoVariables(map: ProgramMap): Reason | undefined {
  if (map.hasVariables) return undefined;
  if (map.isCompiled) return dialectOf(map).formAt ? EVALUATED : OPTIMISED;
  if (map.debug.hash === '') return { cause: 'the image has no debug file' };
  return { cause: 'assembly has only symbols and cells', fix: "see those with 'print' and 'x'" };
}

/** Nothing if the debug file describes the frame's variables. */
export function whyNoLocals({ name = '', location, activation }: Frame, map: ProgramMap): Reason | undefined {
  const general = whyNoVariables(map);
  if (general) return general;
  const fix = "select a frame of your own with 'up'";
  if (map.isAssembly(activation.address)) return { cause: 'this frame is in assembly', fix };
  if (!location) return { cause: 'this frame is in the runtime', fix };
  if (!map.isUsers(location))
    return { cause: `${harmless(name)} is in the library, whose variables are described at no level`, fix };
  if (map.isPrologue(activation.address)) return { cause: 'the arguments are not in place yet', fix: "use 'step'" };
  return undefined;
}
