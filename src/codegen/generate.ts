/** The passes from optimised Core to assembly, in order. */
import type { Program } from '../core/core.js';
import type { Level, Observer } from '../core/optimise.js';
import { walk } from '../core/walk.js';
import { memoryPlans } from '../runtime/layout.js';
import { CallGraph } from './analyses/call-graph.js';
import type { Procedure, Unit } from './flow/flow.js';
import { type Assembly, type BackEndOptions, emitAssembly } from './h5vm/back-end.js';
import { arenaFor } from './h5vm/memory-map.js';
import { lower } from './lower/lower.js';
import { expandMemory } from './passes/expand-memory.js';
import { hoistInvariants } from './passes/hoist-invariants.js';
import { joinLatches } from './passes/join-latches.js';
import { loopConses } from './passes/loop-conses.js';
import { narrowRanges } from './passes/narrow-ranges.js';
import { numberValues } from './passes/number-values.js';
import { placeMasks } from './passes/place-masks.js';
import { promoteBoxes } from './passes/promote-boxes.js';
import { reduceInductions } from './passes/reduce-inductions.js';
import { releaseAllocations } from './passes/release-allocations.js';
import { removeStackChecks } from './passes/remove-stack-checks.js';
import { removeUnused } from './passes/remove-unused.js';
import { rootDefinitions } from './passes/root-definitions.js';
import { sinkInstructions } from './passes/sink-instructions.js';
import { splitPairs } from './passes/split-pairs.js';
import { threadJumps } from './passes/thread-jumps.js';
import { tidyBlocks } from './passes/tidy-blocks.js';
import { boundRecursions } from './analyses/recursion.js';
import { spill } from './passes/spill.js';
import { Statics } from './flow/statics.js';
import { Symbols } from './flow/labels.js';

export type { Assembly };

export interface GenerateOptions extends Omit<BackEndOptions, 'arena' | 'externs'> {
  readonly level: Level;
  /** Whether the program's values include symbols, which need the low addresses for themselves. */
  readonly hasSymbols?: boolean;
  readonly observe?: Observer<Unit>;
}

/** Pairs nested deeper than this stay pairs. */
const DEEPEST_SPLIT = 3;

export function generate(program: Program, options: GenerateOptions): Assembly {
  const { level, target, userRam, observe } = options;
  const { externs, writesWords } = surveyAssembly(program);
  const statics = new Statics(new Symbols(externs.keys()));
  const unit = lower(program, statics, level === 0);
  const whole = <T>(name: string, pass: () => T): T => {
    const result = pass();
    observe?.(name, unit);
    return result;
  };
  const each = (name: string, pass: (procedure: Procedure) => void): void =>
    whole(name, () => unit.procedures.forEach((one) => pass(one)));
  const clean = (): void => {
    each('number-values', numberValues);
    whole('remove-unused', () => removeUnused(unit));
    each('tidy-blocks', tidyBlocks);
  };

  each('promote-boxes', promoteBoxes);
  each('tidy-blocks', tidyBlocks);
  if (level > 0) each('thread-jumps', threadJumps);
  clean();
  for (let depth = 0; level > 0 && depth < DEEPEST_SPLIT && whole('split-pairs', () => splitPairs(unit)); depth++)
    clean();

  // The library promises to work on long lists at every level.
  let calls = new CallGraph(unit);
  const mayLoop = ({ site }: Procedure): boolean => level === 2 || site.span.file.bundled;
  const looped = whole('loop-conses', () => unit.procedures.filter((one) => mayLoop(one) && loopConses(one, calls)));
  if (looped.length > 0) calls = new CallGraph(unit);

  const addresses = whole('narrow-ranges', () => narrowRanges(calls, level > 0));
  each('expand-memory', (procedure) =>
    expandMemory(procedure, addresses, { target, userRam, holdsBytes: !writesWords }),
  );
  clean();
  calls = new CallGraph(unit);
  const depths = boundRecursions(calls);
  const arena = arenaFor(target, userRam, options.hasSymbols);
  if (level > 0) {
    each('thread-jumps', threadJumps);
    each('hoist-invariants', (procedure) => hoistInvariants(procedure, calls));
    whole('place-masks', () => placeMasks(unit, level === 2 ? (procedure) => calls.weight(procedure) : undefined));
    each('number-values', numberValues);
    each('hoist-invariants', (procedure) => hoistInvariants(procedure, calls));
    whole('remove-unused', () => removeUnused(unit));
    const reduced = whole('reduce-inductions', () =>
      unit.procedures.filter((one) => level === 2 && reduceInductions(one, calls)),
    );
    if (reduced.length > 0) clean();
    else each('tidy-blocks', tidyBlocks);
    each('join-latches', joinLatches);
    each('sink-instructions', sinkInstructions);
    const room = options.collectsAlways ? 0 : (arena.last - arena.first) / 2;
    whole('release-allocations', () => releaseAllocations(unit, calls, depths, room));
  }

  calls = new CallGraph(unit);
  whole('root-definitions', () => unit.open || rootDefinitions(unit.procedures[0], calls, statics));
  const frames = whole('spill', () => spill(calls));
  const { first, last } = memoryPlans[target.name].stack;
  whole('remove-stack-checks', () => unit.open || removeStackChecks(calls, depths, frames, last - first - 1));
  return emitAssembly(unit, calls, frames, statics, { ...options, arena, externs: [...externs.keys()] });
}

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
