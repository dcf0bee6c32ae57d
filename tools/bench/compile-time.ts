/** Times h5elqc as a whole process, beside a bare start of Node. */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { derivedFormsProgram, growingPrograms } from './large-program.js';
import { inScratchFolder, ours, peakMebibytes, race, row } from './timing.js';

/** `most` is the limit of a program's time, over that of `node -e 0`. */
const programs = [
  { name: 'hello', target: 'h5vm', most: 5 },
  { name: 'life', target: 'gear', most: 15 },
  { name: 'snake', target: 'gear', most: 15 },
  { name: 'breakout', target: 'gear', most: 15 },
];

const MOST_MEBIBYTES = 250;

/** The limit of the time and the memory of ten times a program, over its own. */
const MOST_GROWTH = 10;

/** The limit of the time of a program full of `cond` and `let`, over that of its expansion. */
const MOST_FOR_EXPANDING = 1.3;

/** Prints the figures, and gives whether all are met. It needs the built commands. */
export function benchCompileTime(): boolean {
  return inScratchFolder((folder) =>
    [benchExamples(folder), benchDerivedForms(folder), benchGrowth(folder)].every(Boolean),
  );
}

function benchExamples(folder: string): boolean {
  const output = join(folder, 'example.h5bin');
  const commands = programs.map(({ name, target }) =>
    ours('h5elqc', `examples/${name}.h5elq`, '--target', target, '-o', output),
  );
  const [bare, ...timings] = race(9, '', [process.execPath, '-e', '0'], ...commands);
  row('compiling', 'seconds', 'over node -e 0', 'limit', 'memory (MiB)');
  const verdicts = programs.map(({ name, most }, index) => {
    const { seconds } = timings[index];
    const [ratio, memory] = [seconds / bare.seconds, peakMebibytes(commands[index])];
    row(name, seconds.toFixed(3), ratio.toFixed(1), String(most), memory.toFixed(0));
    return ratio <= most && memory <= MOST_MEBIBYTES;
  });
  return verdicts.every(Boolean);
}

function benchDerivedForms(folder: string): boolean {
  const [derived, expanded] = ['derived', 'expanded'].map((name) => join(folder, `${name}.h5elq`));
  writeFileSync(derived, derivedFormsProgram(2000));
  const [node, ...operands] = ours('h5elqc', derived, '--emit', 'expanded', '-o', expanded);
  execFileSync(node, operands);
  const [withMacros, without] = race(5, '', ours('h5elqc', derived), ours('h5elqc', expanded));
  const ratio = withMacros.seconds / without.seconds;
  console.log(`2,000 lines of cond and let take ${ratio.toFixed(2)} times the time of their expansion.`);
  return ratio <= MOST_FOR_EXPANDING;
}

/** A generated program says little of a real one's time, but it shows a stage that is worse than linear. */
function benchGrowth(folder: string): boolean {
  row('ten times', 'time', 'memory', 'limit');
  const verdicts = growingPrograms.map(({ name, parts, level = '2', write }) => {
    const commands = [parts, 10 * parts].map((count) => {
      const path = join(folder, `${count}-${name}`);
      writeFileSync(path, write(count));
      return ours('h5elqc', path, '-S', `-O${level}`);
    });
    const growthOf = ([small, large]: readonly number[]): number => large / small;
    const time = growthOf(race(3, '', ...commands).map(({ seconds }) => seconds));
    const memory = growthOf(commands.map((command) => peakMebibytes(command)));
    row(name.split('.')[0], time.toFixed(1), memory.toFixed(1), String(MOST_GROWTH));
    return Math.max(time, memory) <= MOST_GROWTH;
  });
  console.log();
  return verdicts.every(Boolean);
}
