import { expect } from 'chai';
import fc from 'fast-check';
import { compiled, debuggerOn } from './support.js';

const PROGRAM = `; Sums, counts and makes garbage.
(define in (lambda % (set (FF . FD) (FF . FD))))
(define total (lambda (items)
  (if items
      0
      (add (car items)
           (total (cdr items))))))
(define calls 0) (define garbage %)
(define counter (lambda (n)
  (lambda (step)
    (assign calls (add calls 1))
    (assign n (add n step))
    n)))
(define churn (lambda (n held)
  (if (zero? n)
      (begin (assign garbage (cons n (cons n (cons n held)))) (self (sub n 1) held))
      held)))
(define repeat (lambda (times held)
  (if (zero? times)
      (begin
        (churn FF held)
        (repeat (sub times 1) held))
      held)))
(define tick (counter (in)))
(define numbers (cons (in) (cons (in) (cons (in) %))))
(set (FF . FC) (total numbers))
(set (FF . FC) (add (tick 1) (tick 2)))
(assign numbers (repeat 20 (cons tick numbers)))
(begin
  (define calls (in))
  (begin
    (define calls (cons calls numbers))
    (set (FF . FC) (car calls))
    calls))
`;

describe('the debugger, on Eloquent', function () {
  this.timeout(120000);
  const start = (level = 0, sources = {}) => debuggerOn(compiled(PROGRAM, level), { input: '5 1 2 3 9', sources });

  it('shows the variables of each frame', async () => {
    const gdb = start();
    expect(await gdb('break total', 'run')).to.deep.equal(['Breakpoint 1, total at p.h5elq:4:3', '4 (if items']);
    expect(await gdb('c', 'c', 'backtrace')).to.deep.equal([
      '#0 total at p.h5elq:4:3',
      '#1 total at p.h5elq:7:12',
      '#2 total at p.h5elq:7:12',
      '#3 top level at p.h5elq:26:16',
    ]);
    expect(await gdb('print items')).to.deep.equal(['items = (03)']);
    expect(await gdb('up', 'print items')).to.deep.equal(['items = (02 03)']);
    expect(await gdb('frame 2', 'info locals')).to.deep.equal(['items = (01 02 03)']);
    expect(await gdb('print tick')).to.deep.equal(['tick = <procedure lambda>']);
    expect(await gdb('print total')).to.deep.equal(['total = <procedure total>']);
    expect(await gdb('print itmes')).to.deep.equal(["error: there is no variable 'itmes' here (did you mean items?)"]);
  });

  it('finds the innermost of variables with one name', async () => {
    const gdb = start();
    expect(await gdb('break 33', 'run', 'info locals')).to.deep.equal([
      'calls = 09 (eclipsed)',
      'calls = (09 <procedure lambda> 01 02 03)',
    ]);
    expect(await gdb('print calls')).to.deep.equal(['calls = (09 <procedure lambda> 01 02 03)']);
    expect(await gdb('info globals')).to.include('calls = 02');
  });

  it('steps into, over and out of calls', async () => {
    const gdb = start();
    expect(await gdb('tbreak 26', 'run', 'step')).to.deep.equal(['total at p.h5elq:4:3', '4 (if items']);
    expect(await gdb('next 2', 'print items')).to.deep.equal(['items = (01 02 03)']);
    expect((await gdb('finish'))[0]).to.match(/^top level at p.h5elq:26:/);
    expect(await gdb('next')).to.deep.equal(['output 06', '27 (set (FF . FC) (add (tick 1) (tick 2)))']);
    expect(await gdb('step', 'next')).to.deep.equal(['12 (assign n (add n step))']);
    expect(await gdb('next')).to.deep.equal(['13 n)))']);
  });

  it('watches a captured variable until its call ends', async () => {
    const gdb = start();
    expect((await gdb('tbreak 11', 'run', 'watch n', 'continue')).slice(0, 3)).to.deep.equal([
      'Watchpoint 2: n',
      'Old value = 05',
      'New value = 06',
    ]);
    expect((await gdb('continue'))[0]).to.equal('Watchpoint 2: n is deleted, since its call has ended.');
  });

  it('takes no notice when the collector moves a watched value', async () => {
    const gdb = start();
    await gdb('tbreak 28', 'run', 'watch numbers', 'tbreak collector');
    expect(await gdb('continue', 'backtrace'))
      .to.have.length(4)
      .and.include('#3 top level at p.h5elq:28:17');
    expect((await gdb('continue')).slice(0, 3)).to.deep.equal([
      'Watchpoint 2: numbers',
      'Old value = (01 02 03)',
      'New value = (<procedure lambda> 01 02 03)',
    ]);
  });

  it('lists the file itself, unless it has been edited', async () => {
    const comment = '1 ; Sums, counts and makes garbage.';
    expect(await start(0, { 'p.h5elq': PROGRAM })('list 1,2'))
      .to.have.length(2)
      .and.include(comment);
    expect(await start(0, { 'p.h5elq': `\n${PROGRAM}` })('list 4,4')).to.deep.equal(['4 (if items']);
  });

  it('survives any commands, and notes that make no sense', async () => {
    const linked = compiled(PROGRAM, 0);
    const words =
      'break tbreak watch delete run start c s n si ni finish bt frame up down p p/v x/9v x/3i list disas info rc rs rn rsi reverse-finish until display undisplay condition ignore disable enable set frames screen';
    const operands = [
      '',
      '',
      '',
      '0',
      '3',
      '99',
      'total',
      'items',
      'numbers',
      '*C000',
      '$pc',
      'FFFF',
      '*3FFF',
      'locals',
      '4,+2',
      ',',
      '(car items)',
      '1 (car calls)',
      '1 1',
      'total if (cdr items)',
      'calls = 1',
      'garbage = (list numbers)',
    ];
    const command = fc.tuple(fc.constantFrom(...words.split(' ')), fc.constantFrom(...operands));
    const damage = fc.tuple(
      fc.nat(linked.debug.notes.length - 1),
      fc.array(fc.oneof(fc.integer(), fc.nat(9), fc.constant('cell'))),
    );
    const property = fc.asyncProperty(
      fc.array(command, { minLength: 30 }),
      fc.array(damage),
      async (commands, damages) => {
        const replaced = new Map(damages);
        const notes = linked.debug.notes.map((note, index) => ({
          ...note,
          operands: replaced.get(index) ?? note.operands,
        }));
        const gdb = debuggerOn(
          { ...linked, debug: { ...linked.debug, notes } },
          { input: '5 1 2 3 9', maxSteps: 2000 },
        );
        for (const each of commands)
          expect((await gdb(each.join(' '))).join()).to.not.match(/NaN|[^<]undefined|\[object/);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 60, includeErrorInReport: true, endOnFailure: true });
  });

  it('stops once in each call of an optimised procedure, and says what is missing', async () => {
    const text = `(define f (lambda (x) (if x 0 (add (car x) (f (cdr x))))))
      (define pick (lambda % (if (zero? (set (FF . FD) (FF . FD))) f add)))
      ((pick) '(1 2))`;
    const gdb = debuggerOn(compiled(text, 1), { input: '1' });
    expect(await gdb('break f', 'run', 'print x')).to.deep.equal([
      "error: there is no variable 'x' here (compile with -O0, which keeps them)",
    ]);
    expect((await gdb('c', 'c', 'c'))[0]).to.match(/^The program halted/);
  });
});
