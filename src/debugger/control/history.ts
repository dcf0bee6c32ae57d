/**
 * A run's past. The machine is deterministic, so any step can be reached again from an earlier checkpoint, given the input
 * that was read. The replay has no output, sound or saves. Memory is bounded: checkpoints thin out with their distance
 * from the present, and the oldest are forgotten once the input that follows them grows too long.
 */
import type { Devices, Engine, Stop } from '../../emulator/engine.js';
import { type Ending, type Observer, Run } from '../../emulator/run.js';

/** One run of the program, with its real input and output. */
export interface Inferior {
  readonly engine: Engine;
  proceed(observers: readonly Observer[]): Promise<Ending>;
  interrupt(): void;
  /** Called when the machine goes on afresh from a point in its past, at which so many frames had ended. */
  rewindTo(frames: number): void;
  /** Called when the run is over, to report on it. */
  conclude(ending: Ending): void;
}

/** Makes a machine whose input and output go through what `intercept` gives. */
export type Launch = (intercept: (devices: Devices) => Devices) => Inferior;

interface Checkpoint {
  readonly steps: number;
  readonly frames: number;
  readonly inputsRead: number;
  readonly restore: () => void;
  /** Whether the user changed the machine here, so that a replay cannot do without it. */
  readonly isEdit: boolean;
}

const STEPS_BETWEEN_CHECKPOINTS = 1_000_000;
/** Each takes 128 kB. */
const MAX_CHECKPOINTS = 128;
const MAX_INPUTS = 1_000_000;

export class History implements Observer {
  readonly inferior: Inferior;
  /** How many frames have ended, at the machine's present step. */
  frames = 0;
  /** In order of steps. */
  private checkpoints: Checkpoint[] = [];
  /** The last checkpoint that is not ahead, and the next edit that is. */
  private previous: Checkpoint | undefined;
  private nextEdit: Checkpoint | undefined;
  /** How far the run has really got, and how it ended there, if it has. */
  private frontier = 0;
  private ending: Ending | undefined;
  private readonly inputs: number[] = [];
  private inputsForgotten = 0;
  private inputsRead = 0;
  private isReplaying = false;
  private readonly replayer: Run;
  private readonly replayLimit = { io: 'hex' as const, maxSteps: 0 };

  /** `breathe` lets the host handle its events during a replay. */
  constructor(launch: Launch, breathe: () => Promise<void>) {
    this.inferior = launch((devices) => ({
      read: () => this.read(devices),
      write: (value) => void (this.isReplaying || devices.write(value)),
    }));
    const host = { input: async () => undefined, output() {}, breathe };
    this.replayer = new Run(() => this.engine, host, this.replayLimit);
  }

  get engine(): Engine {
    return this.inferior.engine;
  }

  /** The earliest step that can be reached. */
  get start(): number {
    return this.checkpoints[0]?.steps ?? 0;
  }

  /** Whether the run's last step was a `halt`, a trap or a fault. */
  get endsWithoutEffect(): boolean {
    return this.ending !== undefined && 'address' in this.ending;
  }

  interrupt(): void {
    this.inferior.interrupt();
    this.replayer.interrupt();
  }

  /** Goes on through the recorded past, and then for real. */
  async advance(observer: Observer): Promise<Ending> {
    if (this.engine.steps < this.frontier) {
      const ending = await this.replay(this.frontier, observer);
      if (ending.kind === 'pause' || ending.kind === 'interrupt') return ending;
    }
    if (this.ending) return this.ending;
    const ending = await this.inferior.proceed([this, observer]);
    this.frontier = this.engine.steps;
    if (ending.kind !== 'pause' && ending.kind !== 'interrupt') this.inferior.conclude((this.ending = ending));
    return ending;
  }

  /** Runs on to a step that has been reached before. */
  async replay(steps: number, observer?: Observer): Promise<Ending> {
    this.replayLimit.maxSteps = steps;
    this.isReplaying = true;
    try {
      return await this.replayer.proceed(observer ? [this, observer] : [this]);
    } finally {
      this.isReplaying = false;
    }
  }

  /** Puts the machine at a step that it has passed. This cannot be interrupted. */
  async seek(steps: number): Promise<void> {
    const checkpoint = this.checkpoints.findLast((each) => each.steps <= steps);
    if (checkpoint) this.restore(checkpoint);
    while (this.engine.steps < steps && (await this.replay(steps)).kind === 'interrupt');
  }

  /**
   * To be called when the user has changed the machine. What came after this step is dropped. A stream's input is not lost
   * by that: it is read again.
   */
  recordEdit(keepsInput: boolean): void {
    const { steps } = this.engine;
    this.checkpoints = this.checkpoints.filter((each) => each.steps < steps);
    if (steps < this.frontier) {
      if (!keepsInput) this.inputs.length = this.inputsRead - this.inputsForgotten;
      this.inferior.rewindTo(this.frames);
      [this.frontier, this.ending] = [steps, undefined];
    }
    this.addCheckpoint(true);
  }

  /** Ends a run that is still going. */
  close(): void {
    if (!this.ending) this.inferior.conclude((this.ending = { kind: 'interrupt' }));
  }

  beforeStep(): void {
    if (!this.previous || this.engine.steps >= this.previous.steps + STEPS_BETWEEN_CHECKPOINTS)
      this.addCheckpoint(false);
  }

  stride(): number {
    const due = this.previous!.steps + STEPS_BETWEEN_CHECKPOINTS;
    return Math.min(due, this.nextEdit?.steps ?? due) - this.engine.steps;
  }

  afterStep(_address: number, stop: Stop): boolean {
    if (stop.kind === 'frame') this.frames++;
    if (this.engine.steps === this.nextEdit?.steps) this.restore(this.nextEdit);
    return false;
  }

  private read(devices: Devices): number | undefined {
    const recorded = this.inputs.at(this.inputsRead - this.inputsForgotten);
    const value = recorded ?? (this.isReplaying ? undefined : devices.read());
    if (value === undefined) return undefined;
    if (recorded === undefined) this.inputs.push(value);
    this.inputsRead++;
    return value;
  }

  private restore(checkpoint: Checkpoint): void {
    checkpoint.restore();
    ({ frames: this.frames, inputsRead: this.inputsRead } = checkpoint);
    this.setPrevious(checkpoint);
  }

  private setPrevious(checkpoint: Checkpoint): void {
    this.previous = checkpoint;
    this.nextEdit = this.checkpoints.find(({ steps, isEdit }) => isEdit && steps > checkpoint.steps);
  }

  private addCheckpoint(isEdit: boolean): void {
    const { engine, frames, inputsRead, checkpoints } = this;
    const { steps } = engine;
    const index = checkpoints.findLastIndex((each) => each.steps < steps) + 1;
    if (checkpoints[index]?.steps !== steps)
      checkpoints.splice(index, 0, { steps, frames, inputsRead, restore: engine.snapshot(), isEdit });
    this.setPrevious(checkpoints[index]);
    if (checkpoints.length > MAX_CHECKPOINTS) this.thinOut();
    if (!this.isReplaying) this.forgetOldInput();
  }

  /** Drops the checkpoint that leaves the smallest gap, in proportion to its distance from the present. */
  private thinOut(): void {
    const { checkpoints, engine, previous } = this;
    const costs = checkpoints.map((each, at) => {
      const [before, after] = [checkpoints[at - 1], checkpoints[at + 1]];
      if (!before || !after || each.isEdit || each === previous) return Infinity;
      return (after.steps - before.steps) / Math.abs(engine.steps - each.steps);
    });
    const least = Math.min(...costs);
    if (least < Infinity) checkpoints.splice(costs.indexOf(least), 1);
  }

  private forgetOldInput(): void {
    const { checkpoints, inputs, inputsRead } = this;
    checkpoints.splice(
      0,
      checkpoints.findIndex((each) => inputsRead - each.inputsRead <= MAX_INPUTS),
    );
    inputs.splice(0, checkpoints[0].inputsRead - this.inputsForgotten);
    this.inputsForgotten = checkpoints[0].inputsRead;
  }
}
