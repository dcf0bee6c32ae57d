import { expect } from 'chai';
import fc from 'fast-check';
import { shift } from '../../src/machine/instructions.js';
import { build, execute, levels } from '../compiler/support.js';
import { finished, halvesOf, io, itGives, itTraps, range } from './support.js';

const onScalars = {
  mul: (x, y) => (x * y) & 0xff,
  quotient: (x, y) => Math.floor(x / y),
  remainder: (x, y) => x % y,
  min: Math.min,
  max: Math.max,
  'different?': (x, y) => x !== y,
  'greater?': (x, y) => x > y,
  'at-most?': (x, y) => x <= y,
  'at-least?': (x, y) => x >= y,
};

const onNumbers = {
  add16: (m, n) => m + n,
  sub16: (m, n) => m - n,
  mul16: Math.imul,
  quotient16: (m, n) => Math.floor(m / n),
  remainder16: (m, n) => m % n,
  and16: (m, n) => m & n,
  or16: (m, n) => m | n,
  xor16: (m, n) => m ^ n,
  min16: Math.min,
  max16: Math.max,
  'same16?': (m, n) => m === n,
  'less16?': (m, n) => m < n,
  'greater16?': (m, n) => m > n,
  'at-most16?': (m, n) => m <= n,
  'at-least16?': (m, n) => m >= n,
};

const edges = [0, 1, 2, 3, 0xa, 0x7f, 0x80, 0xff, 0x100, 0x101, 0x7fff, 0x8000, 0x8001, 0xfffd, 0xfffe, 0xffff];
const everyPair = (values) => values.flatMap((x) => values.map((y) => [x, y]));
const drawn = (most) => fc.sample(fc.tuple(fc.nat(most), fc.nat(most)), { seed: 1, numRuns: 500, unbiased: true });
const defined = (name, pairs) => pairs.filter(([, y]) => y !== 0 || !/^(quotient|remainder)/.test(name));

/** The output of a form that is run once for each row of input, so that nothing is folded. */
function outputs(form, rows, level) {
  const source = `${io} ((lambda % (if (zero? (in)) (begin ${form} (self)) %)))`;
  return finished(source, { level, input: rows.flatMap((row) => [1, ...row]) }).output;
}

describe("The library's numbers", () => {
  for (const [name, model] of Object.entries(onScalars)) {
    it(name, () => {
      for (const level of levels) {
        const isWhole = level === 2 && ['mul', 'quotient', 'remainder'].includes(name);
        const pairs = defined(
          name,
          isWhole ? everyPair(range(0x100)) : [...everyPair(edges.slice(0, 8)), ...drawn(0xff)],
        );
        expect(outputs(`(out (${name} (in) (in)))`, pairs, level)).to.deep.equal(pairs.map(([x, y]) => +model(x, y)));
      }
    });
  }

  for (const [name, model] of Object.entries(onNumbers)) {
    it(name, () => {
      const pairs = defined(name, [
        ...everyPair(edges),
        ...drawn(0xffff),
        ...drawn(0xffff).map(([m, n]) => [m, n >> 9]),
      ]);
      // A number below 100 is given as a scalar half of the time.
      const number = '((lambda (n) (if (zero? (or (car n) (in))) n (cdr n))) (in16))';
      const rows = pairs.map(([m, n], at) => [...halvesOf(m), at & 1, ...halvesOf(n), at & 2]);
      const [out, expected] = name.endsWith('?') ? ['out', Number] : ['out16', halvesOf];
      for (const level of levels) {
        const output = outputs(`(${out} (${name} ${number} ${number}))`, rows, level);
        expect(output).to.deep.equal(pairs.flatMap(([m, n]) => expected(model(m, n))));
      }
    });
  }

  it('shift16', () => {
    const rows = edges.flatMap((n) => [...range(0x22), 0xff].map((amount) => [n, amount]));
    const input = rows.map(([n, amount]) => [...halvesOf(n), amount]);
    for (const level of levels) {
      const output = outputs('(out16 (shift16 (in16) (in)))', input, level);
      expect(output).to.deep.equal(rows.flatMap(([n, amount]) => halvesOf(shift(n, amount))));
    }
  });

  it('keeps apart the quotient and the remainder of one division', () => {
    const form = `(define m (in16)) (define n (in))
      (out16 (remainder16 m n)) (out16 (quotient16 m n)) (out (quotient (cdr m) n)) (out (remainder (cdr m) n))`;
    for (const level of levels) expect(outputs(form, [[1, 0x17, 0xa]], level)).to.deep.equal([0, 9, 0, 27, 2, 3]);
  });

  itGives({
    not: [["(map not '(% 0 (%)))", '(01 % %)']],
    'even?': [["(map even? '(0 1 FE FF))", '(01 % 01 %)']],
    'odd?': [["(map odd? '(0 1 FE FF))", '(% 01 % 01)']],
    'negative?': [["(map negative? '(0 7F 80 FF))", '(% % 01 01)']],
    negate: [["(map negate '(0 1 80 FF))", '(00 FF 80 01)']],
    abs: [["(map abs '(0 7F 80 FF))", '(00 7F 80 01)']],
    'high-byte': [["(map high-byte '(7 (1 . 2)))", '(00 01)']],
    'low-byte': [["(map low-byte '(7 (1 . 2)))", '(07 02)']],
    'zero16?': [["(map zero16? '(0 1 (0 . 0) (1 . 0) (0 . 1)))", '(01 % 01 % %)']],
    'takes constants': [
      ['(list (mul C B) (quotient FF A) (remainder FF A))', '(84 19 05)'],
      ['(list (mul16 FF FF) (add16 (FF . FF) 1) (sub16 0 3))', '((FE . 01) (00 . 00) (FF . FD))'],
      ['(list (same16? 5 (0 . 5)) (less16? FF (1 . 0)) (max16 1 2))', '(01 01 (00 . 02))'],
    ],
    peek: [['(begin (set (1 . 2) 7) (set (0 . 3) 8) (list (peek (1 . 2)) (peek 3) (peek (F . FF))))', '(07 08 00)']],
    poke: [['(list (poke (2 . 1) 9) (poke 4 A) (set (2 . 1) (2 . 1)) (set (0 . 4) (0 . 4)))', '(09 0A 09 0A)']],
  });

  it('reaches the input and the output with peek and poke', () => {
    const source = "(for-each (lambda (low) (poke (FF . FC) (peek (FF . low)))) '(FD FD))";
    for (const level of levels) expect(finished(source, { level, input: [0x107, 8] }).output).to.deep.equal([7, 8]);
  });

  itTraps({
    'zero-divisor': ['(quotient 1 0)', '(remainder 0 0)', '(quotient16 1 (0 . 0))', '(remainder16 (1 . 0) 0)'],
    range: ['(random 0)', '(random16 (0 . 0))'],
    'reserved-address': ['(peek (10 . 0))', '(poke (C0 . 0) 1)'],
    type: [
      ...Object.keys({ ...onScalars, ...onNumbers })
        .filter((name) => name !== 'different?')
        .flatMap((name) => [`(${name} % 1)`, `(${name} 1 '(1))`]),
      ...['even?', 'odd?', 'negative?', 'negate', 'abs', 'random'].map((name) => `(${name} (0 . 1))`),
      ...['high-byte', 'low-byte', 'zero16?', 'random16', 'random-seed!', 'peek'].map((name) => `(${name} car)`),
      '(quotient % 0)',
      '(shift16 % 20)',
      '(shift16 1 (0 . 1))',
      '(poke 0 %)',
      '(repeat % not)',
      '(for-range 0 % not)',
      '(for-range16 % 0 not)',
    ],
  });
});

describe("The library's loops", () => {
  const cases = {
    '(repeat (in) out)': [
      [[0], []],
      [[3], [0, 1, 2]],
      [[0xff], range(0xff)],
    ],
    '(for-range (in) (in) out)': [
      [[2, 2], []],
      [[3, 2], []],
      [
        [0xfc, 0xff],
        [0xfc, 0xfd, 0xfe],
      ],
    ],
    '(for-range16 (in) (in16) out16)': [
      [[1, 0, 0], []],
      [
        [0xfe, 1, 1],
        [0, 0xfe, 0, 0xff, 1, 0],
      ],
    ],
    '(for-range16 (in16) (FF . FF) out16)': [
      [
        [0xff, 0xfe],
        [0xff, 0xfe],
      ],
    ],
    '(define all %) (repeat 3 (lambda (i) (assign all (cons (lambda % i) all)))) (for-each (lambda (f) (out (f))) all)':
      [[[], [2, 1, 0]]],
  };
  for (const [form, runs] of Object.entries(cases)) {
    it(form, () => {
      for (const level of levels) {
        const linked = build(`${io} ${form}`, { level });
        for (const [input, output] of runs)
          expect(execute(linked, { input })).to.deep.include({ output, ending: 'halt' });
      }
    });
  }
});

describe("The library's random numbers", () => {
  const draws = (setUp, draw, count, level = 2) =>
    finished(`${io} ${setUp} (for-range16 0 (${count.toString(16).toUpperCase()} . 0) (lambda (i) ${draw}))`, { level })
      .output;

  /** Pearson's statistic over its expected value, which is near 1 for fair draws. */
  function unevenness(values, kinds) {
    const counts = new Array(kinds).fill(0);
    for (const value of values) counts[value]++;
    expect(counts).to.have.length(kinds);
    const mean = values.length / kinds;
    return counts.reduce((sum, count) => sum + (count - mean) ** 2 / mean, 0) / (kinds - 1);
  }

  it('depend on the seed alone', () => {
    const seeded = (seed, level = 2) => draws(`(random-seed! ${seed})`, '(out (random-byte))', 1, level);
    for (const level of levels) expect(seeded('7', level)).to.deep.equal(seeded('(0 . 7)'));
    expect(draws('(random 9) (random-seed! 7)', '(out (random-byte))', 1)).to.deep.equal(seeded('7'));
    expect(new Set(['0', '1', '(1 . 0)', '(FF . FF)'].map((seed) => seeded(seed).join())).size).to.equal(4);
  });

  it('never change, since games that were recorded depend on them', () => {
    let [older, newer] = [0x2a, 0];
    const next = () => {
      const mixed = (older ^ (older << 5)) & 0xffff;
      [older, newer] = [newer, newer ^ (newer >> 1) ^ mixed ^ (mixed >> 3) ^ 0x9e37];
      return newer & 0xff;
    };
    expect(draws('(random-seed! 2A)', '(out (random-byte))', 1)).to.deep.equal(
      range(15 + 0x100)
        .map(next)
        .slice(15),
    );
  });

  it('are even, also without a seed', () => {
    expect(unevenness(draws('', '(out (random-byte))', 0x40), 0x100)).to.be.within(0.7, 1.3);
    expect(unevenness(draws('', '(out (random C0))', 0x40), 0xc0)).to.be.within(0.7, 1.3);
    expect(unevenness(draws('', '(out (add (mul (random 6) 6) (random 6)))', 0x40), 36)).to.be.within(0.4, 1.8);
    expect(unevenness(draws('', '(out (car (random16 (90 . 0))))', 0x40), 0x90)).to.be.within(0.7, 1.3);
    expect(draws('', '(out (random 1))', 1)).to.deep.equal(new Array(0x100).fill(0));
  });

  it('start evenly from seeds that follow each other', () => {
    expect(unevenness(draws('', '(random-seed! i) (out (random A))', 4), 10)).to.be.below(2.5);
  });
});
