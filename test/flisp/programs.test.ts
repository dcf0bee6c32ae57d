import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { Parser } from '../../grammar/flisp/parser.js';
import { memoryHost } from '../../src/source/hosts.js';
import { figures, measureProgram } from '../../tools/bench/flisp.js';
import { fuzzFlispPrograms } from '../../tools/fuzz/flisp-programs.js';
import { levels } from '../compiler/support.js';
import { diagnose, runFlisp } from './support.js';

describe('fLisp programs', () => {
  const times = (count, form) => `(let n 0) (while (< n ${count}) ${form} (n (+ n 1)))`;

  it("have a grammar that passes Chevrotain's checks", () => {
    expect(() => new Parser({ validate: true })).not.to.throw();
  });

  it('hold 2,000 ints and recurse 500 deep with two live ints', () => {
    const source = `(fn (sum a:int b:int) (if a (+ (+ (sum (- a 1) (+ b 1)) a) b)) (else 0))
      (let:vec:int v) ${times(2000, '(push v n)')} (write (sum 500 (v 1999))) (write " ") (write (len v))`;
    for (const level of levels) expect(runFlisp(source, { level }).text()).to.equal('1249500 2000');
  });

  it('convert a float to and from text, whatever digits the last conversion left behind', () => {
    const lines = ['1.23456789012345678901e-30', '7', '0.5', '9.999999e+20', '0.0000001x', '0.1', '120'];
    const source = '(while (is:str (let line (input))) (write (:float line)) (write " "))';
    expect(runFlisp(source, { input: lines.join('\n') }).text()).to.equal('1.23457e-30 7.0 0.5 1e+21 null 0.1 120.0 ');
  });

  it('push in constant time on average', () => {
    const [few, many] = [250, 2000].map(
      (count) => runFlisp(`(let:vec:int v) ${times(count, '(push v n)')}`).steps / count,
    );
    expect(many).to.be.below(1.25 * few);
  });

  it('find room for a large vector among many small ones', () => {
    const source = `(let:vec:str kept) ${times(3000, '(let s (:str n)) (if (! (% n 30)) (push kept s))')}
      (let:vec:int large 6500) (write (len large)) (write (kept 99))`;
    expect(runFlisp(source).text()).to.equal('65002970');
  });

  it('blame a full heap on the form that filled it', () => {
    for (const level of levels) {
      for (const form of ['(push s 65)', '(*s (+ s s))', '(*s (:str (push all s)))']) {
        const result = runFlisp(`(let s "a") (let:vec:str all)\n(while 1\n${form})`, { level });
        expect([result.ending, result.report().diagnostic.place.line], form).to.deep.equal(['out-of-memory', 3]);
      }
    }
  });

  it('link only what they use, and no heap for numbers of known types', () => {
    const { assembly, value } = runFlisp(`(fn (next x) (+ x 1)) (let sum 0) ${times(10, '(sum (next sum))')} sum`);
    expect(value()).to.equal('10');
    expect(assembly).not.to.match(/rt\.collect|rt\.fl\.(float|squares|divide)|\.section data/);
  });

  it('have a value that the debugger can show', () => {
    const values = ['-1.5', '"é"', '((1,2),(3))', '("a")', '(0.5)'];
    for (const value of values) expect(runFlisp(value).value()).to.equal(value);
    expect(['(fn (f)) f', '(:fix 2)', '(:int "")'].map((source) => runFlisp(source).value())).to.deep.equal([
      '<fn f>',
      '2.0',
      'null',
    ]);
  });

  it('make tail calls in constant space, and no others', () => {
    for (const level of levels) {
      expect(runFlisp('(fn (f n:int) (if n (f (- n 1))) (else 7)) (f 10000)', { level }).value()).to.equal('7');
      expect(runFlisp('(fn (f) (f) 1) (f) 2', { level }).ending).to.equal('stack-overflow');
    }
  });

  it('read lines that end in CRLF', () => {
    expect(runFlisp('(write (len (input))) (write (len (input)))', { input: 'ab\r\n\r\n' }).text()).to.equal('20');
  });

  it('import along -I, and keep the locals of each file apart', () => {
    const files = { 'lib/a.fl': '(import b) (let x 2) (var y (+ x z))', 'lib/b.fl': '(import a) (var z 3)' };
    const options = { host: memoryHost(files), includePaths: ['lib'] };
    expect(runFlisp('(let x 1) (import a) (write x) (write y)', options).text()).to.equal('15');
  });

  it('nest 1,000 deep, and are refused past the limits', () => {
    expect(runFlisp(`(write ${'(+ 1 '.repeat(1000)}0${')'.repeat(1000)})`).text()).to.equal('1000');
    const chain = Array.from({ length: 300 }, (_, at) => `(if (= n ${at}) ${at}) (else `).join('');
    expect(runFlisp(`(let n (:int "299")) (write ${chain}${')'.repeat(300)})`).text()).to.equal('299');
    const loops = (depth) => `(let n 1) ${'(while n '.repeat(depth)}(n 0)${')'.repeat(depth)}`;
    expect([600, 601].map((depth) => diagnose(loops(depth)).map(({ id }) => id))).to.deep.equal([[], ['too-deep']]);
    for (const depth of [33, 1000, 100_000]) {
      expect(diagnose(`${'('.repeat(depth)}1${')'.repeat(depth)}`).map(({ id }) => id)).to.deep.equal(['too-deep']);
    }
  });

  it('meet their figures', () => {
    for (const [name, measured, most] of figures()) expect(measured, name).to.be.at.most(most);
    const budgets = { sieve: 380_000, fib: 3_600_000, mandelbrot: 3_600_000, nbody: 65_000 };
    for (const [name, most] of Object.entries(budgets)) expect(measureProgram(name).steps, name).to.be.below(most);
  });

  it('do the same at every level when damaged', () => {
    expect(fuzzFlispPrograms(20, 1)).to.be.above(5);
  });

  it('include the examples', () => {
    const example = (name, input) => runFlisp(readFileSync(`examples/${name}.fl`, 'utf8'), { input }).text();
    expect(example('statistics', '3\n1.5\nten\n-2\n10\n')).to.equal(
      'not a number: ten\nsorted: (-2.0,1.5,3.0,10.0)\nmean: 3.125\nmedian: 2.25\n',
    );
    const rows = example('mandelbrot').split('\n').slice(0, -1);
    expect(rows).to.have.length(19);
    expect(rows).to.deep.equal(rows.toReversed());
    expect(rows[9]).to.match(/^ {6}@{48}[^@]{10}$/);
  });
});
