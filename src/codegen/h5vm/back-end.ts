/** From Flow with its stacks written out to assembly text: all that is particular to this instruction set. */
import { entryOf } from '../../algorithms/maps.js';
import type { Level } from '../../core/optimise.js';
import { hex } from '../../machine/hex.js';
import { memoryPlans, ObjectCell } from '../../runtime/layout.js';
import type { CallGraph, Group } from '../analyses/call-graph.js';
import { graphOf } from '../analyses/cfg.js';
import { type Callee, eachCall, type Procedure, register, type Unit } from '../flow/flow.js';
import type { Statics } from '../flow/statics.js';
import { type Frames } from '../passes/spill.js';
import { allocateCells } from './allocate/allocate-cells.js';
import { assignCells } from './allocate/assign-cells.js';
import { makeJumpTables } from './arrange/jump-tables.js';
import { layOut } from './arrange/lay-out.js';
import { shortenPaths } from './arrange/shorten-paths.js';
import { type Code, fixed } from './code.js';
import { Convention, OPEN_ARGUMENTS } from './convention.js';
import { foldOperands } from './select/fold-operands.js';
import { select } from './select/select.js';
import { SourceMap } from './write/source-map.js';
import { Needs } from './write/text.js';
import { type Compiled, OPEN_CELLS, writeProgram } from './write/write-program.js';

export interface BackEndOptions extends Pick<
  Compiled,
  | 'target'
  | 'role'
  | 'io'
  | 'arena'
  | 'userRam'
  | 'outline'
  | 'notes'
  | 'firstVector'
  | 'externs'
  | 'declaredArities'
  | 'collectsAlways'
> {
  readonly level: Level;
}

export interface Assembly {
  readonly text: string;
  /** At most. */
  readonly instructions: number;
  /** Whether an open program keeps within the cells and the number of arguments that its runtime allows for. */
  readonly fitsRuntime: boolean;
  /** How many constant vectors it has. */
  readonly vectors: number;
  /** Whether a value may point into its code or its data once it has run. */
  readonly leavesPointers: boolean;
}

/** These many subroutine ids, the highest, are left for the user's assembly. */
const SPARE_IDS = 8;
/** From so many uses on, a subroutine makes a program smaller. */
const LEAST_SHARED = 3;

export function emitAssembly(
  unit: Unit,
  calls: CallGraph,
  frames: Frames,
  statics: Statics,
  options: BackEndOptions,
): Assembly {
  const { target, level } = options;
  const { labels } = statics;
  const convention = new Convention(unit);
  const isSmall = level === 's' && !unit.open;
  const uses = survey(unit, isSmall);
  const sizes = new Map<Group, number>();
  const cells: string[] = [];
  const aliases = new Map<string, string>();
  const codes = new Map<Procedure, Code>();
  const clobbers = (callee: Callee): number =>
    Math.max(0, ...calls.groupsOf(callee).map((group) => sizes.get(group) ?? 0));
  const cellNumbered = (index: number): string => {
    while (cells.length <= index) cells.push(labels.fresh(`r${cells.length}`));
    return cells[index];
  };

  for (const group of calls.groups) {
    let size = group.callees.reduce((most, callee) => Math.max(most, sizes.get(callee)!), 0);
    // Arguments that are passed by name keep clear of those of the group's closures, which are often live at once.
    const first = group.members.reduce(
      (most, { escape, blocks }) => Math.max(most, escape ? blocks[0].parameters.length : 0),
      0,
    );
    for (const procedure of group.members.filter(({ escape }) => !escape)) {
      convention.place(
        procedure,
        procedure.blocks[0].parameters.map((_, index) => fixed(first + index)),
      );
    }
    for (const procedure of group.members) {
      // A procedure that is only called by name, and by no other in its own group, takes its arguments where it likes.
      const isFree = !procedure.escape && group.members.length === 1;
      if (isFree)
        convention.place(
          procedure,
          procedure.blocks[0].parameters.map(({ name }) => register(name)),
        );
      const code = select(procedure, { target, convention, clobbers, sharesPairs: uses.shared.includes('pair') });
      foldOperands(code, level !== 0);
      if (level === 2) makeJumpTables(code);
      const allocation = allocateCells(code, unit.open);
      if (isFree)
        convention.place(
          procedure,
          code.parameters.map((each) => fixed(allocation.cellOf(each))),
        );
      const named = new Map<string, string>();
      assignCells(code, (each) => {
        const of = cellNumbered(allocation.cellOf(each));
        const name = allocation.nameOf(each);
        if (!name) return { mode: 'cell', of, alias: of };
        const alias = entryOf(named, `${name} ${of}`, () => labels.within(procedure.label, name));
        aliases.set(alias, of);
        return { mode: 'cell', of, alias };
      });
      shortenPaths(code, level === 2);
      layOut(code);
      codes.set(procedure, code);
      size = Math.max(size, allocation.size, spreads(procedure) ? convention.spreadCells : 0);
    }
    sizes.set(group, size);
    if (size > 0) cellNumbered(size - 1);
  }

  const needs = new Needs(
    labels,
    new SourceMap(unit.open),
    unit.open,
    isSmall,
    hex(memoryPlans[target.name].stack.first),
  );
  const ids = target.subroutineIds - SPARE_IDS - 1 - uses.shared.length;
  const ranked = unit.open ? [] : byCalls(unit, calls, isSmall).slice(0, isSmall ? ids / 2 : ids);
  const program: Compiled = {
    ...options,
    ...uses,
    freeIds: ids - ranked.length,
    main: unit.procedures[0],
    ids: new Map(ranked.map((procedure) => [procedure, labels.within(procedure.label, 'id')])),
    codes: unit.procedures.map((procedure) => codes.get(procedure)!),
    frames,
    mostOnHeap: unit.mostOnHeap,
    convention,
    statics,
    cells,
    aliases,
  };
  const { text, data } = writeProgram(program, needs);
  return {
    text,
    vectors: data.vectorCells.length / ObjectCell.FIELDS,
    instructions: needs.instructions,
    fitsRuntime: cells.length <= OPEN_CELLS && convention.mostArguments <= OPEN_ARGUMENTS,
    leavesPointers: statics.constants.size > 0 || unit.procedures.some(({ escape }) => escape),
  };
}

function spreads(procedure: Procedure): boolean {
  let found = procedure.escape?.variadic ?? false;
  eachCall(procedure, ({ callee }) => (found ||= callee.kind === 'apply'));
  return found;
}

/**
 * The procedures that are called by name and not in tail position, those called most often first. With `isSmall` set it
 * is the places that count, and there have to be enough to pay for a definition.
 */
function byCalls(unit: Unit, calls: CallGraph, isSmall: boolean): Procedure[] {
  const counts = new Map<Procedure, number>();
  for (const caller of unit.procedures) {
    let graph: ReturnType<typeof graphOf> | undefined;
    eachCall(caller, (step, block) => {
      if (step.op !== 'call' || step.callee.kind !== 'direct') return;
      const weight = isSmall ? 1 : calls.weight(caller) * (graph ??= graphOf(caller)).weight(block);
      counts.set(step.callee.procedure, (counts.get(step.callee.procedure) ?? 0) + weight);
    });
  }
  return [...counts]
    .filter(([, count]) => !isSmall || count >= LEAST_SHARED)
    .sort(([, a], [, b]) => b - a)
    .map(([procedure]) => procedure);
}

function survey(
  unit: Unit,
  isSmall: boolean,
): Pick<Compiled, 'usesControlStack' | 'usesValueStack' | 'makesObjects' | 'shared'> {
  const found = { usesControlStack: unit.open, usesValueStack: unit.open, makesObjects: unit.open };
  const allocations = { pair: 0, object: 0 };
  for (const { instructions } of unit.procedures.flatMap(({ blocks }) => blocks)) {
    for (const step of instructions) {
      const { op } = step;
      if (op === 'save') found[step.stack === 'control' ? 'usesControlStack' : 'usesValueStack'] = true;
      else if (op === 'check-stack') found.usesControlStack = true;
      else if (op === 'object' || (op === 'foreign' && step.routine.effect === 'collects')) found.makesObjects = true;
      if (op === 'cons' || op === 'object') allocations[op === 'cons' ? 'pair' : op]++;
    }
  }
  const isShared = (kind: 'pair' | 'object'): boolean =>
    isSmall && unit.mostOnHeap === undefined && allocations[kind] >= LEAST_SHARED;
  return { ...found, shared: (['pair', 'object'] as const).filter(isShared) };
}
