/** Counts the steps of the benchmarks in HLisp and PREVSL, and says which part of the evaluator takes them. */
import { readFileSync } from 'node:fs';
import { ProgramMap } from '../../src/debugger/inspect/program-map.js';
import { createEngine } from '../../src/emulator/create-engine.js';
import { boot } from '../../src/emulator/engine.js';
import { INSTRUCTION_BYTES } from '../../src/machine/instructions.js';
import { targets } from '../../src/machine/targets.js';
import { assembleAndLink } from '../../src/pipeline/assembly.js';
import { compile } from '../../src/pipeline/compile.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { renderDiagnostics } from '../../src/source/render.js';
import { SourceFile } from '../../src/source/source-file.js';

const symbolicBenchmarks = ['decimal.hl', 'trees.vsl'];

const parts = ['dispatch', 'variables', 'collector', 'the rest'] as const;
type Part = (typeof parts)[number];

/** By the evaluator's files. Those not named hold helpers, which count for the code that they are inlined in. */
const partsOfFiles: readonly (readonly [RegExp, Part])[] = [
  [/\/(evaluate|control)\./, 'dispatch'],
  [/\/environment\./, 'variables'],
  [/\/(primitives|trees|elements|quotation|print)\./, 'the rest'],
];

export interface Measurement {
  readonly steps: number;
  readonly instructions: number;
  readonly driveCells: number;
  readonly stepsOf: Readonly<Record<Part, number>>;
}

/** Throws unless the program prints what its comment says. */
export function measureSymbolic(name: string): Measurement {
  const source = readFileSync(`bench/symbolic/${name}`, 'utf8');
  const diagnostics = new Diagnostics();
  const text = compile(new SourceFile(name, source), {}, diagnostics);
  const linked = text && assembleAndLink([new SourceFile('generated', text)], {}, diagnostics);
  if (!linked) throw new Error(renderDiagnostics(diagnostics.all));

  let output = '';
  const devices = { read: () => 0, write: (byte: number) => void (output += String.fromCharCode(byte)) };
  const engine = boot(createEngine(targets.h5vm, devices), linked.image, linked.drive);
  const tally = engine.startTally();
  const isRight = engine.run(Infinity).kind === 'halt' && source.includes(`; prints: ${output}`) && output !== '';
  if (!isRight) throw new Error(`${name} printed ${output}`);

  const map = new ProgramMap(linked.debug);
  const stepsOf = { dispatch: 0, variables: 0, collector: 0, 'the rest': 0 };
  tally.forEach((steps, address) => steps > 0 && (stepsOf[partAt(address, map)] += steps));
  const instructions = linked.image.length / INSTRUCTION_BYTES;
  return { steps: engine.steps, instructions, driveCells: linked.drive.length, stepsOf };
}

function partAt(address: number, map: ProgramMap): Part {
  if (map.ownerAt(address)?.name === 'collector') return 'collector';
  const files = map.withCallers(map.locationAt(address)).map((location) => map.place(location).file);
  const found = files.flatMap((file) => partsOfFiles.filter(([pattern]) => pattern.test(file)));
  return found.at(0)?.[1] ?? 'the rest';
}

function row(name: string, ...cells: string[]): void {
  console.log(name.padEnd(14) + cells.map((cell) => cell.padStart(14)).join(''));
}

/** Prints the figures, and gives whether dispatch is the largest cost of each. */
export function benchSymbolic(): boolean {
  row('evaluated', 'steps', 'instructions', 'drive cells', ...parts);
  const verdicts = symbolicBenchmarks.map((name) => {
    const { steps, instructions, driveCells, stepsOf } = measureSymbolic(name);
    const shares = parts.map((part) => `${((100 * stepsOf[part]) / steps).toFixed(1)}%`);
    row(name, ...[steps, instructions, driveCells].map(String), ...shares);
    return parts.every((part) => stepsOf[part] <= stepsOf.dispatch);
  });
  console.log('Dispatch must be the largest share.\n');
  return verdicts.every(Boolean);
}
