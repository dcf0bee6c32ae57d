import { SAMPLE_RATE } from '../../machine/tune.js';
import { element } from '../dom.js';

/** A frame's sound starts this long after it is shown, so that a frame which is a little late leaves no gap. */
const LEAD_SAMPLES = 0.06 * SAMPLE_RATE;
/** The audio clock and the frames' clock drift apart. Sound that would be later than this is dropped. */
const MOST_LEAD_SAMPLES = 0.2 * SAMPLE_RATE;

/** Plays each frame's samples right after those of the frame before. */
export class Speaker {
  readonly muteButton = element('button', { className: 'mute', hidden: true }, 'Mute');
  private output: { readonly context: AudioContext; readonly volume: GainNode } | undefined;
  private hasHadGesture = false;
  private isMuted = false;
  /** On the context's clock, in samples. */
  private nextStart = 0;

  constructor() {
    this.muteButton.setAttribute('aria-pressed', 'false');
    this.muteButton.onclick = () => this.toggleMute();
    // A click must not take the keys away from the game.
    this.muteButton.onmousedown = (event) => event.preventDefault();
    // Browsers allow no sound before one of these. Some count a touch only when it ends.
    for (const type of ['keydown', 'pointerdown', 'pointerup']) {
      addEventListener(type, () => this.wake(true), { capture: true });
    }
  }

  begin(hasSound: boolean): void {
    this.muteButton.hidden = !hasSound;
    this.wake(false);
  }

  play(samples: Int16Array): void {
    if (this.output?.context.state !== 'running') return;
    const { context, volume } = this.output;
    const now = Math.round(context.currentTime * SAMPLE_RATE);
    if (this.nextStart > now + MOST_LEAD_SAMPLES) return;
    if (this.nextStart <= now) this.nextStart = now + LEAD_SAMPLES;
    const buffer = new AudioBuffer({ length: samples.length, sampleRate: SAMPLE_RATE });
    buffer.getChannelData(0).set(Float32Array.from(samples, (sample) => sample / 0x8000));
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(volume);
    source.start(this.nextStart / SAMPLE_RATE);
    this.nextStart += samples.length;
  }

  private wake(isGesture: boolean): void {
    this.hasHadGesture ||= isGesture;
    if (!this.hasHadGesture || this.muteButton.hidden || typeof AudioContext === 'undefined') return;
    if (!this.output) {
      const context = new AudioContext({ sampleRate: SAMPLE_RATE });
      this.output = { context, volume: new GainNode(context, { gain: this.isMuted ? 0 : 1 }) };
      this.output.volume.connect(context.destination);
    }
    // It fails where there is nothing to play on, and the game goes on in silence.
    if (this.output.context.state !== 'running') this.output.context.resume().catch(() => undefined);
  }

  private toggleMute(): void {
    this.isMuted = !this.isMuted;
    this.muteButton.setAttribute('aria-pressed', String(this.isMuted));
    if (this.output) this.output.volume.gain.value = this.isMuted ? 0 : 1;
  }
}
