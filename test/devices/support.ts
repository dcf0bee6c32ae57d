import { createEngine } from '../../src/emulator/create-engine.js';
import { boot } from '../../src/emulator/engine.js';
import { Run } from '../../src/emulator/run.js';
import { targets } from '../../src/machine/targets.js';

export const FRAME = 1470;

/** Runs a linked program for the Gear, and gives what it played and printed. */
export async function play({ image, drive, graphics }, frames, host = {}) {
  const [chunks, printed] = [[], []];
  const run = new Run(
    (devices) => boot(createEngine(targets.gear, devices), image, drive, graphics),
    {
      input: async () => new Uint8Array(),
      output: (bytes) => printed.push(...bytes),
      buttons: () => 0,
      sound: (samples) => chunks.push([...samples]),
      ...host,
    },
    { io: 'hex', maxFrames: frames, maxSteps: 50_000_000 },
  );
  const ending = await run.proceed();
  return { ending, samples: chunks.flat(), cells: run.engine.cells, output: String.fromCharCode(...printed) };
}

/** In hertz, from the first to the last place where the samples rise through zero. */
export function pitchOf(samples) {
  const rises = samples.flatMap((sample, at) => (sample > 0 && samples[at - 1] <= 0 ? [at] : []));
  return (44100 * (rises.length - 2)) / (rises.at(-1) - rises[1]);
}

export const hertzOf = (note) => 440 * 2 ** ((note - 69) / 12);
export const peakOf = (samples) => samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
export const framesOf = (samples, from, to) => samples.slice(from * FRAME, to * FRAME);
