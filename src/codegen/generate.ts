/** The passes from optimised Core to assembly, in order. */
import { surveyAssembly } from '../core/analyses/externs.js';
import type { Program } from '../core/core.js';
import type { Level, Observer } from '../core/optimise.js';
import { boundRecursions } from './analyses/recursion.js';
import type { Unit } from './flow/flow.js';
import { Labels } from './flow/labels.js';
import { Statics } from './flow/statics.js';
import { type Assembly, type BackEndOptions, emitAssembly } from './h5vm/back-end.js';
import { arenaFor, heapTop } from './h5vm/memory-map.js';
import { lower } from './lower/lower.js';
import { each, type Pass, PassState, whole } from './pass-manager.js';
import { expandMemory } from './passes/expand-memory.js';
import { fuseBytes } from './passes/fuse-bytes.js';
import { hoistInvariants } from './passes/hoist-invariants.js';
import { joinLatches } from './passes/join-latches.js';
import { loopConses } from './passes/loop-conses.js';
import { narrowRanges } from './passes/narrow-ranges.js';
import { numberValues } from './passes/number-values.js';
import { placeMasks } from './passes/place-masks.js';
import { promoteBoxes } from './passes/promote-boxes.js';
import { reduceInductions } from './passes/reduce-inductions.js';
import { reduceStrength } from './passes/reduce-strength.js';
import { releaseAllocations } from './passes/release-allocations.js';
import { removeImpliedChecks } from './passes/remove-implied-checks.js';
import { removeStackChecks } from './passes/remove-stack-checks.js';
import { removeUnused } from './passes/remove-unused.js';
import { rootDefinitions } from './passes/root-definitions.js';
import { sinkAllocations } from './passes/sink-allocations.js';
import { sinkInstructions } from './passes/sink-instructions.js';
import { spill } from './passes/spill.js';
import { splitPairs } from './passes/split-pairs.js';
import { threadJumps } from './passes/thread-jumps.js';
import { tidyBlocks } from './passes/tidy-blocks.js';

export type { Assembly };

export interface GenerateOptions extends Omit<BackEndOptions, 'arena' | 'externs'> {
  readonly level: Level;
  readonly observe?: Observer<Unit>;
}

const ALL: readonly Level[] = [0, 1, 2, 's'];
const OPTIMISING: readonly Level[] = [1, 2, 's'];
const FASTEST: readonly Level[] = [2];

const propagate = [each('number-values', ALL, numberValues), whole('remove-unused', ALL, (s) => removeUnused(s.unit))];
const clean = [...propagate, each('tidy-blocks', ALL, tidyBlocks)];

const passes: readonly Pass[] = [
  each('promote-boxes', ALL, (p) => promoteBoxes(p)),
  each('tidy-blocks', ALL, tidyBlocks),
  each('thread-jumps', OPTIMISING, threadJumps),
  ...clean,
  // Each round splits one more level of nested pairs.
  whole('split-pairs', OPTIMISING, (s) => splitPairs(s.unit), { followedBy: clean, rounds: 3 }),
  // The library promises to work on long lists at every level.
  each('loop-conses', ALL, (p, s) => (s.settings.level === 2 || p.site.span.file.bundled) && loopConses(p, s.calls)),
  each('fuse-bytes', OPTIMISING, fuseBytes, { followedBy: propagate, rounds: 2 }),
  whole('remove-implied-checks', OPTIMISING, (s) => removeImpliedChecks(s.calls)),
  each('reduce-strength', OPTIMISING, (p, s) => reduceStrength(p, s.settings.level !== 2), { followedBy: propagate }),
  whole('narrow-ranges', ALL, (s) => (s.addresses = narrowRanges(s.calls, s.settings.level !== 0))),
  each('expand-memory', ALL, (p, s) => expandMemory(p, s.addresses, s.settings)),
  ...clean,
  whole('bound-recursions', ALL, (s) => (s.depths = boundRecursions(s.calls))),
  each('thread-jumps', OPTIMISING, threadJumps),
  each('hoist-invariants', OPTIMISING, (p, s) => hoistInvariants(p, s.calls)),
  whole('place-masks', [1, 's'], (s) => placeMasks(s.unit, undefined)),
  whole('place-masks', FASTEST, (s) => placeMasks(s.unit, (p) => s.calls.weight(p))),
  each('number-values', OPTIMISING, numberValues),
  each('hoist-invariants', OPTIMISING, (p, s) => hoistInvariants(p, s.calls)),
  whole('remove-unused', OPTIMISING, (s) => removeUnused(s.unit)),
  each('reduce-inductions', FASTEST, (p, s) => reduceInductions(p, s.calls), { followedBy: propagate }),
  each('tidy-blocks', OPTIMISING, tidyBlocks),
  each('join-latches', OPTIMISING, joinLatches),
  each('sink-allocations', OPTIMISING, sinkAllocations),
  each('sink-instructions', OPTIMISING, sinkInstructions),
  whole('release-allocations', OPTIMISING, (s) =>
    releaseAllocations(s.unit, s.calls, s.depths, s.settings.heapRoom, s.settings.heapTop),
  ),
  whole('root-definitions', ALL, (s) => s.unit.open || rootDefinitions(s.unit.procedures[0], s.calls, s.statics)),
  whole('spill', ALL, (s) => (s.frames = spill(s.calls))),
  whole(
    'remove-stack-checks',
    ALL,
    (s) => s.unit.open || removeStackChecks(s.calls, s.depths, s.frames, s.settings.target),
  ),
];

export function generate(program: Program, options: GenerateOptions): Assembly {
  const { level, target, userRam } = options;
  const { externs, writesWords } = surveyAssembly(program);
  const arena = arenaFor(target, userRam, program.symbolLimit);
  const heapRoom = options.collectsAlways ? 0 : (arena.last - arena.first) / 2;
  const statics = new Statics(new Labels(externs.keys()));
  const unit = lower(program, statics, level === 0, (arena.last - arena.first) / 4);
  const state = new PassState(unit, statics, {
    ...options,
    holdsBytes: !writesWords,
    heapRoom,
    heapTop: heapTop(arena),
  });
  state.run(passes);
  return emitAssembly(unit, state.calls, state.frames, statics, { ...options, arena, externs: [...externs.keys()] });
}
