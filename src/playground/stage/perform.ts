/**
 * The machine's half of a run in a browser; `Stage` is the page's. The machine waits for the reply to each update, so
 * however fast a program prints, the page is never more than one message behind.
 */
import { createEngine } from '../../emulator/create-engine.js';
import { boot, type Engine } from '../../emulator/engine.js';
import { screenPixels } from '../../emulator/gear.js';
import { type Ending, type Observer, Run, type RunHost } from '../../emulator/run.js';
import type { SaveChanges } from '../../emulator/saves/save-device.js';
import type { BadInput } from '../../emulator/streams.js';
import { declaredDevices } from '../../machine/devices.js';
import { type IoMode, type TargetName, targets } from '../../machine/targets.js';
import { Tail } from './tail.js';

export interface Playable {
  readonly target: TargetName;
  readonly io: IoMode;
  readonly image: Uint8Array;
  readonly drive: Uint16Array;
  readonly graphics: Uint16Array;
}

export interface Update {
  readonly waitsFor: 'turn' | 'frame' | 'input' | 'saves' | 'nothing';
  /** What has been printed since the last update. */
  readonly text: string;
  readonly pixels?: Uint8Array;
  /** The sound of the frame that has ended. */
  readonly samples?: Int16Array;
  readonly saves?: SaveChanges;
  readonly steps: number;
}

export interface Reply {
  readonly stop?: boolean;
  readonly buttons?: number;
  /** Empty once the input has ended. */
  readonly input?: string;
  /** The number in every slot, in reply to `saves`. */
  readonly slots?: Uint16Array;
}

export type Exchange = (update: Update) => Promise<Reply>;

const MILLISECONDS_BETWEEN_UPDATES = 15;
/** A program that ends no frame for this long is shown as it draws. */
const LONGEST_FRAME_MILLISECONDS = 250;

export function describeBadInput({ word }: BadInput): string {
  return `the input '${word}' is not a hexadecimal number from 0 to FFFF`;
}

export class Performer {
  private readonly run: Run;
  private readonly printed = new Tail();
  private readonly decoder = new TextDecoder();
  private readonly isGear: boolean;
  private buttons = 0;
  private samples: Int16Array | undefined;
  private lastUpdate = Date.now();
  private lastFrame = Date.now();

  constructor(
    { target, io, image, drive, graphics }: Playable,
    private readonly exchange: Exchange,
  ) {
    this.isGear = target === 'gear';
    const host: RunHost = {
      output: (bytes) => this.printed.add(this.decoder.decode(bytes, { stream: true })),
      input: async () => {
        const { input } = await this.update('input');
        return input === undefined ? undefined : new TextEncoder().encode(input);
      },
      frame: async () => {
        this.buttons = (await this.update('frame')).buttons ?? 0;
        this.lastFrame = Date.now();
      },
      breathe: async () => {
        if (Math.abs(Date.now() - this.lastUpdate) >= MILLISECONDS_BETWEEN_UPDATES) await this.update('turn');
      },
      sound: declaredDevices(image).includes('sound') ? (samples) => (this.samples = samples) : undefined,
      saves: async (saves) => (await exchange({ waitsFor: 'saves', text: '', saves, steps: this.engine.steps })).slots!,
      buttons: this.isGear ? () => this.buttons : undefined,
    };
    this.run = new Run((devices) => boot(createEngine(targets[target], devices), image, drive, graphics), host, { io });
  }

  get engine(): Engine {
    return this.run.engine;
  }

  async play(observers: readonly Observer[] = []): Promise<Ending> {
    const ending = await this.run.proceed(observers);
    this.printed.add(this.decoder.decode());
    // A run that is cut off may be halfway through drawing.
    await this.update('nothing', ending.kind !== 'interrupt');
    return ending;
  }

  private async update(waitsFor: Update['waitsFor'], isDrawn = waitsFor === 'frame'): Promise<Reply> {
    const { cells, steps } = this.engine;
    const shows = this.isGear && (isDrawn || Date.now() - this.lastFrame > LONGEST_FRAME_MILLISECONDS);
    const pixels = shows ? screenPixels(cells) : undefined;
    const { samples } = this;
    this.samples = undefined;
    const reply = await this.exchange({ waitsFor, text: this.printed.take(), pixels, samples, steps });
    this.lastUpdate = Date.now();
    if (reply.stop) this.run.interrupt();
    return reply;
  }
}
