/** The Gear's sound as a WAV file. */
import wavefile from 'wavefile';
import { FRAMES_PER_SECOND } from '../../emulator/gear.js';
import { SAMPLES_PER_FRAME } from '../../emulator/sound/sound-device.js';
import { SAMPLE_RATE } from '../../machine/tune.js';

/** A headless run makes hours of sound in a minute, and all of it waits in memory. */
export const MAX_SOUND_MINUTES = 30;

export class SoundRecording {
  /** Whether frames have been left out for want of room. */
  isFull = false;
  private readonly frames: Int16Array[] = [];

  add(samples: Int16Array): void {
    this.isFull = this.frames.length === MAX_SOUND_MINUTES * 60 * FRAMES_PER_SECOND;
    if (!this.isFull) this.frames.push(samples);
  }

  finish(): Uint8Array {
    const samples = new Int16Array(this.frames.length * SAMPLES_PER_FRAME);
    this.frames.forEach((frame, index) => samples.set(frame, index * SAMPLES_PER_FRAME));
    const file = new wavefile.WaveFile();
    file.fromScratch(1, SAMPLE_RATE, '16', samples);
    return file.toBuffer();
  }
}
