/**
 * Random drawings, in which each operand is a constant, a value of known range, or unknown. Whatever the compiler makes
 * of that, the screen must be as at -O0 with every operand unknown, which the library's tests hold to a model.
 */
import fc from 'fast-check';
import { boot } from '../../src/emulator/engine.js';
import { screenPixels } from '../../src/emulator/gear.js';
import { PortableInterpreter } from '../../src/emulator/portable.js';
import { hex } from '../../src/machine/hex.js';
import { targets } from '../../src/machine/targets.js';
import { assembleAndLink } from '../../src/pipeline/assembly.js';
import { compile, type Level } from '../../src/pipeline/compile.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { renderDiagnostics } from '../../src/source/render.js';
import { SourceFile } from '../../src/source/source-file.js';

/** An operand as the program under test has it, and in a form of which the compiler can know nothing. */
interface Operand {
  readonly known: string;
  readonly unknown: string;
}

/** The input is all zeros. */
const PRELUDE = '(define (hide value) (if (zero? (set (FF . FD) (FF . FD))) (halt) value))';

function operand(values: fc.Arbitrary<string>, ...ways: ((value: string) => string)[]): fc.Arbitrary<Operand> {
  const hidden = (value: string): string => `(hide ${value})`;
  return fc
    .tuple(values, fc.constantFrom(String, String, hidden, ...ways))
    .map(([value, way]) => ({ known: way(value), unknown: hidden(value) }));
}

/** Masks a scalar with the fewest low bits that leave it whole, which tells the compiler its range. */
const bounded = (value: string): string =>
  `(and (hide ${value}) ${hex(2 ** (32 - Math.clz32(parseInt(value, 16))) - 1)})`;
const scalar = (numbers: fc.Arbitrary<number>): fc.Arbitrary<Operand> =>
  operand(
    numbers.map((number) => hex(number & 0xff)),
    bounded,
  );
const textOf = (characters: string): fc.Arbitrary<string> =>
  fc.string({ unit: fc.constantFrom(...characters), maxLength: 12 }).map((text) => JSON.stringify(text));

const place = scalar(fc.oneof(fc.integer({ min: -10, max: 70 }), fc.integer({ min: 55, max: 66 }), fc.nat(0xff)));
const size = scalar(fc.oneof(fc.nat(9), fc.nat(70), fc.nat(0xff)));
const colour = scalar(fc.integer({ min: 1, max: 15 }));
const text = operand(textOf('Ag1.? \né'));
const sprite = operand(fc.array(textOf('017Fa.. '), { maxLength: 6 }).map((rows) => `'(${rows.join(' ')})`));

const signatures: Record<string, fc.Arbitrary<Operand>[]> = {
  plot: [place, place, colour],
  'fill-rect': [place, place, size, size, colour],
  'draw-rect': [place, place, size, size, colour],
  'fill-circle': [place, place, size, colour],
  'draw-circle': [place, place, size, colour],
  'draw-line': [place, place, place, place, colour],
  'draw-text': [place, place, text, colour],
  'draw-sprite': [place, place, sprite],
};

const calls = fc.oneof(
  ...Object.entries(signatures).map(([name, operands]) =>
    fc.record({ name: fc.constant(name), operands: fc.tuple(...operands), isInLoop: fc.boolean() }),
  ),
);

/** Gives how many of the screens were not blank. */
export function fuzzDrawing(numRuns: number, seed: number): number {
  let drawn = 0;
  const property = fc.property(fc.array(calls, { minLength: 1, maxLength: 5 }), (drawing) => {
    const sourceWith = (form: keyof Operand): string =>
      drawing
        .map(({ name, operands, isInLoop }) => {
          const call = `(${name} ${operands.map((each) => each[form]).join(' ')})`;
          return isInLoop ? `(repeat 2 (lambda (pass) ${call}))` : call;
        })
        .join('\n');
    const expected = screenOf(sourceWith('unknown'), 0);
    if (expected.some(Boolean)) drawn++;
    for (const level of [0, 1, 2, 's'] as const) {
      const wrong = screenOf(sourceWith('known'), level).findIndex((pixel, at) => pixel !== expected[at]);
      if (wrong >= 0) throw new Error(`at -O${level}, pixel ${wrong % 64}, ${wrong >> 6} of\n${sourceWith('known')}`);
    }
  });
  fc.assert(property, { numRuns, seed, includeErrorInReport: true });
  return drawn;
}

function screenOf(source: string, level: Level): Uint8Array {
  const diagnostics = new Diagnostics();
  const file = new SourceFile('drawing.h5elq', `${PRELUDE}\n${source}`);
  const assembly = compile(file, { level, target: 'gear', verifies: true }, diagnostics);
  const linked = assembly && assembleAndLink([new SourceFile('drawing.h5asm', assembly)], {}, diagnostics);
  if (!linked) throw new Error(renderDiagnostics(diagnostics.all));
  const devices = { read: () => 0, write: () => {} };
  const engine = boot(new PortableInterpreter(targets.gear, devices), linked.image, linked.drive);
  const { kind } = engine.run(10_000_000);
  if (kind !== 'halt') throw new Error(`at -O${level}, a ${kind} ends\n${source}`);
  return screenPixels(engine.cells);
}
