import type { TuneEvent } from '../../machine/tune.js';
import { FADE_STEP, levelOf, Oscillator } from './oscillator.js';

/** The wave and the volume that the program has chosen for a voice. */
export interface Style {
  readonly wave: number;
  readonly volume: number;
}

/** Plays a list of notes and rests, to the sample. */
export class Voice {
  private readonly oscillator = new Oscillator();
  private events: readonly TuneEvent[] = [];
  private repeats = false;
  private index = 0;
  /** The samples since the present event began. A fraction carries over, so that voices never drift apart. */
  private elapsed = 0;

  /** Takes the place of whatever is playing. */
  play(events: readonly TuneEvent[], repeats = false): void {
    [this.events, this.repeats, this.index, this.elapsed] = [events, repeats, 0, 0];
  }

  /** Adds the voice's next samples to `mix`. */
  mixInto(mix: Int16Array, style: Style): void {
    const { oscillator } = this;
    for (let at = 0; at < mix.length;) {
      const event = this.events.at(this.index);
      if (!event) {
        while (at < mix.length && !oscillator.isSilent) mix[at++] += oscillator.next(style.wave, 0);
        return;
      }
      const { note, length, sounding, wave = style.wave } = event;
      const level = note === undefined ? 0 : levelOf(style.volume, event.volume);
      if (note !== undefined) oscillator.tuneTo(note);
      for (; at < mix.length && this.elapsed < length; this.elapsed++) {
        // A note fades out within its own length.
        const ceiling = Math.max(0, Math.floor(sounding - this.elapsed - 1)) * FADE_STEP;
        mix[at++] += oscillator.next(wave, Math.min(level, ceiling));
      }
      if (this.elapsed < length) return;
      this.elapsed -= length;
      if (++this.index === this.events.length && this.repeats) this.index = 0;
    }
  }
}
