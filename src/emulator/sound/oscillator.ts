/** One voice's wave. Its arithmetic is on integers, so that every computer gives the same samples. */
import { FULL_VOLUME, waves } from '../../machine/tune.js';

/** How far the phase, of 2³² to a period, goes in a sample, for the MIDI notes 120 to 131. Each octave below halves it. */
const TOP_OCTAVE = [
  815363807, 863847862, 915214929, 969636441, 1027294024, 1088380105, 1153098554, 1221665363, 1294309365, 1371273005,
  1452813141, 1539201906,
];

/** Four voices at their loudest stay within 16 bits. */
const FULL_LEVEL = 7680;
/** A voice takes this many samples, 2 ms, to go from silence to full level, since a jump would click. */
const FADE_SAMPLES = 96;
export const FADE_STEP = FULL_LEVEL / FADE_SAMPLES;

export function levelOf(...volumes: readonly number[]): number {
  return Math.round(volumes.reduce((level, volume) => (level * volume) / FULL_VOLUME, FULL_LEVEL));
}

export class Oscillator {
  private phase = 0;
  private step = 0;
  private level = 0;
  private wave = 0;
  /** A linear-feedback shift register of 15 bits. */
  private noise = 0x4a5d;

  get isSilent(): boolean {
    return this.level === 0;
  }

  /** The phase goes on, so a change of pitch leaves no edge. */
  tuneTo(note: number): void {
    this.step = TOP_OCTAVE[note % 12] >>> (10 - Math.floor(note / 12));
  }

  /** The next sample, on the way to this level. The old wave fades out before another begins. */
  next(wave: number, level: number): number {
    if (this.level === 0) [this.wave, this.phase] = [wave, 0];
    const goal = wave === this.wave ? level : 0;
    this.level += Math.max(-FADE_STEP, Math.min(FADE_STEP, goal - this.level));
    const before = this.phase;
    this.phase = (before + this.step) >>> 0;
    return Math.trunc((this.shape(before) * this.level) / 0x8000);
  }

  /** From -8000 to 8000 hex. */
  private shape(before: number): number {
    const position = this.phase >>> 16;
    switch (waves[this.wave]) {
      case 'square':
        return position < 0x8000 ? 0x8000 : -0x8000;
      case 'triangle':
        return 0x8000 - 2 * Math.abs(((position + 0x4000) & 0xffff) - 0x8000);
      case 'saw':
        return ((position + 0x8000) & 0xffff) - 0x8000;
      case 'noise':
        // The register shifts 16 times in a period of the note.
        if (before >>> 28 !== this.phase >>> 28) {
          this.noise = (this.noise >> 1) | (((this.noise ^ (this.noise >> 1)) & 1) << 14);
        }
        return this.noise & 1 ? 0x8000 : -0x8000;
    }
  }
}
