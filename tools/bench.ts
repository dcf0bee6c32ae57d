/** `make bench`: runs the benchmarks, or those whose names are given, and fails if one misses a figure. */
import { benchCode } from './bench/code.js';
import { benchCompileTime } from './bench/compile-time.js';
import { benchEditor } from './bench/editor.js';
import { benchEmulator } from './bench/emulator.js';
import { benchFlisp } from './bench/flisp.js';
import { benchPictures } from './bench/pictures.js';
import { benchPrograms } from './bench/programs.js';
import { benchSymbolic } from './bench/symbolic.js';

const benchmarks = new Map<string, () => boolean | Promise<boolean>>([
  ['code', benchCode],
  ['programs', benchPrograms],
  ['symbolic', benchSymbolic],
  ['flisp', benchFlisp],
  ['pictures', benchPictures],
  ['compile-time', benchCompileTime],
  ['editor', benchEditor],
  ['emulator', benchEmulator],
]);

const asked = process.argv.slice(2);
if (asked.some((name) => !benchmarks.has(name))) {
  console.error(`usage: make bench [ONLY=NAME]\nthe names are ${[...benchmarks.keys()].join(', ')}`);
  process.exit(2);
}
const missed: string[] = [];
for (const [name, run] of benchmarks)
  if ((asked.length === 0 || asked.includes(name)) && !(await run())) missed.push(name);
if (missed.length > 0) {
  console.error(`A figure was missed in: ${missed.join(', ')}.`);
  process.exitCode = 1;
}
