/** Executed and emitted instructions of each benchmark, beside its twin's. Both are exact. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createEngine } from '../../src/emulator/create-engine.js';
import { boot } from '../../src/emulator/engine.js';
import { INSTRUCTION_BYTES } from '../../src/machine/instructions.js';
import { targets } from '../../src/machine/targets.js';
import { assembleAndLink } from '../../src/pipeline/assembly.js';
import { compile } from '../../src/pipeline/compile.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { renderDiagnostics } from '../../src/source/render.js';
import { SourceFile } from '../../src/source/source-file.js';
import { geometricMean as mean } from './timing.js';

const MOST = { meanSteps: 1.01, anySteps: 1.3, meanSize: 1.4, smallest: 4 };
const MOST_STEPS = new Map([
  ['cpstak', 2_300_000],
  ['sort', 3_200_000],
  ['keep', 3_000_000],
]);
/** The limit of the steps of a kernel that is written with vectors, over those of its twin. */
const MOST_WITH_VECTORS = 1.3;

interface Measure {
  readonly steps: number;
  readonly size: number;
}

function numbersAfter(key: string, source: string): number[] {
  return (new RegExp(`; ${key}: (.*)`).exec(source)?.[1].split(' ') ?? []).map((text) => parseInt(text, 16));
}

/** `source` is the Eloquent program, whose comments give the input and the right output. */
function measure(file: SourceFile, source: string): Measure {
  const diagnostics = new Diagnostics();
  const assembly = file.name.endsWith('.h5asm')
    ? file
    : new SourceFile('a.h5asm', compile(file, {}, diagnostics) ?? '');
  const linked = assembleAndLink([assembly], {}, diagnostics);
  if (!linked) throw new Error(renderDiagnostics(diagnostics.all));
  const [input, output] = [numbersAfter('input', source), [] as number[]];
  const devices = { read: () => input.shift() ?? 0, write: (value: number) => void output.push(value) };
  const engine = boot(createEngine(targets.h5vm, devices), linked.image, linked.drive);
  const isRight = engine.run(Infinity).kind === 'halt' && output.join() === numbersAfter('output', source).join();
  if (!isRight) throw new Error(`${file.name} gives the wrong output`);
  return { steps: engine.steps, size: linked.image.length / INSTRUCTION_BYTES };
}

function row(name: string, ...cells: (string | number)[]): void {
  console.log(name.padEnd(16) + cells.map((cell) => cell.toLocaleString('en').padStart(12)).join(''));
}

/** Prints the figures, and gives whether all are met. */
export function benchCode(): boolean {
  const names = readdirSync('bench').flatMap((file) => /^(.*)\.h5elq$/.exec(file)?.[1] ?? []);
  const [steps, sizes]: number[][] = [[], []];
  let isMet = true;
  row('program', 'steps', "twin's", 'ratio', 'size', "twin's", 'ratio');
  for (const name of names.sort()) {
    const [path, twinPath] = [`bench/${name}.h5elq`, `bench/twins/${name}.h5asm`];
    const source = readFileSync(path, 'utf8');
    const ours = measure(new SourceFile(path, source), source);
    isMet &&= ours.steps <= (MOST_STEPS.get(name) ?? Infinity);
    if (!existsSync(twinPath)) {
      row(name, ours.steps, '', '', ours.size);
      continue;
    }
    const twin = measure(new SourceFile(twinPath, readFileSync(twinPath, 'utf8')), source);
    const ratios = [ours.steps / twin.steps, ours.size / twin.size];
    steps.push(ratios[0]);
    sizes.push(ratios[1]);
    row(name, ours.steps, twin.steps, ratios[0].toFixed(2), ours.size, twin.size, ratios[1].toFixed(2));
  }
  row('geometric mean', '', '', mean(steps).toFixed(2), '', '', mean(sizes).toFixed(2));
  for (const file of readdirSync('bench/vectors')) {
    const [path, twinPath] = [`bench/vectors/${file}`, `bench/twins/${file.replace('.h5elq', '.h5asm')}`];
    const source = readFileSync(path, 'utf8');
    const ours = measure(new SourceFile(path, source), source);
    const twin = measure(new SourceFile(twinPath, readFileSync(twinPath, 'utf8')), source);
    const ratios = [ours.steps / twin.steps, ours.size / twin.size];
    row(
      `${file.split('.')[0]}, vector`,
      ours.steps,
      twin.steps,
      ratios[0].toFixed(2),
      ours.size,
      twin.size,
      ratios[1].toFixed(2),
    );
    isMet &&= ratios[0] <= MOST_WITH_VECTORS;
  }
  const line = '(set (cons FF FC) 2A)';
  const { size } = measure(new SourceFile('line.h5elq', line), '; output: 2A');
  console.log(`${line} is ${size} instructions.\n`);
  return (
    isMet &&
    mean(steps) <= MOST.meanSteps &&
    Math.max(...steps) <= MOST.anySteps &&
    mean(sizes) <= MOST.meanSize &&
    size <= MOST.smallest
  );
}
