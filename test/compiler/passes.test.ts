/** What each pass for whole programs gains, and that the result is still right. */
import { expect } from 'chai';
import { hex } from '../../src/machine/hex.js';
import { baselines } from '../../tools/bench/programs.js';
import { buildProgram, runProgram } from '../../tools/bench/workloads.js';
import { build, casesIn, execute, expectationsOf, io, run } from './support.js';

const linesOf = (source, options) =>
  build(io + source, options)
    .text.split('; Names')[0]
    .split('\n')
    .flatMap((line) => /^\s+([a-z][^|]*?)\s*(\||$)/.exec(line)?.[1] ?? []);
const count = (source, pattern, options) => linesOf(source, options).filter((line) => pattern.test(line)).length;
const stepsOf = (source, input = [], options = {}) => run(io + source, { input, ...options }).steps;
const upTo = (length) => Array.from({ length }, (_, index) => index);

const ALLOCATION = /rt\.(pairs|objects|blank)/;
const POINT = '(define-record point x y) ';

describe('reduce-strength', () => {
  it('multiplies by 3 with two instructions', () => {
    expect(stepsOf('(out (mul (in) 3))') - stepsOf('(out (add (in) 3))')).to.be.at.most(2);
  });

  it('multiplies and divides every scalar by every constant', () => {
    for (const first of upTo(4).map((part) => 64 * part)) {
      const divisors = upTo(64).map((at) => first + at || 1);
      const forms = divisors.map((y) =>
        ['mul', 'quotient', 'remainder'].map((op) => `(out (${op} x ${hex(y)}))`).join(''),
      );
      const linked = build(`${io} (define (all x) ${forms.join('')}) (repeat FF all) (all FF)`, { verifies: false });
      const expected = upTo(256).flatMap((x) => divisors.flatMap((y) => [(x * y) & 0xff, Math.floor(x / y), x % y]));
      expect(linked.text).not.to.match(/rt\.(divide|multiply)/);
      expect(execute(linked).output.join()).to.equal(expected.join());
    }
  });

  it('divides words by constants', () => {
    const divisors = [1, 3, 7, 10, 64, 251, 1000, 0x7fff, 0x8001, 0xffff];
    const words = [
      0,
      1,
      9,
      10,
      999,
      1000,
      0x7ffe,
      0x7fff,
      0x8000,
      0x8001,
      0xfffe,
      0xffff,
      ...upTo(200).map((at) => 327 * at),
    ];
    const forms = divisors.map(
      (y) => `(put (quotient16 n #d${y})) (put (remainder16 n #d${y})) (put (mul16 n #d${y}))`,
    );
    const source = `(define (put n) (out (car n)) (out (cdr n)))
      (repeat #d${words.length} (lambda (i) (define n (cons (in) (in))) ${forms.join('')}))`;
    const bytes = (numbers) => numbers.flatMap((each) => [(each >> 8) & 0xff, each & 0xff]);
    const result = run(io + source, { input: bytes(words) });
    expect(result.assembly).not.to.match(/rt\.(divide|multiply)/);
    expect(result.output).to.deep.equal(
      bytes(words.flatMap((x) => divisors.flatMap((y) => [Math.floor(x / y), x % y, (x * y) % 0x10000]))),
    );
  });
});

describe('precompute', () => {
  it('works out a call with constant arguments', () => {
    expect(run(`${io} (out (length (append "ab" "cd")))`).output).to.deep.equal([4]);
    expect(run(`${io} (out (text-width "GAME OVER"))`, { target: 'gear' })).to.include({ size: 2 });
  });

  it('leaves a trap, an effect and a new pair for run time', () => {
    expect(run(`${io} (out 1) (list-ref '(1) 1)`)).to.deep.include({ ending: 'range', output: [1] });
    expect(
      run(`${io} (define (new) (list 1)) (define (two) (same? (new) (new))) '(1 2) (list (two) (two))`).value(),
    ).to.equal('(% %)');
  });

  it('indexes a constant list in constant time', () => {
    const source = "(out (list-ref '(1 2 3 4 5 6 7 8 9) (in)))";
    expect(stepsOf(source, [8])).to.equal(stepsOf(source, [0]));
    expect(run(io + source, { input: [9] }).ending).to.equal('range');
  });

  it('finds a scalar in a constant list in constant time, and nothing else there', () => {
    const text = '(member (in) "0123456789")';
    expect(stepsOf(text, [0x39])).to.equal(stepsOf(text, [0x30]));
    const source = `(define (item n) (case n ((F0) %) ((F1) '(5)) ((F2) 'five) ((F3) out) (else n)))
      (define (search n) (out (length (member (item n) '(5 0 9 5 FF 1))))
        (out (length (member (item n) '(2 4 3 3))))
        (out (length (member (item n) '(1 2 3 4 (5) %)))))
      (while 1 (search (in)) (unless (zero? (in)) (halt)))`;
    const cases = [
      [5, 6, 0, 0],
      [0, 5, 0, 0],
      [0xff, 2, 0, 0],
      [3, 0, 2, 4],
      [0xf0, 0, 0, 1],
      [0xf1, 0, 0, 2],
      [0xf2, 0, 0, 0],
      [0xf3, 0, 0, 0],
    ];
    const input = cases.flatMap(([n], at) => [n, Number(at === cases.length - 1)]);
    expect(run(io + source, { input }).output).to.deep.equal(cases.flatMap(([, ...lengths]) => lengths));
  });

  it('gives no drive to a program that needs none', () => {
    expect(build(`${io} (define xs (list 1 2 3)) (out (list-ref xs (in)))`).drive).to.have.length(0);
  });

  it('leaves room in the drive for what the program itself puts there', () => {
    const source = `(define xs (list ${'1 '.repeat(200)})) (out (list-ref xs (in))) (for-each out "${'a'.repeat(4000)}")`;
    expect(run(io + source, { target: 'gear' }).output).to.have.length(4001);
  });

  it('draws a constant sprite from a table, wherever it stands', () => {
    const source = '(draw-sprite (in) (in) \'("1.2 3" "" "..F" "45678"))';
    const [plain, prepared] = [0, 2].map((level) => build(io + source, { level, target: 'gear' }));
    const screen = ({ engine }) => engine.cells.subarray(0x8000, 0x9000).join('');
    for (const x of [0, 0x3b, 0x3c, 0x3f, 0x40, 0x7f, 0x80, 0xfd, 0xff]) {
      for (const y of [0, 0x3c, 0x3d, 0xfe])
        expect(screen(execute(prepared, { input: [x, y] }))).to.equal(screen(execute(plain, { input: [x, y] })));
    }
    expect(execute(prepared).steps).to.be.below(execute(plain).steps / 3);
  });

  it('clips a constant rectangle at compile time', () => {
    expect(count('(fill-rect FE 3 9 4 red) (fill-rect 3C 3C 9 9 red)', /^cmp/, { target: 'gear' })).to.equal(0);
  });

  it('displays constant text and numbers without write or a heap', () => {
    expect(build('(display "you have " (read-byte) " left\\n")').text).not.to.match(/rt\.collect|write_items/);
  });
});

describe('remove-implied-checks', () => {
  const source = (between) => `(define apple %) (define (eat) (assign apple (if (zero? (in)) % '(1 . 2))))
    (define (rest) (repeat (in) out)) (eat) (eat) (rest) (rest) (out (car apple)) ${between} (out (cdr apple))`;

  it('checks a variable once, across calls that cannot assign it', () => {
    expect(count(source('(rest)'), /rt\.trap\.type$/)).to.equal(1);
  });

  it('checks it again after one that can', () => {
    expect(run(io + source('(eat)'), { input: [0, 0, 0, 0, 1] })).to.deep.include({ ending: 'type', output: [1] });
  });
});

describe('fuse-bytes', () => {
  it('keeps a counter of 16 bits in one cell', () => {
    const source = '(let next ((n #d300)) (when (less16? n #d900) (poke n 1) (next (add16 n 7))))';
    expect(count(source, /^shift/)).to.equal(0);
  });
});

describe('instruction selection', () => {
  it('compares once for the end of a list and the type of its rest', () => {
    const source = "(for-each out (if (zero? (in)) '(1 2 . 3) 4))";
    expect(count(source, /^cmp \S+ =100$/)).to.equal(1);
    expect(run(io + source, { input: [1] })).to.deep.include({ output: [1, 2], ending: 'type' });
  });

  it('adds a vector to an index that is not needed again, with no copy of either', () => {
    const lines = linesOf('(define items (make-vector (in) 0)) (vector-set! items (in) 1) (out (vector-length items))');
    expect(lines.join('\n')).to.match(/^add (\S+) =3\nadd \1 \S+\nset \*\1 /m);
  });
});

describe('jump tables', () => {
  const dispatch = (keys) =>
    `(out (case (in) ${keys.map((key, at) => `((#d${key}) #d${at + 1})`).join(' ')} (else 0)))`;

  it('take as long for the last of many dense cases as for the first', () => {
    for (const first of [0, 100]) {
      const keys = upTo(12).map((at) => first + at + Number(at > 5));
      const linked = build(io + dispatch(keys));
      const results = upTo(256).map((key) => execute(linked, { input: [key] }));
      expect(results.map(({ output }) => output[0])).to.deep.equal(upTo(256).map((key) => keys.indexOf(key) + 1));
      expect(Math.max(...results.map(({ steps }) => steps))).to.be.at.most(15);
    }
  });

  it('are not made for few cases, or sparse ones', () => {
    for (const keys of [upTo(4), upTo(12).map((at) => 20 * at)]) expect(count(dispatch(keys), /^jmp \*/)).to.equal(0);
  });
});

describe('records and vectors', () => {
  it('reach a field of a known type in three steps', () => {
    const source = (use) =>
      `${POINT} (for-each (lambda (p) (out (point-x p)) (out ${use})) (map (lambda (i) (make-point i i)) (iota (in))))`;
    expect(count(source('(point-y p)'), /rt\.trap\.type$/)).to.equal(0);
    expect(stepsOf(source('(point-y p)'), [10]) - stepsOf(source('0'), [10])).to.be.at.most(3 * 10);
  });

  it('take no heap for a record that is only used where it is made', () => {
    const source = `${POINT} (repeat (in) (lambda (i)
      (define p (make-point i 0)) (repeat i (lambda (j) (set-point-y! p (add (point-y p) j)))) (out (point-y p))))`;
    expect(count(source, ALLOCATION)).to.equal(0);
    expect(run(io + source, { input: [4] }).output).to.deep.equal([0, 0, 1, 3]);
  });

  it('take no heap for one that is only handed on and read', () => {
    const source = `${POINT} (define (step p n) (if (zero? n) (self (make-point (point-y p) (add (point-x p) (point-y p))) (sub n 1)) p))
      (out (point-x (step (make-point 0 1) (in))))`;
    expect(count(source, ALLOCATION)).to.equal(0);
    expect(run(io + source, { input: [10] }).output).to.deep.equal([55]);
  });

  it('lie at a fixed address if they are made once and hold no pointer, and are still seen through other names', () => {
    const source = `(define v (make-vector 4 7)) (define w (if (zero? (in)) (car (list v)) v))
      (define before (vector-ref v 1)) (vector-set! w (in) 9) (out before) (out (vector-ref v 1))`;
    expect(count(source, ALLOCATION)).to.equal(0);
    expect(run(io + source, { input: [0, 1] }).output).to.deep.equal([7, 9]);
  });

  for (const loop of ['repeat (vector-length v)', 'for-range 0 (vector-length v)']) {
    it(`need no check of the index in ${loop}`, () => {
      const source = `(define (total v) (define sum 0) (${loop} (lambda (i) (assign sum (add sum (vector-ref v i))))) sum)
        (out (total (make-vector (in) 2))) (out (total (make-vector (in) 3)))`;
      expect(build(io + source).text).not.to.contain('an index below');
      expect(run(io + source, { input: [4, 5] }).output).to.deep.equal([8, 15]);
    });
  }

  it('keep the check if the loop may put another vector in the variable', () => {
    const source =
      '(define v (vector 1 2 3)) (repeat (vector-length v) (lambda (i) (out (vector-ref v i)) (assign v (vector 4 5))))';
    expect(run(io + source)).to.deep.include({ ending: 'range', output: [1, 5] });
  });

  const twins = { 'queens.h5elq': 526_728, 'sieve.h5elq': 591_367 };
  for (const { name, source } of casesIn('bench/vectors')) {
    it(`run ${name} within 1.3 times its twin`, () => {
      const { input, output } = expectationsOf(source);
      const result = run(source, { input });
      expect(result.output).to.deep.equal(output);
      expect(result.steps).to.be.at.most(1.3 * twins[name]);
    });
  }
});

describe('a long procedure', () => {
  it('keeps apart hundreds of values that are live at once', () => {
    const names = upTo(200).map((at) => `v${at}`);
    const source = `(define (f n) ${names.map((name) => `(define ${name} (add n (in)))`).join('')}
      (unless (zero? n) (f (sub n 1))) (iota 9) ${names.map((name) => `(out ${name})`).join('')}) (f 1)`;
    const input = upTo(400).map((at) => at % 251);
    for (const level of [0, 2])
      expect(run(io + source, { level, input }).output).to.deep.equal([
        ...input.slice(200),
        ...input.slice(0, 200).map((x) => x + 1),
      ]);
  });

  it('makes the items of a long list one at a time', () => {
    const source = `(define (all k) (list ${upTo(40)
      .map((at) => `(lambda % (add k #d${at}))`)
      .join(' ')}))
      (for-each (lambda (f) (out (f))) (all (in)))`;
    expect(count(source, /rt\.live\+/)).to.equal(0);
    expect(run(io + source, { input: [1], collectsAlways: true }).output).to.deep.equal(upTo(40).map((at) => at + 1));
  });
});

describe('-Os', () => {
  const uses = (count) =>
    upTo(count)
      .map((at) => `(assign xs (cons (add (car (pick)) #d${at % 256}) xs))`)
      .join('\n');
  const source = (count) =>
    `${io} (define xs '(0)) (define (pick) (if (zero? (in)) 1 xs))\n${uses(count)}\n(for-each out xs)`;

  it('shares allocation and repeated runs', () => {
    const [fast, small] = [2, 's'].map((level) => run(source(60), { level }));
    expect(small.output).to.deep.equal(fast.output);
    expect(small.size).to.be.below(0.6 * fast.size);
  });

  it('still names the line of a trap in code that is shared', () => {
    const { diagnostic } = run(source(60), { level: 's', input: [...Array(40).fill(0), 1] }).report();
    expect([diagnostic.message, diagnostic.place.line]).to.deep.equal(['type trap: expected a pair', 42]);
  });

  it('is what -O2 falls back to', () => {
    const result = run(source(1400), { verifies: false });
    expect(result.assembly).to.contain('rt.shared');
    expect(result.output).to.have.length(1401);
  });

  it('is named when even that does not fit, with what takes the room', () => {
    const stores = upTo(3000).map((at) => `(poke (cons (peek #d${at}) (peek 1)) 1)`);
    const huge = `(define (huge) ${stores.join('')}) (when (zero? (peek 0)) (huge))`;
    expect(() => build(huge, { verifies: false, level: 1 })).to.throw(
      /-Os[^]*instructions: \d+ of 16384[^]*largest procedures.*\n.* huge/,
    );
  });
});

describe('whole programs', () => {
  for (const program of baselines().filter(({ file }) => /^(snake|maze|statistics)/.test(file))) {
    it(`${program.file} does what it did, in fewer steps at -O2 and less room at -Os`, () => {
      const [fast, small] = [2, 's'].map((level) => buildProgram(program, level));
      const results = [fast, small].map((linked) => runProgram(program, linked));
      expect(results.map(({ digest }) => digest)).to.deep.equal([program.digest, program.digest]);
      expect(results[0].steps).to.be.below(0.92 * program.steps);
      expect(small.image.length / 5).to.be.below(program.size);
    });
  }
});
