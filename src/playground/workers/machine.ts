/** The worker that runs one program. It gets a `Job`, and then a `Reply` to each update. */
import { dialectOf, printProgramValue } from '../../debugger/inspect/dialects.js';
import { ProgramMap } from '../../debugger/inspect/program-map.js';
import { reportFailure } from '../../debugger/inspect/report.js';
import type { Subject } from '../../debugger/inspect/values.js';
import { Profiler } from '../../debugger/profile/profiler.js';
import { formatProfile } from '../../debugger/profile/tables.js';
import type { Ending } from '../../emulator/run.js';
import { type Flame, flameOf } from '../profile/flame.js';
import { describeBadInput, Performer, type Reply, type Update } from '../stage/perform.js';
import type { ProjectFile } from '../work/work.js';
import type { Program } from './build.js';
import { abridged, type Problem, problemOf } from './problems.js';

export interface Job {
  readonly program: Program;
  /** What its saves are kept under. */
  readonly name: string;
  readonly files: readonly ProjectFile[];
  /** Whether the profile is to cover the whole run, however long. */
  readonly profilesAll: boolean;
}

export interface Outcome {
  readonly hasHalted: boolean;
  readonly steps: number;
  /** The steps by address. */
  readonly tally: Float64Array;
  readonly profile: string;
  readonly flame: Flame;
  readonly value?: string;
  readonly problem?: Problem;
  readonly backtrace?: readonly string[];
}

export type Report = { readonly update: Update } | { readonly outcome: Outcome };

const LONGEST_VALUE = 20_000;
/** Profiling is slow, so a long run has only its start profiled, unless the user asks for all. */
const PROFILED_STEPS = 10_000_000;

const send = (report: Report): void => postMessage(report);

function exchange(update: Update): Promise<Reply> {
  return new Promise((resolve) => {
    onmessage = ({ data }: MessageEvent<Reply>) => resolve(data);
    send({ update });
  });
}

async function run({ program, files, profilesAll }: Job): Promise<void> {
  const { debug } = program;
  const performer = new Performer({ ...program, target: debug.target, io: debug.io }, exchange);
  const { engine } = performer;
  const tally = engine.startTally();
  const map = new ProgramMap(debug);
  const profiler = new Profiler({ engine, map }, { limit: profilesAll ? Infinity : PROFILED_STEPS });
  const ending = await performer.play([profiler]);
  const profile = profiler.profile();
  const isPart = profile.steps < engine.steps;
  const caveat = isPart ? `Only the first ${profile.steps} steps. Run with this view open to count all.\n\n` : '';
  const counts = {
    steps: engine.steps,
    tally: tally.slice(),
    profile: caveat + formatProfile(profile, map),
    flame: flameOf(profile.calls, profile.steps),
  };
  const explanation = explain(ending, { engine, map }, files);
  send({ outcome: { hasHalted: ending.kind === 'halt', ...counts, ...explanation } });
}

function explain(ending: Ending, subject: Subject, files: Job['files']): Partial<Outcome> {
  switch (ending.kind) {
    case 'halt':
      if (!subject.map.isCompiled || dialectOf(subject.map).printsOwnValues) return {};
      return { value: abridged(printProgramValue(subject, ending.address), LONGEST_VALUE) };
    case 'bad-input':
      return { problem: { severity: 'error', message: describeBadInput(ending), details: [] } };
    case 'trap':
    case 'fault': {
      const { diagnostic, backtrace } = reportFailure(subject, ending);
      return { problem: problemOf(diagnostic, files), backtrace };
    }
    default:
      return {};
  }
}

// A rejected promise alone would not reach the page.
onmessage = ({ data }: MessageEvent<Job>) => run(data).catch(reportError);
