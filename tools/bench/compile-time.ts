/** Times h5elqc as a whole process, beside a bare start of Node. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chainedProgram, largeProgram } from './large-program.js';
import { inScratchFolder, ours, peakMebibytes, race, row } from './timing.js';

const MOST = { oneLine: 4, large: 20, mebibytes: 250, growth: 12 };

/** Prints the figures, and gives whether all are met. It needs the built commands. */
export function benchCompileTime(): boolean {
  return inScratchFolder(benchIn);
}

function benchIn(folder: string): boolean {
  const build = (name: string, text: string, ...options: string[]): string[] => {
    writeFileSync(join(folder, `${name}.h5elq`), text);
    return ours('h5elqc', join(folder, `${name}.h5elq`), ...options);
  };

  const commands = [
    build('line', '(set (cons FF FC) 2A)'),
    build('hello', '(write-line "Hello, world!")'),
    build('large', largeProgram(500)),
    build('large', largeProgram(500), '-S'),
    build('chained', chainedProgram(500)),
    build('huge', largeProgram(5000), '-S'),
  ];
  const [bare, ...short] = race(9, '', [process.execPath, '-e', '0'], ...commands.slice(0, -1));
  const seconds = [...short, ...race(3, '', ...commands.slice(-1))].map((timing) => timing.seconds);
  const memory = commands.map((command) => peakMebibytes(command));
  row('compiling', 'seconds', 'over node -e 0', 'memory (MiB)');
  ['one line', 'a greeting', '2,000 lines', 'the same, -S', 'in one chain', 'ten times, -S'].forEach((name, index) => {
    row(name, seconds[index].toFixed(3), (seconds[index] / bare.seconds).toFixed(1), memory[index].toFixed(0));
  });
  const growth = [seconds[5] / seconds[3], memory[5] / memory[3]];
  console.log(
    `Ten times the program takes ${growth[0].toFixed(1)} times the time and ${growth[1].toFixed(1)} times the memory.\n`,
  );
  const isQuick =
    Math.max(seconds[0], seconds[1]) <= MOST.oneLine * bare.seconds && seconds[2] <= MOST.large * bare.seconds;
  return isQuick && memory[2] <= MOST.mebibytes && growth.every((ratio) => ratio <= MOST.growth);
}
