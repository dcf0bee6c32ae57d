/** Times h5run beside the plain C interpreter, both as whole processes, and beside a bare start of Node. */
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { inScratchFolder, ours, peakMebibytes, race, row, time } from './timing.js';

const LEAST_SPEED_UP = 8;
const MOST_START_UP = 3;
const MOST_MEBIBYTES = 150;

/** Each source, and an input on which it takes about a billion steps. */
const longRuns: readonly (readonly [source: string, input: string])[] = [
  ['twins/fib.h5asm', '26'],
  ['twins/tak.h5asm', '3C 32 28'],
  ['twins/queens.h5asm', 'C'],
  ['twins/crc.h5asm', '7 FFFF'],
  ['twins/sieve.h5asm', 'FFFF'],
  ['twins/pattern.h5asm', '6000'],
  ['fib.h5elq', '26'],
  ['tak.h5elq', '3C 32 28'],
  ['queens.h5elq', 'C'],
  ['cpstak.h5elq', '3A 32 28'],
];

function benchLongRuns(folder: string): boolean {
  const [yardstick, image] = ['interpreter', 'long.h5bin'].map((name) => join(folder, name));
  time(['cc', '-O3', 'bench/interpreter.c', '-o', yardstick]);

  row('long run', 'steps', 'C (s)', 'h5run (s)', 'speed-up', 'memory (MiB)');
  const results = longRuns.map(([source, input]) => {
    time(ours(source.endsWith('.h5asm') ? 'h5asm' : 'h5elqc', `bench/${source}`, '-o', image));
    const plain = time([yardstick, image], input);
    const [fast] = race(3, input, ours('h5run', '--stats', image));
    const [steps] = fast.stderr.match(/\d+/g)?.map(Number) ?? [];
    if (fast.stdout !== plain.stdout || steps !== parseInt(plain.stderr))
      throw new Error(`the two differ on ${source}`);
    const [speedUp, mebibytes] = [plain.seconds / fast.seconds, peakMebibytes(ours('h5run', image), input)];
    row(
      basename(source),
      String(steps),
      plain.seconds.toFixed(2),
      fast.seconds.toFixed(2),
      speedUp.toFixed(1),
      mebibytes.toFixed(0),
    );
    return { speedUp, mebibytes };
  });
  const mean = Math.exp(results.reduce((sum, { speedUp }) => sum + Math.log(speedUp), 0) / results.length);
  console.log(`Geometric mean ${mean.toFixed(1)}. Each must reach ${LEAST_SPEED_UP}, within ${MOST_MEBIBYTES} MiB.\n`);
  return results.every(({ speedUp, mebibytes }) => speedUp >= LEAST_SPEED_UP && mebibytes < MOST_MEBIBYTES);
}

function benchShortRuns(folder: string): boolean {
  const [source, image] = ['short.h5asm', 'short.h5bin'].map((name) => join(folder, name));
  const programs = {
    'fib of 5': readFileSync('bench/twins/fib.h5asm', 'utf8'),
    'a full image': 'add 0 =1\n'.repeat(0x4000),
  };
  row('short run', 'node -e 0 (s)', 'h5run (s)', 'ratio');
  const ratios = Object.entries(programs).map(([name, text]) => {
    writeFileSync(source, text);
    time(ours('h5asm', source, '-o', image));
    const [bare, { seconds }] = race(15, '5', [process.execPath, '-e', '0'], ours('h5run', image));
    row(name, bare.seconds.toFixed(3), seconds.toFixed(3), (seconds / bare.seconds).toFixed(1));
    return seconds / bare.seconds;
  });
  console.log(`Each must stay within ${MOST_START_UP}.\n`);
  return ratios.every((ratio) => ratio <= MOST_START_UP);
}

/** Prints the figures, and gives whether all are met. It needs the built commands and `cc`, and some two minutes. */
export function benchEmulator(): boolean {
  return inScratchFolder((folder) => [benchShortRuns(folder), benchLongRuns(folder)].every(Boolean));
}
