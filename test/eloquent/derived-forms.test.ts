import { expect } from 'chai';
import { compile } from '../../src/pipeline/compile.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { SourceFile } from '../../src/source/source-file.js';
import { build, casesIn, execute, expectationsOf, io, levels, run } from '../compiler/support.js';

describe('A derived form', () => {
  const spellings = [
    ['(when (zero? a) (out 1) (out b))', '(if (zero? a) % (begin (out 1) (out b)))'],
    ['(unless (zero? a) (out b))', '(if (zero? a) (out b) %)'],
    [
      '(cond ((zero? a) (out 1)) ((less? a b) (out 2)) (else (out 3)))',
      '(if (zero? a) (if (less? a b) (out 3) (out 2)) (out 1))',
    ],
    ['(if (and? (less? 0 a) (less? a b)) (out 1) (out 2))', '(if (if (less? 0 a) % (less? a b)) (out 1) (out 2))'],
    ['(if (or? (zero? a) (less? a b)) (out 1) (out 2))', '(if (if (zero? a) (less? a b) 1) (out 1) (out 2))'],
    [
      '(let ((c (add a b)) (d (xor a 1))) (out c) (out d))',
      '(begin (define c (add a b)) (define d (xor a 1)) (out c) (out d))',
    ],
    ['(let* ((c (add a b)) (c (add c c))) (out c))', '(begin (define c (add a b)) (out (add c c)))'],
    [
      '(let loop ((i a)) (when (less? i b) (out i) (loop (add i 1))))',
      '((lambda (i) (if (less? i b) % (begin (out i) (self (add i 1))))) a)',
    ],
    [
      '(while (less? a b) (out a) (assign a (add a 1)))',
      '((lambda % (if (less? a b) % (begin (out a) (assign a (add a 1)) (self)))))',
    ],
    [
      '(case a ((0) (out 1)) ((2 7) (out 2)) (else (out 3)))',
      '(if (same? a 0) (if (if (same? a 2) (same? a 7) 1) (out 3) (out 2)) (out 1))',
    ],
  ];
  for (const [derived, plain] of spellings) {
    it(`takes the steps of what it stands for: ${derived}`, () => {
      const programs = [derived, plain].map((form) => build(`${io} (define a (in)) (define b (in)) ${form} 0`));
      for (const input of [
        [0, 5],
        [2, 5],
        [7, 5],
        [9, 5],
      ]) {
        const [ours, theirs] = programs.map((program) => execute(program, { input }));
        expect([ours.output, ours.steps], String(input)).to.deep.equal([theirs.output, theirs.steps]);
      }
    });
  }

  it('is no call at -O0, and has no frame', () => {
    const body =
      '(let ((a 1)) (while a (cond (% 1) (else (case a ((1) (or? % (let* ((b a)) (when b (car (peek 0))))))))))';
    const { backtrace } = run(`(define (f) ${body}) 0) (f) 0`, { level: 0 }).report();
    expect(backtrace.map((line) => /^#\d+\s+(.*) at /.exec(line)[1])).to.deep.equal(['f', 'top level']);
  });

  const values = {
    '(define n 0) (while (less? (define next (add n 1)) 4) (assign n next)) n': '03',
    '(define (f n) (while (less? n 3) (assign n (self (add n 3)))) n) (f 1)': '04',
    '(let ((a 1)) (define get (lambda % a)) (assign a 2) (get))': '02',
    '(let ((a (define b 1))) a) b': '01',
    '(let loop ((i 0)) (if (zero? i) i (begin (assign loop (lambda (i) 9)) (loop 1))))': '09',
    '(list (case 1) (case 1 (() 2)) (case % ((0) 1) ((%) 2)) (cond) (while % 1))': '(% % 02 % %)',
    '(define (let a b) (add a b)) (let 1 2)': '03',
    '(define (f) (while 1 2)) (define while add) (f)': '03',
    '(define case 1) (define when 2) (case . when)': '(01 . 02)',
    "(list -0 #x-1 #xff #b-1 #\\) #\\tab '(#d256 . #d257))": '(00 FF FF FF 29 09 ((01 . 00) 01 . 01))',
  };
  for (const [source, value] of Object.entries(values)) {
    it(`gives ${value} for ${source}`, () => {
      for (const level of levels) expect(run(source, { level }).value()).to.equal(value);
    });
  }

  it('may have a thousand clauses', () => {
    const clauses = Array.from({ length: 1000 }, (_, at) => `((equal? n #d${at}) #d${at % 200})`).join('\n');
    expect(
      compile(new SourceFile('test', `(define n 0) (cond ${clauses})`), { emit: 'ast' }, new Diagnostics()),
    ).to.be.a('string');
  });
});

describe('Advice', () => {
  it('is left alone by -Werror', () => {
    const diagnostics = new Diagnostics();
    compile(new SourceFile('test', '(define (f x) (or (nil? x) 1)) (f %)'), {}, diagnostics);
    diagnostics.promoteWarnings();
    expect(diagnostics.all.map(({ severity, id }) => `${severity} ${id}`)).to.deep.equal(['note bitwise-test']);
  });
});

describe('--emit expanded', () => {
  it('gives a program that does the same, for each everyday case', () => {
    for (const { name, source } of casesIn('test/conformance/everyday')) {
      const { output, endings, errorLine } = expectationsOf(source);
      if (errorLine) continue;
      const result = run(compile(new SourceFile(name, source), { emit: 'expanded' }, new Diagnostics()), {
        level: 0,
        verifies: false,
      });
      expect([result.ending, result.output], name).to.deep.equal([endings[0], output]);
    }
  });
});
