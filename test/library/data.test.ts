import { expect } from 'chai';
import { MAX_SYMBOLS } from '../../src/core/symbols.js';
import { build, execute, io, levels, run } from '../compiler/support.js';
import { openRepl, SLOW } from '../symbolic/support.js';

const POINT = '(define-record point x y) ';
const TWO = '(define v (vector 1 2)) ';

/** Each program, with what `write` and the emulator both make of its value. */
const values = {
  "'name": 'name',
  "'(a 1 (if . b))": '(a 01 (if . b))',
  '#(1 (2 . a) #(b #()) "c")': '#(01 (02 . a) #(b #()) (63))',
  "(cons 1 (vector car 'a %))": '(01 . #(<procedure> a %))',
  "(list (eq? 'a 'a) (eq? 'a 'b) (same? 'a 'a) (equal? '(a) '(a)) (eq? 1 1))": '(01 % 01 01 %)',
  [`${TWO} (list (eq? v v) (same? v v) (equal? v v) (equal? v (vector 1 2)))`]: '(01 01 01 %)',
  "(map (lambda (x) (list (symbol? x) (vector? x) (proc? x) (atom? x))) (list 'a #(1) (vector) car '(1) 1))":
    '((01 % % 01) (% 01 % 01) (% 01 % 01) (% % 01 01) (% % % %) (% % % 01))',
  [`${POINT} (define-record other) (map point? (list (make-point 1 2) (make-other) #(1) car '(1) 'point % 0))`]:
    '(01 % % % % % % %)',
  [`${POINT} (define-record empty) (list (make-point 1 (make-empty)))`]: '(<point 01 <empty>>)',
  [`${POINT} (map point-y (map (lambda (y) (apply make-point (list 0 y))) '(4 5)))`]: '(04 05)',
  '(define (make) (define-record box a) (cons box? (make-box 1))) ((car (make)) (cdr (make)))': '01',
  [`${TWO} (vector-set! v 1 (list v)) v`]: '#(01 (<cycle>))',
  [`${TWO} (vector v v)`]: '#(#(01 02) #(01 02))',
  [`${TWO} (vector-fill! v v) (vector v v)`]: '#(#(<cycle> <cycle>) <cycle>)',
  [`${TWO} (map (lambda (w) (vector-ref w 1)) (list v #(3 4)))`]: '(02 04)',
  [`${TWO} (define w v) (define before (vector-ref v 0)) (vector-set! w 0 9) (list before (vector-ref v 0))`]:
    '(01 09)',
  "(apply vector (vector->list (vector-map cadr (list->vector '((1 2) (3 4))))))": '#(02 04)',
  '(define all %) (vector-for-each (lambda (x) (assign all (cons x all))) #(a b)) all': '(b a)',
  "(symbol->string 'a>b)": '(61 3E 62)',
  "(define v (make-vector #d8000 '(1))) (repeat FF iota) (list (vector-length16 v) (vector-ref v #d7999))":
    '((1F . 40) (01))',
  '(list (signed-less? -1 0) (signed-less? 7F 80) (signed-less? 1 1))': '(01 % %)',
  "(map (lambda (x) (case x ((a 1) 'one) ((%) 'two) (else x))) '(a 1 % b))": '(one one two b)',
};

const traps = {
  '(vector-ref #(1) 1)': "range trap: expected an index below the vector's length",
  "(vector-ref (vector 1) '(FF . FF))": "range trap: expected an index below the vector's length",
  "(vector-ref (vector 1) 'a)": 'type trap: expected a number, which is a scalar or a pair of two scalars',
  "(vector-length '(1))": 'type trap: expected a vector',
  '(vector-fill! #() 0)': 'type trap: expected a vector that is not a constant',
  '(vector-length (make-vector #d256 0))': 'range trap: a number or index is out of range',
  '(make-vector #xFFFF 0)': 'out-of-memory trap: the heap is full',
  '(symbol->string "a")': 'type trap: expected a symbol',
  "('a)": 'not-procedure trap: expected a procedure',
  '(#(1) 0)': 'not-procedure trap: expected a procedure',
  [`${POINT} (point-x (vector 1 2))`]: 'type trap: expected a record of the type point',
  [`${POINT} (make-point 1)`]: 'arity trap: expected 2 arguments',
  '(error "no room for " #d300 " of " (vector \'a))': 'error trap: no room for 300 of #(a)',
  '(apply error (list "lost " 7))': 'error trap: lost 7',
  '(assert (less? 2 1))': 'error trap: this assertion failed: (less? 2 1)',
};

describe('symbols, vectors and records', () => {
  for (const [source, text] of Object.entries(values)) {
    it(`${source} is ${text}`, () => {
      for (const level of levels) {
        const collectsAlways = level === 1 && !source.includes('8000');
        const result = run(`(define result (begin ${source})) (write result) result`, { level, collectsAlways });
        expect([result.text(), result.value().replace(/<procedure \w+>/, '<procedure>')]).to.deep.equal([text, text]);
      }
    });
  }

  for (const [source, message] of Object.entries(traps)) {
    it(`${source} traps`, () => {
      for (const level of levels) {
        const result = run(source, { level });
        expect(result.report().diagnostic.message).to.equal(message);
        expect(result.output).to.deep.equal([]);
      }
    });
  }

  it('writes a tangle of cycles in linear time', () => {
    const source = '(define v (make-vector 20 0)) (repeat 20 (lambda (i) (vector-set! v i (vector v v)))) (write v) v';
    const result = run(source);
    expect(result.text()).to.equal(`#(${Array(32).fill('#(<cycle> <cycle>)').join(' ')})`);
    expect(result.value()).to.equal(result.text());
  });

  it('has names in the image only if they are needed', () => {
    expect(build(`${io} (out (if (eq? (if (zero? (in)) 'left 'right) 'left) 0 1))`).drive).to.have.length(0);
  });

  it('tells symbols from objects wherever the heap lies', () => {
    const source = "(write (map symbol? (list 'a 'z (vector) car #(1))))";
    for (const userRam of ['none', { first: 0, last: 0xff }, { first: 0x800, last: 0x3fff }])
      expect(run(source, { userRam }).text()).to.equal('(01 01 % % %)');
  });

  it('refuses more symbols than there is room for', () => {
    const symbols = (count) => `(write (last '(${Array.from({ length: count }, (_, at) => `s${at}`).join(' ')})))`;
    expect(run(symbols(MAX_SYMBOLS)).text()).to.equal(`s${MAX_SYMBOLS - 1}`);
    expect(() => build(symbols(MAX_SYMBOLS + 1))).to.throw(/over the limit of 3838 different symbols/);
    expect(() => build(symbols(600), { userRam: { first: 0x400, last: 0x3fff } })).to.throw(/a smaller --user-ram/);
  });

  it('is refused by name under --strict', () => {
    for (const name of ['symbol?', 'vector', 'vector-ref', 'make-vector', 'error', 'signed-less?'])
      expect(() => build(name, { strict: true })).to.throw(`'${name}'`);
  });

  for (const userRam of [undefined, 'none']) {
    it(`lives on from one entry of the REPL to the next, with --user-ram ${userRam}`, async function () {
      this.timeout(SLOW);
      const { session, enter } = await openRepl('eloquent', { userRam });
      const answers = [];
      const ask = session.enter.bind(session);
      session.enter = async (...operands) => answers.push((await ask(...operands))?.value);
      for (const entry of [POINT, "(define a 'one)", '(define t #(1 two))', '(define (show x) (write x) (newline))'])
        await enter(entry);
      await enter("(define p (make-point 'three (make-vector 2 t)))");
      expect(await enter("(show (list p (eq? a 'one) '#(four)))")).to.deep.equal([
        '(<point three #(#(01 two) #(01 two))> 01 #(four))',
      ]);
      await enter(POINT);
      await enter('(list (point? p) (point? (make-point 1 2)) a t)');
      expect(answers.at(-1)).to.equal('(% 01 one #(01 two))');
    });
  }

  it("works in PREVSL's extensions, whose symbols are PREVSL's", async function () {
    this.timeout(SLOW);
    const extension = `${POINT}
      (vsl-primitive "turn" 1 1 % (lambda (x) (case x ((left) 'right) (else 'left))))
      (vsl-primitive "wrap" 1 1 % (lambda (x) (make-point x #(7 eight))))
      (vsl-primitive "show" 1 1 % (lambda (x) (write x) (newline) (vector-ref (point-y x) 1)))`;
    const repl = await openRepl('prevsl', { files: { 'data.h5elq': extension } });
    await repl.enter('(source data.h5elq)');
    expect(await repl.enter('(turn left)')).to.deep.equal(['right']);
    expect(await repl.enter('(show (wrap new))')).to.deep.equal(['<point new #(07 eight)>', 'eight']);
  });
});

describe('a constant above FF', () => {
  it('is a count or an index without a warning', () => {
    const source =
      '(define v (make-vector #d300 1)) (vector-set! v #d299 2) (list (vector-ref v #d299) (vector-ref v #d256))';
    for (const level of levels) {
      const linked = build(source, { level });
      expect([linked.warnings, execute(linked).value()]).to.deep.equal([[], '(02 01)']);
    }
  });
});
