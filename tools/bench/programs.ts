/** Steps and sizes of whole programs, against those of the first release. All are exact. */
import { readFileSync } from 'node:fs';
import { INSTRUCTION_BYTES } from '../../src/machine/instructions.js';
import type { Level } from '../../src/pipeline/compile.js';
import { geometricMean, row } from './timing.js';
import { buildProgram, runProgram, type Workload } from './workloads.js';

/** At 0b7e6df: the steps at -O2, the smaller of the sizes at -O1 and -O2, and a digest of all that it shows. */
export interface Baseline extends Workload {
  readonly steps: number;
  readonly size: number;
  readonly digest: string;
}

const MOST = { meanSteps: 0.8, anySteps: 1, meanSize: 0.7, slowdownForSize: 2 };

export const baselines = (): Baseline[] => JSON.parse(readFileSync('bench/programs/baseline.json', 'utf8'));

function measure(program: Baseline, level: Level): { steps: number; size: number } {
  const linked = buildProgram(program, level);
  const { steps, digest } = runProgram(program, linked);
  if (digest !== program.digest) throw new Error(`${program.file} gives the wrong output at -O${level}`);
  return { steps, size: linked.image.length / INSTRUCTION_BYTES };
}

/** Prints the figures, and gives whether all are met. */
export function benchPrograms(): boolean {
  row('program', '-O2 steps', 'over 0b7e6df', '-O2 size', '-Os size', 'over 0b7e6df', '-Os steps over');
  const results = baselines().map((program) => {
    const [fast, small, ...others] = ([2, 's', 1, 0] as const).map((level) => measure(program, level));
    const [steps, size, slowdown] = [
      fast.steps / program.steps,
      small.size / program.size,
      small.steps / program.steps,
    ];
    const [fastSteps, fastSize, smallSize] = [fast.steps, fast.size, small.size].map((n) => n.toLocaleString('en'));
    row(
      program.file.split('.')[0],
      fastSteps,
      steps.toFixed(2),
      fastSize,
      smallSize,
      size.toFixed(2),
      slowdown.toFixed(2),
    );
    return { steps, size, slowdown, isSmallest: [fast, ...others].every((other) => small.size <= other.size) };
  });
  const [steps, size] = (['steps', 'size'] as const).map((key) => geometricMean(results.map((each) => each[key])));
  row('geometric mean', '', steps.toFixed(2), '', '', size.toFixed(2));
  console.log();
  return (
    steps <= MOST.meanSteps &&
    size <= MOST.meanSize &&
    results.every((each) => each.isSmallest && each.steps <= MOST.anySteps && each.slowdown <= MOST.slowdownForSize)
  );
}
