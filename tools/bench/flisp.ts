/** Counts the steps and instructions of fLisp's programs, its loop and its arithmetic. */
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { boot } from '../../src/emulator/engine.js';
import { Interpreter } from '../../src/emulator/interpreter.js';
import { routines } from '../../src/frontends/flisp/translate/routines.js';
import { CODE_CAPACITY, INSTRUCTION_BYTES } from '../../src/machine/instructions.js';
import { targets } from '../../src/machine/targets.js';
import { assembleAndLink } from '../../src/pipeline/assembly.js';
import { compile } from '../../src/pipeline/compile.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { SourceFile } from '../../src/source/source-file.js';
import { caller, wordsOf } from '../fuzz/flisp-arithmetic.js';

const SAMPLES = 1000;
/** Four operands are copied in, and two results out. */
const COPIES = 6;

const programs = ['sieve', 'fib', 'mandelbrot', 'nbody', 'everything'];

interface Measure {
  readonly steps: number;
  readonly size: number;
}

function measure(source: string, expected: string): Measure {
  const diagnostics = new Diagnostics();
  const text = compile(new SourceFile('bench.fl', source), {}, diagnostics);
  const linked = text && assembleAndLink([new SourceFile('bench.h5asm', text)], {}, diagnostics);
  if (!linked) throw new Error(diagnostics.all[0].message);
  let output = '';
  const devices = { read: (): number => 0, write: (byte: number): void => void (output += String.fromCharCode(byte)) };
  const engine = boot(new Interpreter(targets.h5vm, devices), linked.image, linked.drive);
  if (engine.run(1e9).kind !== 'halt' || output !== expected) throw new Error(`wrote ${output}, and not ${expected}`);
  return { steps: engine.steps, size: linked.image.length / INSTRUCTION_BYTES };
}

export function measureProgram(name: string): Measure {
  const source = readFileSync(`bench/flisp/${name}.fl`, 'utf8');
  return measure(source, /^# output: (.*)/m.exec(source)![1]);
}

/** The mean of the passes from `first` up to `last`. A number that comes from text may be null. */
function stepsOfPass(mayBeNull: boolean, first: number, last: number): number {
  const value = (whole: number): string => (mayBeNull ? `(:int "${whole}")` : `(+ ${whole} (is:str (input)))`);
  const [without, all] = [last, first].map((start) => {
    const variables = `(let:int i ${value(start)}) (let:int n ${value(last)}) (let:int sum ${value(0)})`;
    const loop = '(while (< i n) (sum (+ sum i)) (i (+ i 1)))';
    return measure(`(import console) ${variables} ${loop} sum`, '').steps;
  });
  return Math.round((all - without) / (last - first));
}

function stepsOfRoutine(routine: Parameters<typeof caller>[0], operands: fc.Arbitrary<number>): number {
  const call = caller(routine);
  const pairs = fc.sample(fc.noBias(fc.tuple(operands, operands)), { numRuns: SAMPLES, seed: 1 });
  return Math.round(pairs.reduce((sum, pair) => sum + call(pair.flatMap(wordsOf)).steps, 0) / SAMPLES) + COPIES;
}

/** Each with what it has been measured at, and the most that it may be. */
export function figures(): (readonly [name: string, measured: number, most: number])[] {
  const wholes = fc.integer();
  const exponents = fc.integer({ min: 127 - 10, max: 127 + 10 });
  const floats = fc.tuple(wholes, exponents).map(([bits, exponent]) => (bits & 0x807fffff) | (exponent << 23));
  return [
    ['a pass of the summing loop', stepsOfPass(false, 10000, 30000), 13],
    ['the same, far from its end', stepsOfPass(false, 100000, 400000), 13],
    ['the same, all three nullable', stepsOfPass(true, 10000, 30000), 20],
    ['the same, nullable and far', stepsOfPass(true, 100000, 400000), 20],
    ['int *', stepsOfRoutine(routines['*'].int, wholes), 135],
    ['fix *', stepsOfRoutine(routines['*'].fix, wholes), 230],
    ['float *', stepsOfRoutine(routines['*'].float, floats), 210],
    ['float +', stepsOfRoutine(routines['+'].float, floats), 140],
    ['instructions of everything.fl', measureProgram('everything').size, CODE_CAPACITY / 2],
  ];
}

function row(name: string, ...cells: (string | number)[]): void {
  console.log(name.padEnd(30) + cells.map((cell) => String(cell).padStart(14)).join(''));
}

/** Prints the figures, and gives whether all are met. */
export function benchFlisp(): boolean {
  row('fLisp', 'steps', 'instructions');
  for (const name of programs) {
    const { steps, size } = measureProgram(name);
    row(`${name}.fl`, steps, size);
  }
  console.log();
  row('fLisp', 'measured', 'at most');
  const all = figures();
  for (const figure of all) row(...figure);
  console.log();
  return all.every(([, measured, most]) => measured <= most);
}
