/** A program under the debugger: its breakpoints, where it has stopped, and setting it going again. */
import type { Engine } from '../../emulator/engine.js';
import type { Ending, Observer } from '../../emulator/run.js';
import type { DebugLocation } from '../../machine/formats/debug-info.js';
import { harmless } from '../../source/excerpt.js';
import { counted, describeFrame } from '../inspect/backtrace.js';
import { CommandError } from '../command-error.js';
import { type Frame, Stack } from '../inspect/frames.js';
import { listCode, listSource } from '../inspect/listings.js';
import type { SourceLine, Stops } from './locations.js';
import type { ProgramMap } from '../inspect/program-map.js';
import { framesAt } from '../inspect/report.js';
import type { Motion } from './stepping.js';
import type { Subject } from '../inspect/values.js';
import type { Watchpoint } from './watchpoint.js';

/** One run of the program. */
export interface Inferior {
  readonly engine: Engine;
  proceed(observer?: Observer): Promise<Ending>;
  /** Called once, when the run is over, to report on it. */
  conclude(ending: Ending): void;
}

export interface SessionHost {
  launch(): Inferior;
  print(line: string): void;
}

export type Breakpoint = { hits: number } & (
  | { readonly kind: 'breakpoint'; readonly stops: Stops; readonly isTemporary: boolean }
  | { readonly kind: 'watchpoint'; readonly watchpoint: Watchpoint }
);

/** A breakpoint or a watchpoint that has stopped the program. */
interface Hit {
  /** What to say before the frame. */
  readonly lead: string;
  /** Where the breakpoint was asked for, which may be a caller of the inlined code that comes next. */
  readonly location?: DebugLocation;
}

export class Debuggee implements Subject {
  /** By number. */
  readonly breakpoints = new Map<number, Breakpoint>();
  /** From the innermost. */
  frames: readonly Frame[] = [];
  /** Where a bare `list` goes on. */
  nextListed: SourceLine | undefined;
  private selectedIndex = 0;
  private lastNumber = 0;
  private state: 'ready' | 'stopped' | 'ended' = 'ready';
  private inferior: Inferior;
  private stack: Stack;

  constructor(
    readonly map: ProgramMap,
    private readonly host: SessionHost,
  ) {
    this.inferior = host.launch();
    this.stack = new Stack(this.engine, map);
    this.refresh(this.stack.frames());
  }

  get engine(): Engine {
    return this.inferior.engine;
  }

  get hasStarted(): boolean {
    return this.state !== 'ready';
  }

  get selected(): number {
    return this.selectedIndex;
  }

  get frame(): Frame {
    return this.frames[this.selectedIndex];
  }

  /** The file that a line number alone refers to. */
  get currentFile(): number | undefined {
    const { map, frame } = this;
    if (this.hasStarted && map.isUsers(frame.location)) return frame.location.file;
    // The main program ends in the main file, wherever it begins.
    const own = map.debug.lines.flatMap(({ address, location: innermost }) => {
      const location = map.withCallers(innermost).findLast((each) => map.isUsers(each));
      return location ? [{ address, file: location.file }] : [];
    });
    const last = own.findLast(({ address }) => map.ownerAt(address)?.kind === 'outermost');
    return (last ?? own[0])?.file;
  }

  print(lines: string | readonly string[]): void {
    for (const line of [lines].flat()) this.host.print(line);
  }

  /** Gives its number. */
  add(breakpoint: Breakpoint): number {
    this.breakpoints.set(++this.lastNumber, breakpoint);
    return this.lastNumber;
  }

  select(index: number): void {
    if (!this.frames[index])
      throw new CommandError(`there is no frame ${index}: the last is ${this.frames.length - 1}`);
    this.selectedIndex = index;
    this.nextListed = undefined;
    this.showFrame(`#${index}  `);
  }

  /** Makes ready to run from the start, on a new machine. */
  rewind(): void {
    if (!this.hasStarted) return;
    this.inferior = this.host.launch();
    this.stack = new Stack(this.engine, this.map);
    this.state = 'ready';
    this.refresh(this.stack.frames());
    for (const [number, each] of this.breakpoints) {
      if (each.kind !== 'watchpoint') continue;
      if (each.watchpoint.expression.kind === 'local') this.breakpoints.delete(number);
      else each.watchpoint.reset(this, this.stack.innermost());
    }
  }

  /** Runs until the motion has been made `times` times, or anything else stops the program. */
  async resume(motion?: Motion, times = 1): Promise<void> {
    if (this.state === 'ended') throw new CommandError('the program is not running', "start it again with 'run'");
    const before = this.frame;
    const hits = this.hasStarted || motion ? [] : this.breakpointsHit();
    this.state = 'stopped';

    let goal = motion?.goal(this, this.stack, before);
    const observer: Observer = {
      afterStep: (_address, stop) => {
        if (stop.kind !== 'budget' && stop.kind !== 'frame') return false;
        if (this.breakpoints.size > 0) hits.push(...this.breakpointsHit());
        if (hits.length > 0) return true;
        if (!goal?.()) return false;
        this.refresh(this.stack.frames(), motion?.staysInFrame ? this.frame : undefined);
        goal = motion?.goal(this, this.stack, this.frame);
        return --times === 0;
      },
    };
    const isWatched = motion !== undefined || this.breakpoints.size > 0;
    const ending: Ending =
      hits.length > 0 ? { kind: 'pause' } : await this.inferior.proceed(isWatched ? observer : undefined);

    if (times > 0) this.refresh(ending.kind === 'trap' ? framesAt(this, ending) : this.stack.frames());
    if (ending.kind !== 'pause' && ending.kind !== 'interrupt') return this.end(ending);
    if (ending.kind === 'interrupt') hits.push({ lead: 'Interrupted, ' });
    const asked = hits.find(({ location }) => location)?.location;
    if (asked)
      this.selectedIndex = Math.max(
        0,
        this.frames.findIndex(({ location }) => location === asked),
      );
    const { name, activation } = this.frame;
    const hasMoved = activation.depth !== before.activation.depth || (this.map.isCompiled && name !== before.name);
    if (hits.length > 0 || hasMoved) this.showFrame(hits.map(({ lead }) => lead).join(''), motion?.showsInstruction);
    else this.showPosition(motion?.showsInstruction);
  }

  /** Ends a run that is still going. */
  close(): void {
    if (this.state === 'stopped') this.inferior.conclude({ kind: 'interrupt' });
  }

  /** Selects the innermost frame, passing over those that are inlined into `outer`. */
  private refresh(frames: Iterable<Frame>, outer?: Frame): void {
    this.frames = [...frames];
    this.nextListed = undefined;
    const [{ location, activation }] = this.frames;
    const levels = this.map.withCallers(location).length - this.map.withCallers(outer?.location).length;
    this.selectedIndex = outer?.location && activation.depth === outer.activation.depth ? Math.max(0, levels) : 0;
  }

  private end(ending: Ending): void {
    this.state = 'ended';
    this.inferior.conclude(ending);
    const steps = `after ${counted(this.engine.steps, 'step')}`;
    if (ending.kind === 'halt') this.print(`The program halted ${steps}.`);
    else if (ending.kind === 'frame-limit') this.print(`The program showed its last frame ${steps}.`);
    else {
      this.selectedIndex = Math.max(
        0,
        this.frames.findIndex(({ location }) => this.map.isUsers(location)),
      );
      this.showFrame(`The program failed ${steps}, `);
    }
  }

  private breakpointsHit(): Hit[] {
    const { counter } = this.engine;
    const hits: Hit[] = [];
    for (const [number, each] of this.breakpoints) {
      if (each.kind === 'breakpoint') {
        if (!each.stops.has(counter)) continue;
        if (each.isTemporary) this.breakpoints.delete(number);
        const lead = `${each.isTemporary ? 'Temporary breakpoint' : 'Breakpoint'} ${number}, `;
        hits.push({ lead, location: each.stops.get(counter) });
      } else {
        const change = each.watchpoint.check(this, this.stack);
        if (!change) continue;
        const title = `Watchpoint ${number}: ${harmless(each.watchpoint.expression.text)}`;
        if (change === 'returned') this.breakpoints.delete(number);
        const lead =
          change === 'returned'
            ? `${title} is deleted, since its call has ended.\n`
            : `${title}\nOld value = ${change.before}\nNew value = ${change.after}\n`;
        hits.unshift({ lead });
      }
      each.hits++;
    }
    return hits;
  }

  private showFrame(lead: string, showsInstruction = false): void {
    this.print(lead + describeFrame(this.frame, this.map));
    this.showPosition(showsInstruction);
  }

  private showPosition(showsInstruction = false): void {
    const { location, activation } = this.frame;
    if (location) this.print(listSource(this.map, location.file, location.line));
    if (!location || showsInstruction) this.print(listCode(this, activation.address, activation.address + 1));
  }
}
