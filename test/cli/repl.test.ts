import { expect } from 'chai';
import { useProject } from './support.js';

const errorsIn = (text) => text.match(/^.*error: .*/gm) ?? [];

describe('The REPL on a pipe', () => {
  const project = useProject();
  const session = (entries, options = '') => {
    project.write({ entries: entries.join('\n') });
    const { status, stdout, stderr } = project.run(`h5elqc --repl ${options} < entries`);
    expect(status, stderr).to.equal(0);
    return { lines: stdout.split('\n').slice(0, -1), errors: errorsIn(stderr), stderr };
  };

  it('prints each value, with no prompt, and runs nothing twice', () => {
    const entries = [
      '(define n (set (FF . FC) 7))',
      '',
      '; nothing',
      '(cons n ; a ) in a comment',
      '',
      '  "(")',
      '1 2',
    ];
    expect(session(entries)).to.deep.equal({ lines: ['07', '07', '(07 28)', '02'], errors: [], stderr: '' });
  });

  for (const options of ['-O0', '-O2', '--target gear --engine portable']) {
    it(`shares definitions, closures and the library between entries, with ${options}`, () => {
      const { lines, errors } = session(
        [
          '(define early (lambda (n) (late n)))',
          '(define late (lambda (n) (add n 1)))',
          '(early 1)',
          '(define late (lambda all all))',
          '(early 1)',
          '(define next ((lambda (n) (lambda % (assign n (add n 1)))) 0))',
          "(define kept (cons (next) '(8 9)))",
          '(begin (repeat FF (lambda (i) (sort (iota 40) greater?))) (next))',
          '(apply list (map negate kept))',
          '(define map 5)',
          'map',
        ],
        options,
      );
      expect(errors).to.deep.equal([]);
      const values = lines.filter((line) => !line.startsWith('<procedure'));
      expect(values).to.deep.equal(['02', '(01)', '(01 08 09)', '02', '(FF F8 F7)', '05', '05']);
    });
  }

  it('loses no definition to an error, a trap, a full heap, a full stack or the step limit', () => {
    const { lines, errors } = session(
      [
        '(define kept (list 1 2))',
        '(add 1 nope)',
        ')',
        '(define broken (car (cdr (cdr kept))))',
        'broken',
        '(define hoard %)',
        '((lambda % (assign hoard (cons 1 hoard)) (self)))',
        '(assign hoard %)',
        '((lambda % (add 1 (self))))',
        '((lambda % (assign hoard (iota 9)) (self)))',
        '(append kept (iota 2))',
        '(add 1',
      ],
      '--max-steps 3000000',
    );
    expect(lines).to.deep.equal(['(01 02)', '%', '%', '(01 02 00 01)']);
    const wanted = [/:2:8: .*'nope'/, /:3:1: /, /:4:16: .*type/, /:5:1: .*'broken'/, /:7:.*out-of-memory/];
    wanted.push(/:9:.*stack-overflow/, /step limit/, /:12:1: .*unclosed/);
    expect(errors).to.have.length(wanted.length);
    errors.forEach((error, index) => expect(error).to.match(wanted[index]));
  });

  it('keeps its heap whole wherever an entry is stopped', () => {
    const churn = (delay) =>
      `(begin (repeat ${delay.toString(16).toUpperCase()} (lambda (i) (poke 0 0))) (churn 0))\n(cons (car (kept)) (cdr (kept)))`;
    const { lines, errors } = session(
      [
        '(define kept ((lambda (pair) (lambda % pair)) (list 1 2)))',
        '(define churn (lambda (n) (define pair (kept)) (assign kept (lambda % (cons n n) pair)) (list n n) (churn (add n 1))))',
        ...Array.from({ length: 40 }, (_, delay) => churn(delay)),
      ],
      '--max-steps 50021 -O0',
    );
    expect(errors.filter((error) => !error.includes('step limit'))).to.deep.equal([]);
    expect(lines.slice(2)).to.deep.equal(Array(40).fill('(01 02)'));
  });

  it('reports a full code space, and goes on', () => {
    const large = (n) => `(define p${n} (lambda (f) ${'(f (f 1 2) 3) '.repeat(120)}))`;
    const { lines, errors } = session([...Array.from({ length: 10 }, (_, n) => large(n)), '(p0 add)'], '-O0');
    expect(errors).to.not.be.empty;
    for (const error of errors) expect(error).to.match(/^<stdin>:\d+:1: error: the code space is full/);
    expect([lines.length + errors.length, lines.at(-1)]).to.deep.equal([11, '06']);
  });

  it('takes back the room of an entry that leaves nothing behind', () => {
    // As many as fill the code space in the test above.
    const entries = ['(define f add)', ...Array(10).fill(`(begin ${'(f (f 1 2) 3) '.repeat(120)})`)];
    expect(session(entries, '-O0').lines.slice(1)).to.deep.equal(Array(10).fill('06'));
  });

  it('says which procedures were compiled before a macro, and expands in the base of the session', () => {
    const macro = (template) => `(define-syntax twice (syntax-rules () ((_ x) ${template})))`;
    const entries = [
      '(#decimal)',
      '(define (u) (twice n))',
      '(define n 1)',
      macro('(add x x)'),
      '(define (v) (twice n))',
    ];
    const { lines, stderr } = session([...entries, '(define n 2)', macro('(list x 16)'), ',expand (twice 255)']);
    expect(stderr.match(/note: .*/g)).to.deep.equal(
      ["'u'", "'v'"].map((name) => `note: ${name} keeps the earlier meaning of 'twice'`),
    );
    expect(lines.at(-1)).to.equal('(list 255 16)');
  });

  it('loads files silently, and includes each once', () => {
    project.write({
      'a.h5elq': '(define n 1)',
      'b.h5elq': '(assign n (add n 1))',
      'lib/c.h5elq': '(assign n (add n n))',
    });
    const { lines } = session(['n', '(#include "c.h5elq")', '(#include "c.h5elq")', 'n'], 'a.h5elq b.h5elq -I lib');
    expect(lines).to.deep.equal(['02', '04', '%', '04']);
    expect(project.failure('h5elqc --repl b.h5elq')).to.match(/^b\.h5elq:1:\d+: error: /);
    expect(project.failure('echo "(label a b)" > a.lisp; h5elqc --repl a.lisp')).to.match(/read as Eloquent.*--lang/);
    expect(project.failure('h5elqc --repl gone.h5elq')).to.include('no such file');
    expect(project.failure('touch a.h5bin; h5elqc --repl a.h5bin')).to.include('it is an image');
  });

  it('gives an entry the lines after it, or a file, as input', () => {
    const read = '(set (FF . FD) (FF . FD))';
    expect(session([read, '2A', '1']).lines).to.deep.equal(['2A', '01']);
    expect(session(['(write-string (read-line))', 'text', '1']).lines).to.deep.equal(['text', '%', '01']);
    project.write({ numbers: '5 6' });
    expect(session([read, read], '--input numbers').lines).to.deep.equal(['05', '06']);
  });

  it('calls assembly, with any number of arguments', () => {
    project.write({
      'ninth.h5asm': `.import elq_arg9, elq_result, elq_return\n.export ninth
        ninth: set elq_result elq_arg9\nadd elq_result =EXTRA\njmp elq_return`,
    });
    const entries = ['(#extern ninth 9)', '(#extern tenth A)', '(apply ninth (iota 9))'];
    const { lines, errors } = session(entries, 'ninth.h5asm -D EXTRA=10');
    expect(lines).to.deep.equal(['<procedure ninth>', '18']);
    expect(errors).to.deep.equal(['<stdin>:2:1: error: tenth is used here, but no file exports it']);
  });

  it('keeps macros, what they hid, and (#decimal) for later entries', () => {
    const { lines, errors } = session([
      '(#decimal)',
      '(define-syntax counter (syntax-rules () ((_ next) (define n 9) (define-syntax next (syntax-rules () ((_) (assign n (step n))))))))',
      '(counter a)',
      '(counter b)',
      '(define (step n) (add n 1)) (define n 0) (define (twice) (a) (a))',
      '(let ((step 0)) (list (twice) (b) n 10))',
      '(define-syntax a (syntax-rules () ((_) 1))) (nope)',
      '(a)',
      '(define a 5)',
      'a',
      '(define-syntax n (syntax-rules () ((_) 7)))',
      '(n)',
    ]);
    expect(lines.slice(4)).to.deep.equal(['(0B 0A 00 0A)', '0C', '05', '05', '%', '07']);
    expect(errors).to.deep.equal(["<stdin>:7:46: error: 'nope' is not defined"]);
  });

  it('keeps the entries for itself on the Gear, whose input is the buttons', () => {
    expect(session(['(next-frame)', '(add 1 2)', '(peek (FF . FD))'], '--target gear').lines).to.eql(['%', '03', '00']);
    expect(session(['(peek (FF . FD))', '2A', '1'], '--target gear --io hex').lines).to.deep.equal(['2A', '01']);
  });

  it('says which procedures keep a predefined name that is defined later', () => {
    const { lines, stderr } = session([
      '(define area (lambda (w) (mul w w)))',
      '(define cube (lambda (w) (mul w (area w))))',
      '(define next (lambda (n) (add n 1)))',
      '(define three (length (iota 3)))',
      '(define mul (lambda (a b) 0))',
      '(area 3)',
      '(define next (lambda (n) n))',
      '(define add 1) (define length 2) (define mul (lambda (a b) 1))',
      '(define area (lambda (w) (mul w w))) (area 3)',
    ]);
    expect([lines[5], lines[8]]).to.deep.equal(['09', '01']);
    expect(stderr.match(/.*note: .*/g)).to.deep.equal([
      "<stdin>:5:9: note: 'area' and 'cube' keep the predefined 'mul'",
    ]);
  });

  it('reads entries as editors save them', () => {
    const marked = '\uFEFF(add 1\r\n2)\r\n"é"';
    const utf16 = () => Buffer.from(marked, 'utf16le');
    const old = Buffer.from('(add 1\r2) ; remark\r"é"', 'latin1');
    for (const entries of [marked, utf16(), utf16().swap16(), old]) {
      project.write({ entries });
      expect(project.output('h5elqc --repl < entries')).to.equal('03\n(C3 A9)\n');
    }
  });
});
