/** The Gear's screen as PNG and GIF files. */
import { encode } from 'fast-png';
import { GifWriter } from 'omggif';
import { channels, FRAMES_PER_SECOND, PALETTE, resized, SCREEN_SIZE } from '../../emulator/gear.js';

export function encodePng(pixels: Uint8Array, scale: number): Uint8Array {
  const size = SCREEN_SIZE * scale;
  const colours = PALETTE.map((_, colour) => channels(colour));
  const data = new Uint8Array(3 * size * size);
  resized(pixels, size).forEach((colour, at) => data.set(colours[colour], 3 * at));
  return encode({ width: size, height: size, data, channels: 3 });
}

export const MAX_RECORDING_MEBIBYTES = 32;

/** A GIF counts time in hundredths of a second, in 16 bits. */
const TICKS_PER_SECOND = 100;
const MAX_HELD_FRAMES = Math.floor((0xffff / TICKS_PER_SECOND - 1) * FRAMES_PER_SECOND);
const LEAVE_IN_PLACE = 1;

/** An animation that loops. Each picture holds just the rectangle that has changed, for as long as nothing does. */
export class Recording {
  /** How many frames it holds. */
  frames = 0;
  /** Whether frames have been left out for want of room. */
  isFull = false;
  private readonly bytes = new Uint8Array(MAX_RECORDING_MEBIBYTES * 1024 * 1024);
  private readonly writer: GifWriter;
  private written: Uint8Array | undefined;
  /** The picture whose duration is still open, and the frame at which it began. */
  private held: { readonly pixels: Uint8Array; readonly since: number } | undefined;

  constructor(private readonly scale: number) {
    const size = SCREEN_SIZE * scale;
    this.writer = new GifWriter(this.bytes, size, size, { palette: [...PALETTE], loop: 0 });
  }

  add(pixels: Uint8Array): void {
    // A pixel takes 12 bits at worst, and two more pictures may have to be written.
    const reserve = 4 * (SCREEN_SIZE * this.scale) ** 2;
    this.isFull ||= this.writer.getOutputBufferPosition() + reserve > this.bytes.length;
    if (this.isFull) return;
    const { held } = this;
    if (!held || Buffer.compare(held.pixels, pixels) !== 0 || this.frames - held.since === MAX_HELD_FRAMES) {
      this.writeHeld();
      this.held = { pixels, since: this.frames };
    }
    this.frames++;
  }

  finish(): Uint8Array {
    this.writeHeld();
    return this.bytes.subarray(0, this.writer.end());
  }

  private writeHeld(): void {
    const { held, scale, written } = this;
    if (!held) return;
    let [left, top, right, bottom] = [SCREEN_SIZE - 1, SCREEN_SIZE - 1, 0, 0];
    held.pixels.forEach((colour, at) => {
      if (colour === written?.[at]) return;
      const [x, y] = [at % SCREEN_SIZE, Math.floor(at / SCREEN_SIZE)];
      [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), Math.max(bottom, y)];
    });
    const [width, height] = [right - left, bottom - top].map((extent) => (Math.max(extent, 0) + 1) * scale);
    const rectangle: number[] = [];
    for (let y = 0; y < height; y++) {
      const row = (top + Math.floor(y / scale)) * SCREEN_SIZE + left;
      for (let x = 0; x < width; x++) rectangle.push(held.pixels[row + Math.floor(x / scale)]);
    }
    const ticks = (frame: number): number => Math.round((frame * TICKS_PER_SECOND) / FRAMES_PER_SECOND);
    const delay = ticks(this.frames) - ticks(held.since);
    this.writer.addFrame(left * scale, top * scale, width, height, rectangle, { delay, disposal: LEAVE_IN_PLACE });
    this.written = held.pixels;
  }
}
