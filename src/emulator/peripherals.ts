/** Connects the devices that a program declares to its host. */
import { declaredDevices } from '../machine/devices.js';
import type { Engine } from './engine.js';
import { type SaveChanges, SaveDevice } from './saves/save-device.js';
import { SAMPLES_PER_FRAME, SoundDevice } from './sound/sound-device.js';

export interface PeripheralHost {
  /** Takes the samples of each frame, just before the frame is shown. Without this, none are worked out. */
  sound?(samples: Int16Array): void;
  /**
   * Keeps the changes, and gives the number in every slot. It is called when a run starts and stops, and when a frame
   * ends. Without this, saves last as long as the run.
   */
  saves?(changes: SaveChanges): Promise<Uint16Array> | Uint16Array;
}

export class Peripherals {
  private readonly sound: SoundDevice | undefined;
  private readonly saves: SaveDevice | undefined;

  constructor(
    { target, code, cells }: Engine,
    private readonly host: PeripheralHost,
  ) {
    const declared = target.name === 'gear' ? declaredDevices(code) : [];
    this.sound = declared.includes('sound') ? new SoundDevice(cells) : undefined;
    this.saves = declared.includes('saves') ? new SaveDevice(cells) : undefined;
  }

  /** Plays the frame that has ended. Gives the reason if it has left a command that cannot be carried out. */
  playFrame(): string | undefined {
    const fault = this.sound?.takeCommands();
    if (fault || !this.host.sound) return fault;
    const samples = new Int16Array(SAMPLES_PER_FRAME);
    this.sound?.mixInto(samples);
    this.host.sound(samples);
    return undefined;
  }

  /** Hands over what the program has saved, and loads what this or other runs have. */
  async exchangeSaves(): Promise<void> {
    if (this.saves && this.host.saves) this.saves.load(await this.host.saves(this.saves.changes()));
  }
}
