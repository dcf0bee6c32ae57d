/** The steps that images and maps take, with the call. */
import { encode } from 'fast-png';
import { boot } from '../../src/emulator/engine.js';
import { Interpreter } from '../../src/emulator/interpreter.js';
import { channels } from '../../src/machine/palette.js';
import { targets } from '../../src/machine/targets.js';
import { assembleAndLink } from '../../src/pipeline/assembly.js';
import { compile } from '../../src/pipeline/compile.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { memoryHost } from '../../src/source/hosts.js';
import { SourceFile } from '../../src/source/source-file.js';

const STEPS_PER_PIXEL = 4;
const STEPS_PER_SCREEN = 25_000;

/** With `holes`, one pixel in that many is transparent. */
function picture(width: number, height: number, holes?: number): Uint8Array {
  const pixels = Array.from({ length: width * height }, (_, at) => [
    ...channels(at % 13),
    holes && at % holes === 3 ? 0 : 0xff,
  ]);
  return encode({ width, height, data: Uint8Array.from(pixels.flat()), channels: 4 });
}

/** Of a frame that draws at a place which the compiler cannot know, less those of one that draws nothing. */
function stepsOf(call: string, files: Record<string, string | Uint8Array>, place: number): number {
  const [drawing, idle] = [call, 'at'].map((form) => {
    const diagnostics = new Diagnostics();
    const file = new SourceFile('bench.h5elq', `(each-frame (lambda () (let ((at (buttons))) ${form})))`);
    const text = compile(file, { target: 'gear', host: memoryHost(files) }, diagnostics);
    const linked = text && assembleAndLink([new SourceFile('bench.h5asm', text)], {}, diagnostics);
    if (!linked) throw new Error(diagnostics.all[0].message);
    const machine = new Interpreter(targets.gear, { read: () => place, write: () => undefined });
    boot(machine, linked.image, linked.drive, linked.graphics).run(Infinity);
    const start = machine.steps;
    machine.run(Infinity);
    return machine.steps - start;
  });
  return drawing - idle;
}

export function measurePictures(): { name: string; steps: number; limit: number }[] {
  const images = [8, 16, 64].map((side) => ({
    name: `An opaque image of ${side} by ${side}`,
    steps: stepsOf('(draw-image at at (#image "a.png"))', { 'a.png': picture(side, side) }, 0),
    limit: STEPS_PER_PIXEL * side * side,
  }));
  const map = Array.from({ length: 20 }, (_, row) => Array.from({ length: 20 }, (_, column) => (row + column) % 4));
  const maps = [[8], [4], [8, 8]].map(([side, holes]) => ({
    name: `A map of tiles of ${side} by ${side}, ${holes ? `1 pixel in ${holes} transparent` : 'opaque'}`,
    steps: stepsOf(
      `(draw-map at at (#map "m.csv") (#tiles "t.png" ${side} ${side}))`,
      { 'm.csv': map.join('\n'), 't.png': picture(4 * side, side, holes) },
      3,
    ),
    limit: STEPS_PER_SCREEN,
  }));
  return [...images, ...maps];
}

export function benchPictures(): boolean {
  const figures = measurePictures();
  console.log('\nSteps to draw pictures');
  for (const { name, steps, limit } of figures) {
    console.log(`${name.padEnd(54)}${String(steps).padStart(6)}, at most ${limit}`);
  }
  return figures.every(({ steps, limit }) => steps <= limit);
}
