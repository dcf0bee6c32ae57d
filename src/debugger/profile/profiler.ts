/**
 * Counts every step under the stack of calls that led to it. It looks at the machine only between straight runs of code,
 * and keeps a stack of its own, on which a tail call counts as a call: the machine's stack forgets who made one.
 */
import { entryOf } from '../../algorithms/maps.js';
import type { Stop } from '../../emulator/engine.js';
import { CELL_COUNT } from '../../emulator/memory-map.js';
import { mnemonicAt, straightRuns } from '../../emulator/opcodes.js';
import type { Observer } from '../../emulator/run.js';
import type { DebugLocation } from '../../machine/formats/debug-info.js';
import { CODE_CAPACITY } from '../../machine/instructions.js';
import { TOP_LEVEL } from '../inspect/program-map.js';
import type { Subject } from '../inspect/values.js';
import { CallNode } from './call-tree.js';
import { ANONYMOUS, ProcedureNames } from './procedure-names.js';
import { TailCalls } from './tail-calls.js';

export interface Profile {
  readonly steps: number;
  readonly calls: CallNode;
  /** Code without a source goes by the name of its procedure, or in assembly by its address. */
  readonly places: ReadonlyMap<DebugLocation | string | number, number>;
  /** Of the frames that ended on the Gear, if any did. The first is number 1. */
  readonly frames?: FrameCosts;
}

export interface FrameCosts {
  readonly count: number;
  readonly steps: number;
  readonly dearest: { readonly number: number; readonly steps: number };
}

export interface ProfileSettings {
  /** Whether the library and the runtime have rows of their own. If not, they are charged to the user's call. */
  readonly opensLibrary?: boolean;
  /** Counting ends after about so many steps, and the run goes on at full speed. */
  readonly limit?: number;
}

/** A procedure that an instruction is part of. There are several where code was inlined. */
interface Level {
  readonly name: string;
  readonly location: DebugLocation | undefined;
}

/** The calls that led to the running procedure. */
interface Context {
  readonly callers: CallNode;
  /** The last call that has a row. */
  readonly caller: DebugLocation | undefined;
  /** How often each straight run was taken, by `start * RUN_KEY + length`. */
  readonly runs: Map<number, number>;
  /** By the address of the call. */
  readonly callees: Map<number, Context>;
}

/** The library's procedures of these names are parts of others. */
const INNER_NAMES = [ANONYMOUS, 'loop'];

const RUN_KEY = 2 * CODE_CAPACITY;

/** What `owners` has for the runtime and for assembly that compiled code calls, which return by a jump. */
const ROUTINE = -1;

export class Profiler implements Observer {
  private readonly root = new CallNode();
  private readonly contexts = new Map<CallNode, Map<DebugLocation | undefined, Context>>();
  private readonly names: ProcedureNames;
  private readonly tailCalls: TailCalls;
  private readonly levels = new Map<number, readonly Level[]>();
  private readonly lengths: Uint16Array;
  /** By address, the start of the procedure. */
  private readonly owners: Int32Array;
  private readonly entries: ReadonlySet<number>;
  private readonly opensLibrary: boolean;
  private readonly limit: number;
  private context: Context;
  /** What each `ret` goes back to, and what the running routine does. */
  private readonly returns: Context[] = [];
  private routineReturn: Context;
  private steps = 0;
  private stepsBefore = 0;
  private frames: FrameCosts | undefined;

  constructor(
    private readonly subject: Subject,
    { opensLibrary = false, limit = Infinity }: ProfileSettings = {},
  ) {
    const { engine, map } = subject;
    this.names = new ProcedureNames(map);
    this.tailCalls = new TailCalls(map);
    // An evaluator is all library.
    this.opensLibrary = opensLibrary || map.debug.files.every(({ bundled }) => bundled);
    this.limit = limit;
    this.lengths = straightRuns(engine.code);
    this.entries = new Set(map.notes('procedure').map(({ address }) => address));
    this.owners = Int32Array.from(this.lengths, (_, address) => {
      if (!map.isCompiled) return 0;
      const owner = map.ownerAt(address);
      return owner?.kind === 'procedure' ? owner.address : owner?.kind === 'outermost' ? CODE_CAPACITY : ROUTINE;
    });
    this.context = this.routineReturn = this.contextOf(this.root, undefined);
  }

  stride(): number {
    const { counter, steps } = this.subject.engine;
    this.stepsBefore = steps;
    return this.steps < this.limit ? this.lengths[counter] : Infinity;
  }

  afterStep(start: number, stop: Stop): boolean {
    if (this.steps >= this.limit) return false;
    const { engine } = this.subject;
    const length = engine.steps - this.stepsBefore;
    const { runs } = this.context;
    const key = start * RUN_KEY + length;
    runs.set(key, (runs.get(key) ?? 0) + 1);
    this.steps += length;
    if (stop.kind === 'frame') this.endFrame();
    else if (stop.kind === 'budget') this.follow(start + length - 1, engine.counter);
    return false;
  }

  /** Of the steps so far. */
  profile(): Profile {
    const { map } = this.subject;
    for (const node of this.root.all()) node.own = 0;
    const places = new Map<DebugLocation | string | number, number>();
    for (const context of [...this.contexts.values()].flatMap((byCaller) => [...byCaller.values()])) {
      for (const [key, times] of context.runs) {
        const start = Math.floor(key / RUN_KEY);
        for (let address = start; address < start + (key % RUN_KEY); address++) {
          const { node, location } = this.descend(context, address);
          const charged = node === this.root ? node.enter(map.isCompiled ? TOP_LEVEL : '<start>') : node;
          const place = location ?? (map.isCompiled ? charged.name : address);
          charged.own += times;
          places.set(place, (places.get(place) ?? 0) + times);
        }
      }
    }
    return { steps: this.steps, calls: this.root, places, frames: this.frames };
  }

  private endFrame(): void {
    const { count = 0, steps: before = 0, dearest } = this.frames ?? {};
    const frame = { number: count + 1, steps: this.steps - before };
    const isDearest = !dearest || frame.steps > dearest.steps;
    this.frames = { count: frame.number, steps: this.steps, dearest: isDearest ? frame : dearest };
  }

  /** Keeps the stack in step with the instruction at `from`, which has led to `to`. */
  private follow(from: number, to: number): void {
    const { owners, returns, context } = this;
    const mnemonic = mnemonicAt(this.subject.engine.code, from);
    if (mnemonic === 'call') {
      // No stack is this deep, so these calls are never going to return.
      if (returns.push(context) > 2 * CELL_COUNT) returns.splice(0, CELL_COUNT);
      this.context = this.calledFrom(from);
    } else if (mnemonic === 'ret') this.context = returns.pop() ?? context;
    else if (owners[from] === owners[to]) return;
    else if (owners[from] === ROUTINE) {
      // The trampoline and `apply` go on to the procedure that was called.
      if (!this.entries.has(to)) this.context = this.routineReturn;
    } else if (owners[to] === ROUTINE || this.entries.has(to)) {
      this.routineReturn = context;
      this.context = this.calledFrom(from);
    }
  }

  private calledFrom(address: number): Context {
    const { context } = this;
    let callee = context.callees.get(address);
    if (!callee) {
      const { node, location } = this.descend(context, address);
      context.callees.set(address, (callee = this.contextOf(node, location)));
    }
    return callee;
  }

  private contextOf(callers: CallNode, caller: DebugLocation | undefined): Context {
    const byCaller = entryOf(this.contexts, callers, () => new Map<DebugLocation | undefined, Context>());
    return entryOf(byCaller, caller, () => ({ callers, caller, runs: new Map(), callees: new Map() }));
  }

  /** The stack and the place that the instruction at `address` is charged to. */
  private descend({ callers, caller }: Context, address: number): { node: CallNode; location?: DebugLocation } {
    const levels = entryOf(this.levels, address, () => this.levelsAt(address));
    const node = levels.reduce((above, { name }) => above.enter(name), callers);
    return { node, location: levels.length > 0 ? levels[levels.length - 1].location : caller };
  }

  /** Those that have a row, from the outermost. */
  private levelsAt(address: number): Level[] {
    const { map } = this.subject;
    const owner = map.ownerAt(address);
    const chain = this.tailCalls.chainAt(address).reverse();
    if (chain.length === 0) {
      // The stubs that report traps, and the jumps that define subroutines, lie among the procedures.
      const runtime = owner?.kind === 'routine' ? owner.name : owner?.kind === 'procedure' ? '<other>' : undefined;
      if (runtime === undefined) return [{ name: owner?.name ?? '<start>', location: undefined }];
      return this.opensLibrary ? [{ name: `${runtime} (runtime)`, location: undefined }] : [];
    }
    return chain.flatMap((location) => {
      const name = map.debug.scopes[location.scope ?? -1]?.name ?? owner?.name ?? '<start>';
      if (map.isUsers(location)) return { name: this.names.nameAt(name, location), location };
      return this.opensLibrary && !INNER_NAMES.includes(name) ? { name: `${name} (library)`, location } : [];
    });
  }
}
