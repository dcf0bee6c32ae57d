import { expect } from 'chai';
import { findCode } from '../../src/debugger/control/locations.js';
import { formatValue, partsOf } from '../../src/debugger/expressions/value.js';
import { assembled } from '../emulator/support.js';
import { compiled, debuggeeOn, debuggerOn } from './support.js';

const PROGRAM = `(define-record ball x y)
(define state 'title) (define score 0) (define trail %) (define speed 3)
(define board (make-vector 3 0))
(define (fall! ball steps)
  (let ((y (add (ball-y ball) steps)))
    (set-ball-y! ball y)
    (assign trail (cons y trail))
    y))
(define hero (make-ball 1 2))
(repeat 8 (lambda (i)
  (vector-set! board (and i 1) i)
  (assign score (add score (fall! hero i)))))
(assign state 'over)
(poke 5 speed)
(set (FF . FC) score)
(list state trail)`;

describe("The debugger's expressions", () => {
  let linked;
  before(() => (linked = compiled(PROGRAM, 0)));
  async function stopped(...commands) {
    const gdb = debuggerOn(linked);
    await gdb(...commands);
    return gdb;
  }

  it('are Eloquent, with all that is pure in the library', async () => {
    const gdb = await stopped('break 7 if (same? steps 3)', 'run');
    const values = {
      '(car trail)': '05',
      '(cons y trail)': '(08 05 03 02)',
      '(map (lambda (n) (mul n y)) (sort trail less?))': '(10 18 28)',
      '(let ((n (length trail))) (cond ((odd? n) (quotient16 #d1000 n)) (else %)))': '(01 . 4D)',
      '(fold-left add 0 trail)': '0A',
      '(list (ball-y ball) (ball? trail) (eq? ball hero) hero)': '(08 % 01 <ball 01 08>)',
      '(list board (vector-ref board 1) (vector->list board))': '(#(02 03 00) 03 (02 03 00))',
      "(case state ((over) 1) ((title) (list 'new state)))": '(new title)',
      '(symbol->string state)': '(74 69 74 6C 65)',
      '(let ((v (vector 1 (make-ball 2 3)))) (vector-set! v 0 v) v)': '#(<cycle> <ball 02 03>)',
      '(list fall! (proc? fall!) (less16? 5 $steps))': '(<procedure fall!> 01 01)',
      '12': '12',
    };
    for (const [text, value] of Object.entries(values))
      expect(await gdb(`print ${text}`)).to.deep.equal([`${text} = ${value}`]);
    expect(await gdb('print/d (mul16 y 80)')).to.deep.equal(['(mul16 y 80) = 1024']);
  });

  it('never disturb the machine, and fail with a message', async () => {
    const debuggee = debuggeeOn(linked);
    debuggee.breakpoints.add({ kind: 'breakpoint', stops: findCode('7', debuggee.currentFile, debuggee) });
    await debuggee.resume();
    const before = debuggee.engine.cells.slice();
    const errors = {
      '(car y)': 'type trap: expected a pair',
      '(vector-ref board 3)': 'range trap',
      '(fall! hero 1)': "cannot call the program's own <procedure fall!>",
      '(assign score 1)': "cannot change 'score'",
      '(set-ball-x! hero 1)': "cannot change the program's records",
      '(vector-fill! board 1)': "cannot change the program's vectors",
      '(poke 1 1)': 'nor store in its cells',
      '(write y)': 'output',
      '(random 5)': 'random numbers',
      '(peek (FF . FD))': 'input',
      '((lambda % (self)))': 'takes too long',
      '(car trial)': "'trial' is not defined",
      '(car $pcc)': "no variable '$pcc'",
      '(car y': 'unclosed',
    };
    for (const [text, message] of Object.entries(errors)) expect(() => debuggee.evaluate(text), text).to.throw(message);
    expect(debuggee.engine.cells).to.deep.equal(before);
  });

  it('open into parts', async () => {
    const debuggee = debuggeeOn(linked);
    await debuggee.resume();
    const parts = (text) =>
      partsOf(debuggee, debuggee.evaluate(text)).map(({ name, value }) => `${name}=${formatValue(debuggee, value)}`);
    expect(parts('hero')).to.deep.equal(['x=01', 'y=1E']);
    expect(parts('board')).to.deep.equal(['0=06', '1=07', '2=00']);
    expect(parts("'(a (1) . 2)")).to.deep.equal(['0=a', '1=(01)', 'cdr=02']);
    expect(parts('score')).to.deep.equal([]);
  });

  it('have bare numbers in the base of the program', async () => {
    const gdb = debuggerOn(compiled('(#decimal) (repeat 20 (lambda (i)\n(poke 0 i)))', 0));
    expect(await gdb('break 2 if (same? i 13)', 'run', 'print i')).to.deep.equal(['i = 0D']);
  });

  it('serve as conditions, which can be changed, ignored and switched off', async () => {
    const gdb = await stopped('break fall! if (odd? steps)', 'run');
    expect(await gdb('continue', 'print steps')).to.deep.equal(['steps = 03']);
    expect(await gdb('ignore 1 1')).to.deep.equal(['Will ignore next 1 crossing of breakpoint 1.']);
    expect(await gdb('continue', 'print steps')).to.deep.equal(['steps = 07']);
    expect(await gdb('disable', 'info breakpoints')).to.deep.equal([
      '1 breakpoint at p.h5elq:5 if (odd? steps), hit 4 times, disabled',
    ]);
    expect((await gdb('run')).at(-1)).to.match(/^The program halted/);
    expect(await gdb('enable 1', 'condition 1', 'run', 'print steps')).to.deep.equal(['steps = 00']);
    expect((await gdb('condition 1 (car steps)', 'continue'))[0]).to.equal(
      'The condition of breakpoint 1 failed: type trap: expected a pair',
    );
    expect((await gdb('break 7 if (zero? i)'))[0]).to.match(/^error: .*'i'/);
    expect(await gdb('info breakpoints')).to.have.length(1);
  });

  it('are displayed at each stop where they are in view', async () => {
    const gdb = await stopped('break 7', 'break 13', 'run', 'display/d y');
    expect(await gdb('display (length trail)')).to.deep.equal(['2: (length trail) = 00']);
    expect((await gdb('continue')).slice(2)).to.deep.equal(['1: y = 3', '2: (length trail) = 01']);
    expect((await gdb('delete 1', 'continue')).slice(2)).to.deep.equal(['2: (length trail) = 08']);
    expect(await gdb('undisplay 2', 'info display')).to.deep.equal(['1: /d y']);
  });

  it('are watched, and so is what a vector or a record holds', async () => {
    const gdb = await stopped('tbreak 10', 'run', 'watch (less? 5 (ball-y hero))');
    expect((await gdb('continue')).slice(1, 3)).to.deep.equal(['Old value = %', 'New value = 01']);
    expect((await gdb('delete', 'watch board', 'continue')).slice(1, 3)).to.deep.equal([
      'Old value = #(02 03 00)',
      'New value = #(04 03 00)',
    ]);
    expect((await gdb('delete', 'watch score if (less? 30 score)', 'continue'))[2]).to.equal('New value = 46');
  });

  it('are stored by set var', async () => {
    const gdb = await stopped('tbreak 13', 'run', 'set var score = (sub score 1)', "set var state = 'over'");
    expect(await gdb('set var trail = (list 1 (cdr trail))', 'print (length (cadr trail))')).to.include(
      '(length (cadr trail)) = 07',
    );
    expect((await gdb('set var speed = 4'))[0]).to.match(/^error: 'speed' is never assigned/);
    expect((await gdb('set var trail = (vector)'))[0]).to.match(/^error: only pairs can be made/);
    expect((await gdb('set var state = 1'))[0]).to.match(/^Warning: 'state' held another kind/);
    expect((await gdb('continue'))[0]).to.equal('output 63');
    expect((await gdb('set var score = 1'))[0]).to.match(/^error: the program is not running/);
  });

  it("take assembly's symbols for their cells", async () => {
    const gdb = debuggerOn(
      assembled('.equ n, 10\nloop: add n =1\nshow: set FFFC n\ncmp n =200\nskpz =1\njmp loop\nhalt'),
    );
    await gdb('break show if (same16? n #x101)', 'run', 'set var n = (add16 n FF)');
    expect((await gdb('continue'))[0]).to.equal('output 200');
  });
});

describe("The debugger's finish and until", () => {
  it('show the value that is returned', async () => {
    const gdb = debuggerOn(compiled(PROGRAM, 0));
    expect((await gdb('break 7 if (same? steps 2)', 'run', 'finish')).at(-1)).to.equal('Value returned is 05');
    const optimised = debuggerOn(compiled('(define (f n) (if (zero? n) (add 1 (f (sub n 1))) 0)) (f (peek 0))', 1));
    expect((await optimised('break f', 'run', 'finish')).join()).to.not.match(/Value returned is \d/);
  });

  it('run out of a loop, or to a place', async () => {
    const source = `(define n 0)\n(while (less? n 5)\n  (let ((m (add n 1)))\n    (assign n m)))\n(poke 0 n)\n(poke 1 n)\n%`;
    const gdb = debuggerOn(compiled(source, 0));
    expect(await gdb('tbreak 4', 'run', 'info locals')).to.include('m = 01');
    expect(await gdb('backtrace')).to.have.length(1);
    expect(await gdb('until')).to.deep.equal(['5 (poke 0 n)']);
    expect(await gdb('start', 'until 6')).to.deep.equal(['6 (poke 1 n)']);
  });
});

describe('The debugger, on fLisp', () => {
  it('shows, tests and sets variables by their own names', async () => {
    const source = `(import console) (var:fix half (:fix 0.5)) (var:vec:int xs (1,2))
(fn (scale i) (let:float f 1.5)
  (* f (:float i)))
(var:int n 0)
(while (< n 400) (half (+ half (:fix 1))) (write (scale n)) (n (+ n 1)))
(write half) (write xs)`;
    const gdb = debuggerOn(compiled(source, 0, undefined, { name: 'p.fl' }));
    expect(await gdb('break 3 if (same16? i #d300)', 'run', 'info locals')).to.deep.equal(['i = 300', 'f = 1.5']);
    expect(await gdb('print half')).to.deep.equal(['half = 301.5']);
    expect((await gdb('finish')).at(-1)).to.equal('Value returned is 450.0');
    expect(await gdb('set var n = -70000', 'print n')).to.deep.equal(['n = -70000']);
    expect((await gdb('watch n', 'continue')).slice(-3, -2)).to.deep.equal(['New value = -69999']);
  });
});
