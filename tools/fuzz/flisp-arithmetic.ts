/** Runs fLisp's arithmetic and conversions on the emulator, with operands from the input, against JavaScript's own. */
import fc from 'fast-check';
import type { Routine } from '../../src/core/core.js';
import { boot } from '../../src/emulator/engine.js';
import { PortableInterpreter } from '../../src/emulator/portable.js';
import { routines } from '../../src/frontends/flisp/translate/routines.js';
import { targets } from '../../src/machine/targets.js';
import { assembleAndLink } from '../../src/pipeline/assembly.js';
import type { NumberType } from '../../src/runtime/flisp/layout.js';
import { floatBits, formatNumber, numberOf, parseFloatBits } from '../../src/runtime/flisp/numbers.js';
import { runtimeParts, withDependencies } from '../../src/runtime/parts.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { SourceFile } from '../../src/source/source-file.js';

const TEXT = 0x2000;

interface Outcome {
  readonly results: readonly number[];
  /** With the two of the call. */
  readonly steps: number;
  readonly cells: Uint16Array;
}

/** Calls a routine alone, on the interpreter that refuses what is not portable. `text` is put at `TEXT`. */
export function caller(routine: Routine): (operands: readonly number[], text?: string) => Outcome {
  const features = {
    OBJECTS: false,
    QUOTED: false,
    STACK: false,
    GATHER: false,
    SWEEP: false,
    SMALL: false,
    COMPACT: true,
    WIDE: false,
  };
  const lines = [
    ...['.section main, code, entry', 'main:', ...routine.parameters.map((cell) => `set ${cell} _IN`)],
    ...[`set ${routine.link} =back`, `jmp ${routine.label}`, 'back:'],
    ...[...routine.results.map(({ cell }) => `set _OU ${cell}`), 'set _OU =0', 'jmp main'],
    ...runtimeParts(withDependencies([routine.part!]), features).lines,
  ];
  const diagnostics = new Diagnostics();
  const linked = assembleAndLink([new SourceFile('call.h5asm', lines.join('\n'))], {}, diagnostics);
  if (!linked) throw new Error(diagnostics.all[0].message);
  let [input, output]: number[][] = [[], []];
  const devices = { read: (): number => input.shift() ?? 0, write: (word: number): void => void output.push(word) };
  const engine = boot(new PortableInterpreter(targets.h5vm, devices), linked.image, linked.drive);
  return (operands, text = '') => {
    [input, output] = [[...operands], []];
    engine.cells.set(new TextEncoder().encode(text), TEXT);
    const before = engine.steps;
    while (output.length <= routine.results.length) {
      const { kind } = engine.run(1);
      if (kind === 'fault' || kind === 'halt' || engine.steps - before > 5e6)
        throw new Error(`${routine.label}: ${kind}`);
    }
    engine.run(1);
    return { results: output.slice(0, -1), steps: engine.steps - before - 2, cells: engine.cells };
  };
}

export const wordsOf = (bits: number): number[] => [bits & 0xffff, bits >>> 16];
const bitsIn = ([low, high, valid]: readonly number[]): number | null => (valid === 0 ? null : (high << 16) | low);

const sign = fc.constantFrom(0, 1 << 31);
const edges = [
  0,
  1,
  2,
  10,
  0xff,
  0x100,
  0x400,
  0x7fff,
  0x8000,
  0x8001,
  0xffff,
  0x10000,
  0x1000001,
  0x7fffffff,
  1 << 31,
];
const anyBits = fc.noBias(fc.integer());

export const wholes = fc.oneof(
  anyBits,
  fc.tuple(anyBits, fc.noBias(fc.nat(31))).map(([bits, shift]) => bits >> shift),
  fc.tuple(fc.constantFrom(...edges), fc.constantFrom(1, -1)).map(([edge, factor]) => (edge * factor) | 0),
);

/** Short significands make ties, and the outer exponents zeros, subnormals, infinities and NaN. */
export const floats = fc
  .tuple(
    sign,
    fc.oneof(
      fc.noBias(fc.nat(255)),
      fc.noBias(fc.integer({ min: 105, max: 160 })),
      fc.constantFrom(0, 1, 127, 142, 158, 254, 255),
    ),
    fc.oneof(
      anyBits,
      fc.constantFrom(0, 0, 1, -1),
      fc.tuple(anyBits, fc.nat(23)).map(([bits, shift]) => bits << shift),
    ),
  )
  .map(([top, exponent, fraction]) => top | (exponent << 23) | (fraction & 0x7fffff));

const float = (bits: number): number => numberOf('float', bits);
const wrapped = (value: bigint): number => Number(BigInt.asIntN(32, value));
const fitted = (value: number): number | null => (value >= -(2 ** 31) && value < 2 ** 31 ? value | 0 : null);

/** A number times two to the 200, exactly. */
const scaled = (value: number): bigint => BigInt(value * 2 ** 200);

/** The whole number nearest to a ratio that is not negative, and of two the even one. */
function nearest(above: bigint, below: bigint): bigint {
  const rounded = (2n * above + below) / (2n * below);
  return (2n * above + below) % (2n * below) === 0n ? rounded & ~1n : rounded;
}

function nearestFix(above: bigint, below: bigint): number | null {
  return fitted(Number(above < 0n ? -nearest(-above << 16n, below) : nearest(above << 16n, below)));
}

/** All the digits of a number, and beside them those of what is just above and just below it. */
function spellings(value: number): string[] {
  return [0n, 1n, -1n].map((nudge) => {
    const digits = String(scaled(value) * 5n ** 200n + (value > 0 ? nudge : 0n)).padStart(201, '0');
    return `${digits.slice(0, -200)}.${digits.slice(-200).replace(/(?<=.)0+$/, '')}`;
  });
}

const decimals = fc.stringMatching(/^-?\d{1,7}\.\d{1,12}$/);
type Property = (numRuns: number, seed?: number) => void;

function hold<T>(cases: fc.Arbitrary<T>, check: (each: T) => unknown, numRuns: number, seed?: number): void {
  fc.assert(
    fc.property(cases, (each) => void check(each)),
    { numRuns, seed, includeErrorInReport: true },
  );
}

function insist(found: unknown, wanted: unknown): void {
  if (!Object.is(found, wanted)) throw new Error(`got ${found}, and not ${wanted}`);
}

function onPairs(
  routine: Routine,
  operands: fc.Arbitrary<number>,
  check: (found: number[], x: number, y: number) => void,
): Property {
  return (runs, seed) => {
    const call = caller(routine);
    const near = fc
      .tuple(operands, sign, fc.integer({ min: -2, max: 2 }))
      .map(([x, top, by]) => [x, ((x ^ top) + by) | 0]);
    hold(
      fc.oneof({ arbitrary: fc.tuple(operands, operands), weight: 7 }, { arbitrary: near, weight: 1 }),
      ([x, y]) => check([...call([...wordsOf(x), ...wordsOf(y)]).results], x, y),
      runs,
      seed,
    );
  };
}

const onWholes = (routine: Routine, model: (x: bigint, y: bigint) => bigint): Property =>
  onPairs(routine, wholes, (found, x, y) => y !== 0 && insist(bitsIn(found), wrapped(model(BigInt(x), BigInt(y)))));

const onFloats = (routine: Routine, model: (x: number, y: number) => number): Property =>
  onPairs(routine, floats, (found, x, y) => insist(float(bitsIn(found)!), Math.fround(model(float(x), float(y)))));

function converting(
  routine: Routine,
  operands: fc.Arbitrary<number>,
  model: (bits: number) => number | null,
  point = 0,
): Property {
  return (runs, seed) => {
    const call = caller(routine);
    hold(operands, (bits) => insist(bitsIn(call([...wordsOf(bits), point]).results), model(bits)), runs, seed);
  };
}

function formatting(type: NumberType): Property {
  return (runs, seed) => {
    const call = caller(routines.format[type]);
    hold(
      type === 'float'
        ? fc.oneof(
            floats,
            fc.nat(2e7).map((whole) => floatBits(whole / 2)),
          )
        : wholes,
      (bits) => {
        const {
          results: [start, count],
          cells,
        } = call(wordsOf(bits));
        insist(String.fromCharCode(...cells.subarray(start, start + count)), formatNumber(type, bits));
      },
      runs,
      seed,
    );
  };
}

function parsing(type: NumberType, texts: fc.Arbitrary<string>, model: (text: string) => number | null): Property {
  const syntax = type === 'int' ? /^-?\d+$/ : /^-?\d+(\.\d+)?(e[-+]\d\d)?$/;
  return (runs, seed) => {
    const call = caller(routines.parse[type]);
    const all = fc.oneof(
      texts,
      texts,
      fc.stringMatching(/^[-+ .e019:/]{0,5}$/),
      fc.stringMatching(/^-?\d(\.\d{1,5})?e[-+][0-4]\d$/),
    );
    hold(
      all,
      (text) => insist(bitsIn(call([TEXT, 0, text.length], text).results), syntax.test(text) ? model(text) : null),
      runs,
      seed,
    );
  };
}

function ratioOf(text: string): [bigint, bigint] {
  const [, whole, fraction = '', power = '0'] = /^([^.e]+)(?:\.(\d+))?(?:e(.*))?$/.exec(text)!;
  const shift = BigInt(Number(power) - fraction.length);
  return shift < 0n ? [BigInt(whole + fraction), 10n ** -shift] : [BigInt(whole + fraction) * 10n ** shift, 1n];
}

/** Of the float that JavaScript gives by way of a double, and its two neighbours, the one that is truly nearest. */
function nearestFloat(text: string): number | null {
  const [above, below] = ratioOf(text.replace(/^-/, ''));
  const guess = floatBits(Math.abs(Number(text)));
  const distance = (bits: number): bigint => {
    const gap = scaled(Math.min(float(bits), 2 ** 128)) * below - (above << 200n);
    return 2n * (gap < 0n ? -gap : gap) + BigInt(bits & 1);
  };
  const candidates = [guess - 1, guess, guess + 1].filter((bits) => bits >= 0 && bits <= 0x7f800000);
  const best = candidates.reduce((one, other) => (distance(other) < distance(one) ? other : one));
  const bits = best | (text.startsWith('-') ? 1 << 31 : 0);
  if (/^[^e]+\.\d+$/.test(text)) insist(parseFloatBits(text), bits);
  return best === 0x7f800000 ? null : bits;
}

const spelt = (values: fc.Arbitrary<number>): fc.Arbitrary<string> =>
  fc.oneof(
    decimals,
    fc.tuple(values, fc.nat(2), fc.constantFrom('', '-')).map(([value, at, minus]) => minus + spellings(value)[at]),
  );
const floatTies = floats
  .map((bits) => Math.min(bits & 0x7fffffff, 0x7f7fffff))
  .map((bits) => (float(bits) + Math.min(float(bits + 1), 2 ** 128)) / 2);
const finite =
  (model: (value: number) => number | null) =>
  (bits: number): number | null =>
    Number.isFinite(float(bits)) ? model(float(bits)) : null;

export const properties: Readonly<Record<string, Property>> = {
  'int *': onPairs(routines['*'].int, wholes, (found, x, y) => insist(bitsIn(found), Math.imul(x, y))),
  'int /': onWholes(routines['/'].int, (x, y) => x / y),
  'int and fix %': onWholes(routines['%'].int, (x, y) => x % y),
  'fix *': onWholes(routines['*'].fix, (x, y) => (x * y) / 65536n),
  'fix /': onWholes(routines['/'].fix, (x, y) => (x * 65536n) / y),
  'float +': onFloats(routines['+'].float, (x, y) => x + y),
  'float -': onFloats(routines['-'].float, (x, y) => x - y),
  'float *': onFloats(routines['*'].float, (x, y) => x * y),
  'float /': onFloats(routines['/'].float, (x, y) => x / y),
  'float %': onFloats(routines['%'].float, (x, y) => x % y),
  'float order': onPairs(routines.compareFloats, floats, ([order], x, y) =>
    insist(order, +(float(x) < float(y)) + 2 * +(float(x) === float(y)) + 4 * +(float(x) > float(y))),
  ),
  'int to float': converting(routines.toFloat, wholes, floatBits),
  'fix to float': converting(routines.toFloat, wholes, (bits) => floatBits(bits / 65536), 16),
  'float to int': converting(
    routines.fromFloat.int,
    floats,
    finite((value) => fitted(Math.trunc(value))),
  ),
  'float to fix': converting(
    routines.fromFloat.fix,
    floats,
    finite((value) => nearestFix(scaled(value), scaled(1))),
  ),
  'int to text': formatting('int'),
  'fix to text': formatting('fix'),
  'float to text': formatting('float'),
  'text to int': parsing(
    'int',
    fc.oneof(wholes.map(String), fc.stringMatching(/^-?0?(214748364\d|\d{9,12})$/)),
    (text) => fitted(Number(text)),
  ),
  'text to fix': parsing('fix', spelt(wholes.map((bits) => (Math.abs(bits) + 0.5) / 65536)), (text) =>
    nearestFix(...ratioOf(text)),
  ),
  'text to float': parsing('float', spelt(floatTies), nearestFloat),
};

export function fuzzFlispArithmetic(runs: number, seed?: number): void {
  for (const property of Object.values(properties)) property(runs, seed);
}
