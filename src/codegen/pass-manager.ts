/** Runs a table of passes over a unit of Flow, and keeps the analyses that they ask for. */
import type { Level, Observer } from '../core/optimise.js';
import type { CellRange, Target } from '../machine/targets.js';
import { CallGraph } from './analyses/call-graph.js';
import type { Depths } from './analyses/recursion.js';
import type { Procedure, Unit } from './flow/flow.js';
import type { Statics } from './flow/statics.js';
import type { Addresses } from './passes/narrow-ranges.js';
import type { Frames } from './passes/spill.js';

export interface Settings {
  readonly level: Level;
  readonly target: Target;
  readonly userRam: CellRange | undefined;
  /** Whether the user's cells hold nothing above FF. */
  readonly holdsBytes: boolean;
  /** How many cells of the heap may be used as a stack. */
  readonly heapRoom: number;
  readonly heapTop: number;
  readonly observe?: Observer<Unit>;
}

export interface Pass {
  readonly name: string;
  readonly levels: readonly Level[];
  /** Gives `true` if it changed something, where the table cares. */
  readonly run: (state: PassState) => unknown;
  /** What tidies up after a change. */
  readonly followedBy?: readonly Pass[];
  /** How often it may run, for as long as it changes something. */
  readonly rounds?: number;
}

export class PassState {
  /** What one pass finds for a later one. */
  addresses: Addresses = new Map();
  depths: Depths = new Map();
  frames: Frames = new Map();
  private callGraph: CallGraph | undefined;

  constructor(
    readonly unit: Unit,
    readonly statics: Statics,
    readonly settings: Settings,
  ) {}

  /** Built when a pass asks, and dropped when that pass ends, so it is never stale. */
  get calls(): CallGraph {
    return (this.callGraph ??= new CallGraph(this.unit));
  }

  run(passes: readonly Pass[]): void {
    for (const { name, levels, run, followedBy = [], rounds = 1 } of passes) {
      for (let round = 0; round < rounds && levels.includes(this.settings.level); round++) {
        const hasChanged = run(this) === true;
        this.callGraph = undefined;
        this.settings.observe?.(name, this.unit);
        if (!hasChanged) break;
        this.run(followedBy);
      }
    }
  }
}

/** A pass over the whole unit. */
export function whole(
  name: string,
  levels: readonly Level[],
  run: Pass['run'],
  more: Pick<Pass, 'followedBy' | 'rounds'> = {},
): Pass {
  return { name, levels, run, ...more };
}

/** A pass over each procedure in turn. */
export function each(
  name: string,
  levels: readonly Level[],
  run: (procedure: Procedure, state: PassState) => unknown,
  more: Pick<Pass, 'followedBy' | 'rounds'> = {},
): Pass {
  return whole(name, levels, (state) => state.unit.procedures.map((one) => run(one, state)).includes(true), more);
}
