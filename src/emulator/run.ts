/** Drives an engine in slices, between which output is delivered, input is fetched and the host may intervene. */
import type { IoMode } from '../machine/targets.js';
import type { Devices, Engine, Fault, Halt, Stop, Trap } from './engine.js';
import { type PeripheralHost, Peripherals } from './peripherals.js';
import { type BadInput, Streams } from './streams.js';

export interface RunHost extends PeripheralHost {
  /** Called just when the program wants input that has not come. No bytes mean the end; nothing, an interruption. */
  input(): Promise<Uint8Array | undefined>;
  /** Takes the program's output. The buffer is reused after the call. */
  output(bytes: Uint8Array): void;
  /** Called between slices. A host that has events to handle waits for them here. */
  breathe?(): Promise<void> | void;
  /** Called when a frame has ended, with how many have. */
  frame?(cells: Uint16Array, count: number): Promise<void> | void;
  /** The buttons for the frame that begins after `count` have ended. Without this, the input register is a stream. */
  buttons?(count: number): number;
}

export interface RunSettings {
  readonly io: IoMode;
  readonly maxSteps?: number;
  readonly maxFrames?: number;
}

/** Sees every instruction, at the price of the engine's speed. */
export interface Observer {
  /** May be called again for an instruction that had to wait for input. */
  beforeStep?(): void;
  /** How many instructions may run before the next `afterStep`, if more than one. Fewer may. */
  stride?(): number;
  /** Gives whether to pause, now that the instruction at `address` has run, and any others of the stride. */
  afterStep(address: number, stop: Stop): boolean;
}

/** Why `proceed` returned. It can go on after `pause` and `interrupt`. */
export type Ending =
  | Halt
  | Trap
  | Fault
  | { readonly kind: 'step-limit' }
  | { readonly kind: 'frame-limit' | 'pause' | 'interrupt' }
  | ({ readonly kind: 'bad-input' } & BadInput);

/** Slices are sized to take about this long, whatever the engine's speed. */
const SLICE_MILLISECONDS = 20;
const SMALLEST_SLICE = 0x4000;

export class Run {
  readonly engine: Engine;
  /** How many frames have ended. */
  frames = 0;
  readonly streams: Streams;
  private readonly peripherals: Peripherals;
  private buttons: number | undefined;
  private isInterrupted = false;
  private isPaused = false;

  constructor(
    createEngine: (devices: Devices) => Engine,
    private readonly host: RunHost,
    private readonly settings: RunSettings,
  ) {
    const streams = new Streams(settings.io, (bytes) => host.output(bytes));
    this.streams = streams;
    this.buttons = host.buttons?.(0);
    this.engine = createEngine({ read: () => this.buttons ?? streams.read(), write: (value) => streams.write(value) });
    this.peripherals = new Peripherals(this.engine, host);
  }

  /** For a machine that has been put back to when so many frames had ended. */
  rewindTo(frames: number): void {
    this.frames = frames;
    this.buttons = this.host.buttons?.(frames);
  }

  /** Makes `proceed` return at the end of the slice or frame in hand. */
  interrupt(): void {
    this.isInterrupted = true;
  }

  async proceed(observers: readonly Observer[] = []): Promise<Ending> {
    this.isInterrupted = this.isPaused = false;
    await this.peripherals.exchangeSaves();
    try {
      return await this.runSlices(observers);
    } finally {
      await this.peripherals.exchangeSaves();
    }
  }

  private async runSlices(observers: readonly Observer[]): Promise<Ending> {
    const { engine, host, streams, peripherals } = this;
    const { maxSteps = Infinity, maxFrames = Infinity } = this.settings;
    let slice = SMALLEST_SLICE;
    let lastBreath = Date.now();
    while (this.frames < maxFrames) {
      if (this.isPaused) return { kind: 'pause' };
      if (this.isInterrupted) return { kind: 'interrupt' };
      if (engine.steps >= maxSteps) return { kind: 'step-limit' };

      const started = Date.now();
      const stepsBefore = engine.steps;
      const budget = Math.min(slice, maxSteps - engine.steps);
      const stop = observers.length > 0 ? this.runObserved(budget, observers) : engine.run(budget);
      const now = Date.now();
      streams.flush();
      if (now - started > SLICE_MILLISECONDS) slice = Math.max(SMALLEST_SLICE, slice / 2);
      else if (engine.steps - stepsBefore > slice / 2) slice *= 2;

      if (stop.kind === 'frame') {
        const message = peripherals.playFrame();
        // The instruction that ended the frame is at fault.
        if (message) return { kind: 'fault', address: --engine.counter, message };
        this.frames++;
        await peripherals.exchangeSaves();
        await host.frame?.(engine.cells, this.frames);
        this.buttons = host.buttons?.(this.frames);
      } else if (stop.kind === 'input') {
        if (streams.badInput) return { kind: 'bad-input', ...streams.badInput };
        const bytes = await host.input();
        if (!bytes) return { kind: 'interrupt' };
        streams.feed(bytes);
      } else if (stop.kind !== 'budget') return stop;

      if (Math.abs(now - lastBreath) >= SLICE_MILLISECONDS) {
        await host.breathe?.();
        lastBreath = now;
      }
    }
    return { kind: 'frame-limit' };
  }

  private runObserved(budget: number, observers: readonly Observer[]): Stop {
    const { engine } = this;
    const seesEveryStep = observers.some(({ stride }) => !stride);
    for (const last = engine.steps + budget; ;) {
      const { counter: address, steps } = engine;
      let stride = last - steps;
      for (const observer of observers) {
        observer.beforeStep?.();
        stride = Math.min(stride, observer.stride?.() ?? 1);
      }
      const stop = engine.run(stride);
      if (engine.steps === steps) return stop;
      for (const observer of observers) if (observer.afterStep(address, stop)) this.isPaused = true;
      // So that what an observer prints stays in order with the program's output.
      if (seesEveryStep) this.streams.flush();
      if (stop.kind !== 'budget' || this.isPaused || engine.steps === last) return stop;
    }
  }
}
