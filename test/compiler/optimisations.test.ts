import { expect } from 'chai';
import { prepareCore } from '../../src/core/optimise.js';
import { compile, compileCore, frontEndOptions } from '../../src/pipeline/compile.js';
import { languages } from '../../src/pipeline/languages.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { SourceFile } from '../../src/source/source-file.js';
import { build, casesIn, execute, expectationsOf, io, run } from './support.js';

/** The instructions of the program itself, without the runtime's. */
function codeOf(source, options) {
  const [own] = build(io + source, options).text.split('; Names');
  return own.split('\n').flatMap((line) => /^\s+([a-z][^|]*?)\s*(\||$)/.exec(line)?.[1] ?? []);
}

const count = (source, pattern, options) => codeOf(source, options).filter((line) => pattern.test(line)).length;

/** What one more pass costs, where the first input says how many there are. */
function stepsPerPass(source, rest = [], options = {}) {
  const linked = build(io + source, options);
  const [few, many] = [0x20, 0x40].map((passes) => execute(linked, { input: [passes, ...rest] }));
  expect([few.ending, many.ending]).to.deep.equal(['halt', 'halt']);
  return (many.steps - few.steps) / 0x20;
}

const countDown = (step, start = '0') => `((lambda (n s) (if (zero? n) (self (sub n 1) ${step}) s)) (in) ${start})`;
const TRAP = /rt\.trap/;
const ALLOCATION = /rt\.(pairs|objects)/;
const MASK = /^and .* =FF$/;

describe('the optimiser', () => {
  it('writes one output in two instructions, at every level', () => {
    for (const level of [0, 1, 2]) expect(run('(set (cons FF FC) 2A)', { level })).to.include({ size: 2, steps: 2 });
  });

  describe('by value analysis', () => {
    const chooser = '(define f (if (zero? (in)) (lambda (x) (add x 1)) (lambda (x) (sub x 1))))';

    it('drops the type, arity and procedure checks that cannot fail', () => {
      expect(count(`${chooser} (out (f (in)))`, /rt\.(trap|count)/)).to.equal(0);
    });

    it('keeps a check that can', () => {
      const source = `${chooser} (out (f (if (zero? (in)) 1 %)))`;
      expect(run(io + source, { input: [0, 0] }).ending).to.equal('type');
      expect(run(io + source, { input: [0, 1] }).output).to.deep.equal([0]);
    });

    it('calls directly what can only be one procedure', () => {
      const source = `(define make (lambda (k) (lambda (x) (add x k))))
        (define fs ((lambda (n fs) (if (zero? n) (self (sub n 1) (cons (make n) fs)) fs)) (in) %)) (out ((car fs) 1))`;
      expect(count(source, /^jmp \*rt\.target/)).to.equal(0);
    });

    it('drops the check for a definition that has run', () => {
      expect(count('(define f (lambda % later)) (define later (in)) (out (f))', TRAP, { level: 0 })).to.equal(0);
    });

    it('learns from a test of a list', () => {
      expect(
        count(`((lambda (xs) (if xs % (begin (out (car xs)) (self (cdr xs))))) '(1 2 3))`, /rt\.trap\.type/),
      ).to.equal(0);
    });
  });

  describe('by inlining', () => {
    it('makes a loop with a callback cost what a loop costs', () => {
      const times = `(define times (lambda (n f) (if (zero? n) (begin (f n) (self (sub n 1) f)) %)))
        (times (in) out) (times (in) (lambda (i) (out (xor i 5))))`;
      expect(stepsPerPass(times))
        .to.equal(stepsPerPass(countDown('(begin (out n) s)')))
        .and.equal(4);
    });

    it('makes blocks of local procedures, even mutually recursive ones', () => {
      const source = `(define even? (lambda (n) (if (zero? n) (odd? (sub n 1)) 1)))
        (define odd? (lambda (n) (if (zero? n) (even? (sub n 1)) %))) (out (if (even? (in)) 2 3))`;
      expect(count(source, /^(call|ret) /, { level: 1 })).to.equal(0);
    });

    it('makes an inlined predicate cost only its tests', () => {
      const source = '(define small? (lambda (x) (if (less? x 9) % (less? 2 x)))) (out (if (small? (in)) 2 3))';
      expect(count(source, /=100$/)).to.equal(0);
    });

    it('tests the base case of a tree recursion before it calls', () => {
      const linked = build(
        `${io} (define f (lambda (n) (if (less? n 2) (add (self (sub n 1)) (self (sub n 2))) n))) (f (in))`,
      );
      const [leaf, two] = [1, 2].map((n) => execute(linked, { input: [n] }).steps);
      expect(two - leaf).to.be.at.most(13);
    });
  });

  describe('never allocates', () => {
    const cases = {
      'a closure that does not escape': '(define adder (lambda (k) (lambda (x) (add x k)))) (out ((adder (in)) (in)))',
      'a box that does not escape': `(define f (lambda (t) (begin ${countDown('(assign t (add t n))')} t))) (out (f 1))`,
      'a pair that is carried round a loop': `(out (car ${countDown('(cons (cdr s) (add (car s) (cdr s)))', '(cons 0 1)')}))`,
      'a pair that is returned': `(define f (lambda (n) (if (zero? n) (begin (define p (self (sub n 1)))
        (cons (cdr p) (add (car p) (cdr p)))) (cons 0 1)))) (out (car (f (in))))`,
      'an address that passes through a helper':
        '(define put (lambda (at v) (set at v))) (put (cons 1 (in)) 2) (put (cons 2 (in)) 3)',
      'the list of an apply that is in sight': '(out (apply add (cons (in) (cons (in) %))))',
    };
    for (const [name, source] of Object.entries(cases)) it(name, () => expect(count(source, ALLOCATION)).to.equal(0));

    it('an address that is an operand of set, even at -O0', () => {
      expect(count('(set (cons (and (in) 7) (in)) (cons 1 (in)))', ALLOCATION, { level: 0 })).to.equal(0);
    });
  });

  describe('in straight code', () => {
    it('folds constants through variables and calls', () => {
      expect(codeOf('(define k 20) (define f (lambda (x) (add (shift x 1) k))) (out (f 5))')).to.deep.equal([
        'set _OU =2A',
        'halt',
      ]);
    });

    it('computes a common subexpression once', () => {
      expect(count('(define x (in)) (define y (in)) (out (xor x y)) (out (or 1 (xor y x)))', /^xor/)).to.equal(1);
    });

    it('drops dead code, but no input', () => {
      expect(codeOf('(cons (add (in) 1) (lambda % 2)) 0')).to.deep.equal(['set r0 _IN', 'halt']);
    });

    it('drops a parameter that only feeds itself', () => {
      const source =
        '(define f (lambda (n idle) (if (zero? n) (xor n (self (sub n 1) (add idle 7))) 0))) (out (f (in) 0))';
      expect(count(source, /=7$/)).to.equal(0);
    });

    it('works on a variable in its own cell', () => {
      const source = `(define score 0) (define f (lambda (n) (if (zero? n) (begin (self (sub n 1)) (assign score (xor score n))) %)))
        (f (in)) (out score)`;
      expect(count(source, /^xor score /)).to.equal(1);
    });

    it('compares two values once for equality and order', () => {
      expect(
        count(
          '((lambda (a b) (if (same? a b) (if (less? a b) (self (sub a b) b) (self a (sub b a))) a)) (in) (in))',
          /^cmp/,
        ),
      ).to.equal(1);
    });
  });

  describe('in a loop', () => {
    it('steps a counter by the flags that it leaves, with no copy or mask', () => {
      expect(stepsPerPass(`(out ${countDown('(add s 3)')})`)).to.equal(4);
    });

    it('computes an invariant outside', () => {
      expect(
        stepsPerPass(`(define f (lambda (n a b s) (if (zero? n) (self (sub n 1) a b (xor (xor s a) (shift b 2))) s)))
        (out (f (in) (in) (in) 0))`),
      ).to.equal(4);
    });

    it('steps an address, and needs no check for one that its counter bounds', () => {
      const source = '(define n (in)) ((lambda (i) (if (same? i n) (begin (set (cons 2 i) 1) (self (add i 1))) %)) 0)';
      expect(stepsPerPass(source)).to.equal(5);
      expect(
        count('((lambda (hi) (if (same? hi 10) (begin (set (cons hi 0) 1) (self (add hi 1))) %)) 0)', TRAP),
      ).to.equal(0);
    });

    it('skips the first test if constants decide it, on an address too', () => {
      const code = codeOf('((lambda (i) (if (zero? i) (begin (set (cons 1 i) 0) (self (sub i 1))) %)) FF)');
      const first = (pattern) => code.findIndex((line) => pattern.test(line));
      expect(first(/^set \*/)).to.be.within(0, first(/^(cmp|jmp)/));
    });

    it('bounds the counters of many loops in a row', () => {
      const loop = '((lambda (hi) (if (same? hi 10) (begin (set (cons hi 0) 1) (self (add hi 1))) %)) 0)';
      expect(count(loop.repeat(20), TRAP)).to.equal(0);
    });

    it('keeps the check where the counter can reach the runtime', () => {
      const source = '((lambda (hi) (if (same? hi 11) (begin (set (cons hi 0) 1) (out hi) (self (add hi 1))) %)) F)';
      expect(run(io + source)).to.deep.include({ output: [0xf], ending: 'reserved-address' });
    });

    it('branches back on a test of order without a jump', () => {
      expect(
        stepsPerPass('(define n (in)) ((lambda (i) (if (less? i n) % (begin (out i) (self (add i 1))))) 0)'),
      ).to.equal(5);
    });

    it('masks a sum once, where it is looked at', () => {
      expect(count('(out (add (sub (add (in) (in)) (in)) (shift (in) 1)))', MASK)).to.equal(1);
    });
  });

  describe('across calls', () => {
    const total = '(define total (lambda (xs) (if xs 0 (add (car xs) (self (cdr xs))))))';

    it('saves nothing for a call that cannot come back in', () => {
      const source = `${total} (define x (in)) (out (total (list x 1))) (out (total (list 2 x))) (out x)`;
      expect(count(source, /^set \*C000/)).to.equal(1);
    });

    it('checks the stack only where the depth has no bound', () => {
      expect(count(`${total} (out (total (list (in) 1)))`, /stack_overflow/)).to.equal(1);
      expect(count('(define f (lambda (n) (if (zero? n) (xor n (self (sub n 1))) 0))) (out (f (in)))', TRAP)).to.equal(
        0,
      );
    });

    it('checks a bounded recursion that an unbounded one leads to', () => {
      const source = `(define f (lambda (n) (if (zero? n) (xor n (self (sub n 1))) 0)))
        (define g (lambda (x) (if (zero? (f (in))) 0 (xor x (self (f FF)))))) (g 0)`;
      expect(run(io + source).ending).to.equal('stack-overflow');
    });

    it('builds a list from the front, in constant stack', () => {
      const source = `(define f (lambda (hi lo) (if (zero? lo) (cons lo (self hi (sub lo 1))) (if (zero? hi) (self (sub hi 1) FF) %))))
        (out (car (f (in) 7)))`;
      expect(run(io + source, { input: [0x13] })).to.deep.include({ output: [7], ending: 'halt' });
    });
  });

  describe('links the collector', () => {
    const hasCollector = (source) => build(io + source).text.includes('rt.collect:');
    const lending = `(define total (lambda (xs) (if xs 0 (add (car xs) (self (cdr xs))))))
      (define f (lambda (n xs) (if (zero? n) (add (self (sub n 1) (cons n xs)) (self (sub n 1) (cons 1 xs))) (total xs))))
      (out (f (in) %))`;

    it('not for pairs that are made once, or only lent to a call', () => {
      expect(hasCollector('(cons (in) (cons (in) %))')).to.equal(false);
      expect(hasCollector(lending)).to.equal(false);
      expect(run(io + lending, { input: [7] }).output).to.deep.equal(
        run(io + lending, { input: [7], level: 0 }).output,
      );
    });

    it('if the call may keep them', () => {
      const source = `(define kept %) (define f (lambda (n xs)
        (if (zero? n) (xor 1 (self (sub n 1) (cons n xs))) (begin (assign kept xs) 0))))
        (f (in) %) (f 0 kept) (cons 9 (cons 9 kept))`;
      expect(hasCollector(source)).to.equal(true);
      expect(run(io + source, { input: [3] }).value()).to.equal('(09 09 01 02 03)');
    });
  });

  describe('levels', () => {
    it('never make code larger at -O1 than at -O0', () => {
      for (const { name, source } of ['closures', 'memory'].flatMap((each) =>
        casesIn(`test/conformance/eloquent/${each}`),
      )) {
        expect(build(source, { level: 1 }).size, name).to.be.at.most(build(source, { level: 0 }).size);
      }
    });

    it('go by a count that takes in the runtime, macros and all', () => {
      const [{ name, source }] = casesIn('bench/flisp', 'everything.fl');
      const file = new SourceFile(name, source);
      const diagnostics = new Diagnostics();
      const translation = languages.flisp.translate(file, frontEndOptions({}), diagnostics);
      const program = prepareCore(translation.program, 2, diagnostics);
      expect(compileCore({ ...translation, program }, file, {}, {}).instructions).to.equal(
        build(source, { name }).size,
      );
    });

    it('back off from -O2 where only -O1 fits', () => {
      const helper = `(define f (lambda (g x) (begin ${'(out (add (g x) (in)))'.repeat(16)})))`;
      const source = `${io} ${helper} (define next (lambda (x) (add x 1))) ${'(f next (in))'.repeat(300)}`;
      const result = run(source, { level: 2, verifies: false });
      expect(result.size).to.be.below(2000);
      expect(result.output).to.deep.equal(Array(16 * 300).fill(1));
      expect(compile(new SourceFile('a', source), { emit: 'core' }, new Diagnostics()).match(/store/g)).to.have.length(
        16 * 300,
      );
    });
  });

  describe('step budgets', () => {
    const budgets = {
      'cpstak.h5elq': [1_960_000, 440],
      'crc.h5elq': [990_000, 31],
      'fib.h5elq': [1_210_000, 35],
      'keep.h5elq': [2_640_000, 336],
      'pattern.h5elq': [605_000, 34],
      'queens.h5elq': [675_000, 68],
      'sieve.h5elq': [550_000, 36],
      'sort.h5elq': [2_180_000, 364],
      'tak.h5elq': [925_000, 60],
    };
    for (const { name, source } of casesIn('bench').filter(({ name }) => !name.includes('/'))) {
      it(name, () => {
        const { input, output } = expectationsOf(source);
        const result = run(source, { input });
        expect(result.output).to.deep.equal(output);
        expect(result.steps).to.be.at.most(budgets[name][0]);
        expect(result.size).to.be.at.most(budgets[name][1]);
      });
    }
  });
});
