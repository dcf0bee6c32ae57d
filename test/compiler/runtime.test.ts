import { expect } from 'chai';
import { FastEngine as Engine, io, levels, run } from './support.js';

/** `(many hi lo f state)` applies `f` to the state hi * 100 + lo times. */
const prelude = `${io}
  (define many (lambda (hi lo f s) (if (zero? lo) (self hi (sub lo 1) f (f s)) (if (zero? hi) (self (sub hi 1) FF f (f s)) s))))
  (define churn (lambda % (many 40 0 (lambda (s) (if (zero? (in)) s (cons 1 (cons 2 %)))) %)))
  (define size (lambda (xs n) (if xs n (self (cdr xs) (add n 1)))))`;

function expectEverywhere(source, expected, options = {}) {
  for (const target of ['h5vm', 'gear']) {
    for (const level of levels) {
      const result = run(prelude + source, { target, level, Engine, ...options });
      expect(result, `${target} -O${level}`).to.deep.include({ ending: 'halt', ...expected });
    }
  }
}

describe('the runtime', () => {
  it('holds 5,000 live pairs beside closures', () => {
    const source = '(define xs (many 13 88 (lambda (s) (cons (lambda % 1) s)) %)) (churn) (out (size xs 0))';
    expectEverywhere(source, { output: [0x88] });
  });

  it('holds 1,000 pairs and recurses 1,000 deep with three live values', () => {
    const source = `(define xs (many 3 E8 (lambda (s) (cons 1 s)) %))
      (define g (lambda (a b c) (if a (begin (churn) 0) (add (add (self (cdr a) b (add c 1)) (car a)) (add (car b) c)))))
      (out (g xs (cons 2 %) (in)))`;
    expectEverywhere(source, { output: [(3 * 1000 + (999 * 1000) / 2) & 0xff] });
  });

  it('marks a tree that is deeper than its mark stack', () => {
    const source = `(define tree (many 4 0 (lambda (s) (cons s (cons 3 %))) %)) (churn)
      (out ((lambda (t n) (if t n (self (car t) (xor (add n 1) (car (cdr t)))))) tree 5))`;
    let expected = 5;
    for (let pass = 0; pass < 0x400; pass++) expected = ((expected + 1) & 0xff) ^ 3;
    expectEverywhere(source, { output: [expected] });
  });

  it('marks, sweeps and compacts a heap of pairs alone, with more cdrs waiting than the mark stack holds', () => {
    for (const rounds of [1, 6]) {
      const source = `${io}
        (define (grow n tree) (if (zero? n) (self (sub n 1) (cons tree (cons n %))) tree))
        (define (forest n tree) (if (zero? n) (begin (grow (add (in) 40) %) (self (sub n 1) (grow FF tree))) tree))
        (define (waste n) (if (zero? n) (begin (assign spare (grow FF %)) (self (sub n 1))) %))
        (define (total tree sum) (if tree sum (self (car tree) (add (shift sum 1) (xor (shift sum 17) (car (cdr tree)))))))
        (define spare %) (define tree (forest ${rounds} %)) (waste 30) (out (total tree 1)) (out (total spare 1))`;
      const total = (rounds) => {
        let sum = 1;
        for (let at = 0; at < 0xff * rounds; at++) sum = ((sum << 1) + ((sum >> 7) ^ ((at % 0xff) + 1))) & 0xff;
        return sum;
      };
      for (const level of levels) {
        const result = run(source, { level, Engine });
        expect(result.assembly, 'a heap of pairs alone').to.contain('rt.floor');
        expect(result, `-O${level}`).to.deep.include({ ending: 'halt', output: [total(rounds), total(1)] });
      }
    }
  });

  it('moves a long chain of closures and pairs that lie among garbage', () => {
    const source = `(define keep %)
      (define link (lambda (next) (begin (define data (cons 1 (cons 2 %))) (assign keep (lambda % data))
        (lambda (n) (if (zero? n) (next (add n (car (cdr data)))) (next (car data)))))))
      (define chain (many 2 0 link (lambda (n) n))) (churn) (out (chain 1)) (churn) (out (chain 3))`;
    expectEverywhere(source, { output: [1, 3] });
  });

  it('collects cycles', () => {
    const source = '(out ((many 40 0 (lambda (s) (begin (define f 0) (assign f (lambda % (if f 0 7))) f)) %)))';
    expectEverywhere(source, { output: [7] });
  });

  it('keeps nothing alive for a finished call, a passed argument or a tail call', () => {
    const big = '(many 10 0 (lambda (s) (cons 1 s)) %)';
    const source = `(define again (lambda (n) (add n (size ${big} 1))))
      (define pass (lambda (xs) (again (size xs 1))))
      (out (size ${big} 1)) (out (add 1 (pass ${big}))) (out (add (size ${big} 1) (again 1)))`;
    expectEverywhere(source, { output: [1, 3, 3] });
  });

  it('applies a variadic procedure to a list longer than any call', () => {
    const source = `(define f (if (zero? (in)) (lambda xs 0) (lambda (a b . xs) (size xs (add a b)))))
      (out (many 0 9 (lambda (s) (apply f (many 3 1 (lambda (xs) (cons 2 xs)) %))) 0)) (out (f 1 2 3 4 5))`;
    expectEverywhere(source, { output: [3, 6] });
  });

  it('gives the heap the cells that --user-ram does not take', () => {
    const source = `${prelude} (out (size (many 1E 0 (lambda (s) (cons 1 s)) %) 1))`;
    expect(run(source, { Engine }).ending).to.equal('out-of-memory');
    expect(run(source, { Engine, userRam: 'none' }).output).to.deep.equal([1]);
  });

  it('leaves a window in the middle of RAM alone', () => {
    const source = `(set (30 . 0) 7) (set (3F . FF) 8) (churn) (set (FF . FC) (30 . 0)) (set (FF . FC) (3F . FF)) (set (2F . FF) 1)`;
    expectEverywhere(
      source,
      { output: [7, 8], ending: 'reserved-address' },
      { userRam: { first: 0x3000, last: 0x3fff } },
    );
  });

  it('calls more procedures than there are subroutine ids', () => {
    const names = Array.from({ length: 80 }, (_, index) => `f${index}`);
    const definitions = names.map((name) => `(define ${name} (lambda (n) (if (zero? n) (add 1 (self (sub n 1))) 0)))`);
    expectEverywhere(`${definitions.join('')} ${names.map((name) => `(out (${name} 3))`).join('')}`, {
      output: names.map(() => 3),
    });
  });
});

describe('a trap is placed', () => {
  const unknown = '(define f (if (zero? (in)) (lambda (a) a) (lambda (a b) a)))';
  const cases = {
    'at a type check': ['(define f (lambda (x)\n  (car x)))\n(f (in))', 'type', 2],
    'at a call with the wrong number of arguments for its target': [`${unknown}\n(out (f 1))`, 'arity', 2],
    'at such a call in tail position': [
      `${unknown} (define g (lambda (n) (if (zero? n) (add 1 (self (sub n 1)))\n(f 1))))\n(g 2)`,
      'arity',
      2,
    ],
    'at such an apply': [`${unknown}\n(apply f "abc")`, 'arity', 2],
    'at an apply of an improper list': [`${unknown}\n(apply f '(1 . 2))`, 'type', 2],
    'at the allocation that finds the heap full': [
      '((lambda (xs)\n  (if (zero? (in)) xs (self (cons 1 xs)))) %)',
      'out-of-memory',
      2,
    ],
    'at a use before the definition': ['(define f (lambda %\n  later))\n(f) (define later 1)', 'undefined', 2],
  };
  for (const [name, [source, trap, line]] of Object.entries(cases)) {
    it(name, () => {
      for (const level of levels) {
        const result = run(io + source, { level });
        expect([result.ending, result.report().diagnostic.place.line], `-O${level}`).to.deep.equal([trap, line]);
      }
    });
  }
});
