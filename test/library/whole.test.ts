import { expect } from 'chai';
import { readdirSync, readFileSync } from 'node:fs';
import { habits } from '../../src/frontends/eloquent/messages/habits.js';
import { userBuiltins } from '../../src/frontends/eloquent/translate/builtins.js';
import { dataBuiltins } from '../../src/frontends/eloquent/translate/builtins-data.js';
import { bundledLibrary, isPredefined, LIBRARY_FOLDER } from '../../src/library/library.js';
import { texts } from '../../src/library/texts.generated.js';
import { build, levels } from '../compiler/support.js';
import { finished, io } from './support.js';

const { entries } = bundledLibrary;
const names = [...entries.keys()].filter((name) => !name.startsWith('%'));
const procedures = names.filter((name) => !entries.get(name).isMacro);
const wordsIn = (text) => text.match(/[%a-z][\w?!*>-]*/g) ?? [];

describe('The library as a whole', () => {
  it('has an entry on its page for each name, and no other', () => {
    const firstCells = readFileSync('docs/library.md', 'utf8')
      .match(/^\| `[^|]*/gm)
      .join('');
    const documented = [...firstCells.matchAll(/`\(?([^\s`)]+)[^`]*`/g)].map(([, name]) => name);
    expect(documented.toSorted()).to.deep.equal([...names, ...dataBuiltins.keys()].toSorted());
  });

  it('has a test that names each', () => {
    const tests = readdirSync('test/library').filter((name) => !['whole.test.ts', 'support.ts'].includes(name));
    const mentioned = new Set(tests.flatMap((name) => wordsIn(readFileSync(`test/library/${name}`, 'utf8'))));
    expect(procedures.filter((name) => !mentioned.has(name))).to.deep.equal([]);
  });

  it('defines each name once, and none that the language has', () => {
    const files = [...texts].filter(([path]) => isPredefined(LIBRARY_FOLDER + path));
    expect(files.flatMap(([, text]) => text.match(/^\(/gm))).to.have.length(entries.size);
    expect(names.filter((name) => userBuiltins.has(name) || habits.has(name))).to.deep.equal([]);
  });

  it('compiles without a warning, with every procedure used as a value', () => {
    const source = `(for-each (lambda (f) (if (zero? (peek 0)) (apply f (make-list (peek 1) f)) %))
      (list ${procedures.join(' ')}))`;
    for (const level of levels) expect(build(source, { level, target: 'gear' }).warnings).to.deep.equal([]);
  });

  it('names --target gear when the Gear is used without it', () => {
    for (const name of ['plot', 'draw-text', 'next-frame', 'held?', 'red']) {
      expect(() => build(name)).to.throw(`'${name}' works only with --target gear`);
    }
  });

  it("is not disturbed by a program's own names", () => {
    const source = `(define reverse 1) (define equal? 2) (define car 3) (define write-byte 4) (define add 5)
      (write (list (fold-right cons % '(1 2)) (member '(1) '((1))) reverse add))`;
    for (const level of levels) expect(finished(source, { level }).text()).to.equal('((01 02) ((01)) 01 05)');
  });

  it("leaves the program's cells alone", () => {
    const source = `(random-seed! 1) (display (random 9) (mul 3 3) (quotient16 9 2) (eof?)) (draw-text 0 0 "A" 1)
      (clear-screen 1) (pressed? 1)`;
    expect(finished(source, { target: 'gear' }).engine.cells.subarray(0, 0x1000).some(Boolean)).to.be.false;
  });
});

describe("The library's cost", () => {
  const stepsOf = (source, options = {}) => finished(`${io} ${source}`, options).steps;

  it('is nothing but what a program uses', () => {
    expect(build('(write-line "Hello, world!")').size).to.be.at.most(16);
    const product = build(`${io} (out (mul (in) (in)))`);
    expect(product.size).to.be.below(50);
    expect(product.drive).to.be.empty;
    expect(build(`${io} (plot (in) (in) red)`, { target: 'gear' }).size).to.be.below(20);
  });

  it('is that of a loop, for a counted loop with a callback', () => {
    const loop = '(define n (in)) ((lambda (i) (if (same? i n) (begin (out i) (self (add i 1))) %)) 0)';
    const twice = (form) => stepsOf(`${form} (begin ${form})`, { input: [200, 200] });
    for (const form of ['(repeat (in) (lambda (i) (out i)))', '(for-range 0 (in) (lambda (i) (out i)))']) {
      expect(twice(form), form).to.be.at.most(twice(loop) + 10);
    }
  });

  it('includes no allocation for numbers that stay in variables', () => {
    const source = `${io} (define total (0 . 0))
      (for-range16 0 (in16) (lambda (i) (assign total (add16 total (mul16 i 3))))) (write-decimal total)`;
    const { assembly, text } = finished(source, { input: [0, 100] });
    expect(text()).to.equal('14850');
    expect(assembly).not.to.include('rt.pairs');
  });

  it('is a few steps for each pixel', () => {
    const budgets = {
      '(clear-screen 1)': 2.1 * 4096,
      '(fill-rect (in) (in) 10 10 1)': 2.5 * 256,
      '(repeat 40 (lambda (y) (repeat 40 (lambda (x) (plot x y (xor x y))))))': 14 * 4096,
      '(draw-line (in) (in) 3F 20 1)': 22 * 64,
      '(draw-text (in) (in) "ABCDEFGHIJKLMNOP" 1)': 140 * 16,
      '(draw-sprite (in) (in) (make-list 8 "12345678"))': 32 * 64,
    };
    for (const [source, budget] of Object.entries(budgets)) {
      expect(stepsOf(source, { target: 'gear' }), source).to.be.at.most(budget);
    }
  });
});
