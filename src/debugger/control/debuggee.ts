/**
 * The debugger's engine: a program, where it has stopped, and setting it going in either direction. It gives data and
 * prints nothing. Whatever cannot be done throws `CommandError`.
 */
import type { Engine } from '../../emulator/engine.js';
import { mnemonicAt } from '../../emulator/opcodes.js';
import type { Ending, Observer } from '../../emulator/run.js';
import { CommandError } from '../command-error.js';
import type { Expression, Moment } from '../expressions/expression.js';
import { parseExpression } from '../expressions/parse.js';
import type { Value } from '../expressions/value.js';
import { returnedValue } from '../expressions/variables.js';
import { type Frame, Stack } from '../inspect/frames.js';
import type { ProgramMap } from '../inspect/program-map.js';
import { framesAt } from '../inspect/report.js';
import { type Breakpoint, Breakpoints, type Hit } from './breakpoints.js';
import { History, type Launch } from './history.js';
import { outermostAt } from './locations.js';
import { frameAfter, leaveFrame, type Motion, type Route, stepLine } from './motions.js';
import { Watchpoint } from './watchpoint.js';

export interface DebuggeeHost {
  /** Called for each run. The program's output goes wherever this has arranged. */
  readonly launch: Launch;
  /** Whether the input register is the Gear's buttons, and no stream. */
  readonly hasButtons?: boolean;
}

/** Why the program has stopped. `frames` and `selected` then say where. */
export type StopEvent =
  /** `returned` is set if the motion was to leave a call. */
  | { readonly reason: 'step'; readonly returned?: Value }
  | { readonly reason: 'breakpoint'; readonly hits: readonly Hit[] }
  | { readonly reason: 'pause' }
  /** It has gone back as far as it can. */
  | { readonly reason: 'history' }
  /** It can still be looked at, and taken backwards. */
  | { readonly reason: 'end'; readonly ending: Ending };

/** The past is searched in windows, each this many times as long as the last, up to a limit. */
const Window = { FIRST: 1024, GROWTH: 4, LONGEST: 4_000_000 } as const;

const breathe = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));

export class Debuggee implements Moment {
  readonly breakpoints: Breakpoints;
  /** From the innermost. */
  frames: readonly Frame[] = [];
  /** The index of the frame that expressions and motions refer to. */
  selected = 0;
  private state: 'ready' | 'stopped' | 'ended' = 'ready';
  private history: History;
  private stack: Stack;
  private isPausing = false;

  constructor(
    readonly map: ProgramMap,
    private readonly host: DebuggeeHost,
  ) {
    this.breakpoints = new Breakpoints(map);
    this.history = new History(host.launch, breathe);
    this.stack = new Stack(this.engine, map);
    this.refresh();
  }

  get engine(): Engine {
    return this.history.engine;
  }

  get framesEnded(): number {
    return this.history.frames;
  }

  get hasStarted(): boolean {
    return this.state !== 'ready';
  }

  get frame(): Frame {
    return this.frames[this.selected];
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

  select(index: number): void {
    if (!this.frames[index])
      throw new CommandError(`there is no frame ${index}: the last is ${this.frames.length - 1}`);
    this.selected = index;
  }

  requireStarted(): void {
    if (!this.hasStarted) throw new CommandError('the program is not running', "start it with 'run' or 'start'");
  }

  parse(text: string, frame = this.frame): Expression {
    return parseExpression(text, frame, this.map);
  }

  evaluate(text: string, frame = this.frame): Value {
    const expression = this.parse(text, frame);
    if (expression.depends !== 'cells') this.requireStarted();
    return expression.read(this, frame.activation);
  }

  /** Stores the value of `text` in a variable or a cell, and gives a warning if there is cause for one. */
  assign(name: string, text: string, frame = this.frame): string | undefined {
    if (this.state !== 'stopped') {
      const fix = this.hasStarted ? "go back first, as with 'reverse-step'" : "start it with 'run' or 'start'";
      throw new CommandError('the program is not running', fix);
    }
    const { write } = this.parse(name, frame);
    if (!write) throw new CommandError(`'${name}' is no variable or cell`);
    const warning = write(this, frame.activation, this.evaluate(text, frame));
    this.history.recordEdit(!this.host.hasButtons);
    this.resetWatchpoints();
    return warning;
  }

  watch(text: string, condition?: string): Breakpoint {
    const watchpoint = new Watchpoint(this.parse(text), this, this.frame.activation);
    return this.breakpoints.add({ kind: 'watchpoint', watchpoint }, condition);
  }

  enable(breakpoint: Breakpoint, isEnabled: boolean): void {
    breakpoint.isEnabled = isEnabled;
    this.resetWatchpoints();
  }

  /** Makes ready to run from the start, on a new machine. */
  rewind(): void {
    if (!this.hasStarted) return;
    this.history = new History(this.host.launch, breathe);
    this.stack = new Stack(this.engine, this.map);
    this.state = 'ready';
    this.refresh();
    for (const each of this.breakpoints.all) {
      const { trigger } = each;
      if (trigger.kind === 'watchpoint' && trigger.watchpoint.expression.depends === 'locals')
        this.breakpoints.remove(each);
    }
    this.resetWatchpoints();
  }

  /** Runs from the start to the first line. */
  start(): Promise<StopEvent> {
    const { map } = this;
    this.rewind();
    if (!map.isUsers(map.locationAt(0)) && map.debug.lines.length > 0) return this.resume(stepLine);
    this.breakpoints.add({ kind: 'breakpoint', stops: new Map([outermostAt(0, map)]), isTemporary: true });
    return this.resume();
  }

  /** Runs until the motion has been made `times` times, or anything else stops the program. */
  async resume(motion?: Motion, times = 1): Promise<StopEvent> {
    if (this.state === 'ended') throw new CommandError('the program is not running', "start it again with 'run'");
    const { frame, engine, breakpoints } = this;
    this.checkMotion(motion);
    let hits = this.hasStarted || motion ? [] : this.countHits();
    let route = motion && this.routeOf(motion);
    let last = engine.counter;
    this.state = 'stopped';
    const observer = this.observing(motion, (address) => {
      last = address;
      if (breakpoints.all.length > 0 && (hits = this.countHits()).length > 0) return true;
      const landmark = route?.look();
      if (!motion || !landmark || (landmark.key === route?.origin && !landmark.isNew)) return false;
      this.refresh(motion);
      route = this.routeOf(motion);
      return --times === 0;
    });
    const ending: Ending = hits.length > 0 ? { kind: 'pause' } : await this.history.advance(observer);

    if (ending.kind !== 'pause' && ending.kind !== 'interrupt') return this.end(ending);
    if (hits.length > 0) return this.stopAt(hits);
    if (times > 0) return (this.refresh(), { reason: 'pause' });
    const hasReturned = motion === leaveFrame && mnemonicAt(engine.code, last) === 'ret';
    return { reason: 'step', returned: hasReturned ? returnedValue(this, frame, last) : undefined };
  }

  /** As `resume`, backwards. A watchpoint stops just before the code that made the change. */
  async reverse(motion?: Motion, times = 1): Promise<StopEvent> {
    this.requireStarted();
    this.checkMotion(motion);
    this.isPausing = false;
    // The instruction that ended the run has counted as a step, and changed nothing.
    let now = this.engine.steps - (this.state === 'ended' && this.history.endsWithoutEffect ? 1 : 0);
    this.state = 'stopped';
    for (; ; now = this.engine.steps) {
      const found = await this.searchBack(now, motion);
      if (found === 'pause' || found === 'history') return (this.refresh(), this.resetWatchpoints(), { reason: found });
      const hits = this.countHits();
      if (hits.length > 0) return this.stopAt(hits);
      if (!motion || found !== 'landmark') continue;
      this.refresh(motion);
      if (--times === 0) return { reason: 'step' };
    }
  }

  /** Makes the `resume` or `reverse` that is under way stop soon. */
  pause(): void {
    this.isPausing = true;
    this.history.interrupt();
  }

  /** Ends a run that is still going. */
  close(): void {
    if (this.hasStarted) this.history.close();
  }

  /** Leaves the machine at the last step before `now` where a breakpoint or the motion would stop it. */
  private async searchBack(now: number, motion?: Motion): Promise<'hit' | 'landmark' | 'history' | 'pause'> {
    const { history, engine, breakpoints, stack } = this;
    const seek = async (steps: number): Promise<void> => {
      await history.seek(steps);
      for (const watchpoint of breakpoints.watchpoints) watchpoint.forgetCells();
    };
    const isSought = motion !== undefined || breakpoints.all.some(({ isEnabled }) => isEnabled);
    for (let end = now, length: number = Window.FIRST; isSought && end > history.start; length *= Window.GROWTH) {
      const start = Math.max(history.start, end - (motion ? length : Math.min(length, Window.LONGEST)));
      await seek(start);
      const route = motion && this.routeOf(motion);
      const found = { hit: -1, landmark: -1 };
      // Whether the machine has just arrived at the window's first landmark depends on what came before.
      let key = start === history.start ? 'the start' : undefined;
      const look = (): boolean => {
        if (breakpoints.probe(this, stack).length > 0) found.hit = engine.steps;
        const landmark = route?.look();
        if (landmark && (landmark.isNew || landmark.key !== (key ?? landmark.key))) found.landmark = engine.steps;
        key = landmark?.key ?? key;
        return false;
      };
      look();
      await history.replay(end - 1, this.observing(motion, look));
      if (this.isPausing) return (await seek(Math.min(end, now)), 'pause');
      const last = Math.max(found.hit, found.landmark);
      if (last >= 0) return (await seek(last), last === found.landmark ? 'landmark' : 'hit');
      if (!motion || start === history.start) end = start;
    }
    await seek(history.start);
    return 'history';
  }

  /** Calls `look` wherever a breakpoint or the motion might stop the machine. */
  private observing(motion: Motion | undefined, look: (address: number) => boolean): Observer {
    const { engine } = this;
    const strides = this.breakpoints.strides(engine.code);
    return {
      stride: motion && !motion.isCoarse ? undefined : () => strides?.[engine.counter] ?? Infinity,
      afterStep: (address, stop) => (stop.kind === 'budget' || stop.kind === 'frame') && look(address),
    };
  }

  private checkMotion(motion: Motion | undefined): void {
    if (motion === leaveFrame && this.selected === this.frames.length - 1)
      throw new CommandError('the outermost frame has no caller');
  }

  private routeOf(motion: Motion): Route {
    const { engine, map, stack, frame } = this;
    return motion.route({ engine, map, stack, frame, framesEnded: () => this.framesEnded });
  }

  private countHits(): readonly Hit[] {
    const hits = this.breakpoints.probe(this, this.stack);
    return hits.length > 0 ? this.breakpoints.count(hits, this, this.stack) : hits;
  }

  /** Takes what the watched expressions are now for what the user has seen. */
  private resetWatchpoints(): void {
    for (const watchpoint of this.breakpoints.watchpoints) watchpoint.reset(this, this.stack);
  }

  private refresh(motion?: Motion): void {
    const { frame: before } = this;
    this.frames = [...this.stack.frames()];
    this.selected = motion ? frameAfter(motion, this.frames, before, this.map) : 0;
  }

  private stopAt(hits: readonly Hit[]): StopEvent {
    this.refresh();
    const asked = hits.find(({ location }) => location)?.location;
    this.selectFirst(({ location }) => (asked ? location === asked : hits[0].change && this.map.isUsers(location)));
    return { reason: 'breakpoint', hits };
  }

  private end(ending: Ending): StopEvent {
    this.state = 'ended';
    this.refresh();
    if (ending.kind === 'trap') this.frames = framesAt(this, ending);
    this.selectFirst(({ location }) => this.map.isUsers(location));
    return { reason: 'end', ending };
  }

  private selectFirst(test: (frame: Frame) => unknown): void {
    this.selected = Math.max(0, this.frames.findIndex(test));
  }
}
