/** From Flow with its stacks written out to assembly text: all that is particular to this instruction set. */
import { entryOf } from '../../algorithms/maps.js';
import { ObjectCell } from '../../runtime/layout.js';
import type { CallGraph, Group } from '../analyses/call-graph.js';
import { graphOf } from '../analyses/cfg.js';
import { type Callee, eachCall, type Procedure, register, type Unit } from '../flow/flow.js';
import { type Frames } from '../passes/spill.js';
import type { Statics } from '../flow/statics.js';
import { allocateCells } from './allocate/allocate-cells.js';
import { assignCells } from './allocate/assign-cells.js';
import { type Code, fixed } from './code.js';
import { Convention, OPEN_ARGUMENTS } from './convention.js';
import { foldOperands } from './select/fold-operands.js';
import { layOut } from './arrange/lay-out.js';
import { select } from './select/select.js';
import { shortenPaths } from './arrange/shorten-paths.js';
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
  readonly level: 0 | 1 | 2;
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
      const code = select(procedure, { target, convention, clobbers });
      foldOperands(code, level > 0);
      const allocation = allocateCells(code);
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

  const needs = new Needs(labels, new SourceMap(unit.open), unit.open);
  const ranked = unit.open ? [] : byCalls(unit, calls).slice(0, target.subroutineIds - SPARE_IDS - 1);
  const program: Compiled = {
    ...options,
    ...survey(unit),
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

/** The procedures that are called by name and not in tail position, those called most often first. */
function byCalls(unit: Unit, calls: CallGraph): Procedure[] {
  const counts = new Map<Procedure, number>();
  for (const caller of unit.procedures) {
    let graph: ReturnType<typeof graphOf> | undefined;
    eachCall(caller, (step, block) => {
      if (step.op !== 'call' || step.callee.kind !== 'direct') return;
      const weight = calls.weight(caller) * (graph ??= graphOf(caller)).weight(block);
      counts.set(step.callee.procedure, (counts.get(step.callee.procedure) ?? 0) + weight);
    });
  }
  return [...counts].sort(([, a], [, b]) => b - a).map(([procedure]) => procedure);
}

function survey(unit: Unit): Pick<Compiled, 'usesControlStack' | 'usesValueStack' | 'makesObjects'> {
  const found = { usesControlStack: unit.open, usesValueStack: unit.open, makesObjects: unit.open };
  for (const { instructions } of unit.procedures.flatMap(({ blocks }) => blocks)) {
    for (const step of instructions) {
      const { op } = step;
      if (op === 'save') found[step.stack === 'control' ? 'usesControlStack' : 'usesValueStack'] = true;
      else if (op === 'check-stack') found.usesControlStack = true;
      else if (op === 'object' || (op === 'foreign' && step.routine.effect === 'collects')) found.makesObjects = true;
    }
  }
  return found;
}
