import { expect } from 'chai';
import fc from 'fast-check';
import { floatBits, formatNumber, numberOf } from '../../src/runtime/flisp/numbers.js';
import { floats, properties, wholes } from '../../tools/fuzz/flisp-arithmetic.js';
import { levels } from '../compiler/support.js';
import { runFlisp } from './support.js';

describe("fLisp's routines agree with JavaScript", () => {
  for (const [name, property] of Object.entries(properties)) {
    it(name, () => property(/text to f|float to text/.test(name) ? 120 : 1000, 1));
  }
});

describe("fLisp's text for numbers", () => {
  it("is C's %g for a float", () => {
    const values = [
      0,
      -0,
      1,
      0.1,
      1e5,
      999999.5,
      1e6,
      1234565,
      1234575,
      1e-4,
      1e-5,
      1e-45,
      3.4028234e38,
      -Infinity,
      NaN,
    ];
    expect(values.map((value) => formatNumber('float', floatBits(value))).join(' ')).to.equal(
      '0.0 -0.0 1.0 0.1 100000.0 1e+06 1e+06 1.23456e+06 1.23458e+06 0.0001 1e-05 1.4013e-45 3.40282e+38 -inf nan',
    );
  });

  it('is the shortest decimal that reads back for a fix', () => {
    expect(
      [0, 1, -1, 0x199a, 0x400, 0x30000, 0x7fffffff, 1 << 31].map((bits) => formatNumber('fix', bits)).join(' '),
    ).to.equal('0.0 0.00002 -0.00002 0.1 0.01562 3.0 32767.99998 -32768.0');
  });
});

describe("fLisp's folded and computed results agree", () => {
  const exactly = (value) => (Math.abs(value) < 1e21 ? value.toFixed(100) : `${BigInt(value)}.0`);
  const sample = (arbitrary) => fc.sample(arbitrary, { numRuns: 4, seed: 2 });
  const texts = {
    int: [...sample(wholes), 2, 4096, -2147483648, -1].map(String),
    fix: [...sample(wholes).map((bits) => Math.fround(bits / 65537)), 2, 0.5, -32768, 0.25].map(exactly),
    float: sample(floats)
      .map((bits) => numberOf('float', bits))
      .filter(Number.isFinite)
      .map(exactly),
  };
  for (const [type, operands] of Object.entries(texts)) {
    const forms = (x, y) => [
      ...'+ - * / % < <= = >= >'.split(' ').map((operator) => `(${operator} ${x} ${y})`),
      ...[':int', ':fix', ':float', '!'].map((head) => `(${head} ${x})`),
    ];
    const show = (x, y) =>
      forms(x, y)
        .map((form) => `(show ${form})`)
        .join(' ');
    const prelude = '(fn (show x) (write x) (write " ") (if (is:float x) (write (% x 0.001))))';
    const read = `(:${type} (input))`;
    const pairs = operands.map((x, at) => [x, operands[(at + 3) % operands.length]]).filter(([, y]) => +y !== 0);
    const literal = (text) => `(:${type} ${text})`;

    it(`for ${type}, also where only the right operand is constant`, () => {
      const input = pairs.flat().join('\n');
      const folded = runFlisp(prelude + pairs.map(([x, y]) => show(literal(x), literal(y))).join('\n'));
      expect(folded.ending).to.equal('halt');
      for (const level of levels) {
        const loop = `(let n ${pairs.length})
          (while n (n (- n 1)) (let:${type} x ${read}) (let:${type} y ${read}) ${show('x', 'y')})`;
        expect(runFlisp(prelude + loop, { level, input }).text()).to.equal(folded.text());
      }
      const mixed = pairs.map(([, y]) => `(let:${type} x ${read}) (input) ${show('x', literal(y))}`).join('\n');
      expect(runFlisp(prelude + mixed, { level: 1, input }).text()).to.equal(folded.text());
    });
  }
});
