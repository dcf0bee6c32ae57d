import { expect } from 'chai';
import { stepInstruction } from '../../src/debugger/control/motions.js';
import { assembled } from '../emulator/support.js';
import { compiled, debuggeeOn, debuggerOn } from './support.js';

const PROGRAM = `(define items (list 1 2))
(define (in) (peek (FF . FD)))
(define (spoil! n)
  (when (same? n 7)
    (assign items n))
  (set (FF . FC) n))
(define (total items)
  (if items
      0
      (add (car items)
           (total (cdr items)))))
(spoil! (in))
(poke 0 (total items))
(spoil! (in))
(spoil! (in))
(poke 0 (total items))
(in)`;

describe('Going backwards', () => {
  const start = (level = 0) => debuggerOn(compiled(PROGRAM, level), { input: '1 7 3 9' });

  it('finds who stored the value that trapped', async () => {
    const gdb = start();
    expect((await gdb('run')).at(-2)).to.match(/^The program failed/);
    const lines = await gdb('watch items', 'delete', 'up', 'watch items', 'reverse-continue');
    expect(lines.slice(1, 3)).to.deep.equal(['Old value = 07', 'New value = (01 02)']);
    expect(lines.at(-1)).to.equal('5 (assign items n))');
    expect((await gdb('backtrace')).at(-1)).to.include('top level at p.h5elq:14:');
    const again = await gdb('delete', 'continue');
    expect(again).to.have.length(2);
    expect(again[0]).to.match(/^The program failed/);
  });

  it('goes on afresh after set var, with the same input', async () => {
    const gdb = start();
    await gdb('run', 'break 4 if (same? n 7)', 'reverse-continue', 'set var n = 8');
    const lines = await gdb('continue');
    expect(lines.join(' ')).to.match(/^output 08 (output )?03 The program halted/);
    expect(await gdb('delete', 'reverse-continue', 'break 6', 'c', 'c', 'print n')).to.deep.equal(['n = 08']);
    expect((await gdb('delete', 'continue'))[0]).to.match(/^The program halted/);
  });

  for (const level of [0, 2]) {
    it(`retraces step and next, at -O${level}`, async () => {
      for (const [command, count] of [
        ['step', 20],
        ['next', 4],
      ]) {
        const gdb = start(level);
        await (command === 'step' ? gdb('start') : gdb('tbreak 12', 'run'));
        const seen = [];
        for (let at = 0; at < count; at++) {
          seen.push(await gdb('print $steps'));
          if ((await gdb(command)).join().includes('failed')) break;
        }
        for (const steps of seen.reverse())
          expect(await gdb(`reverse-${command}`, 'print $steps')).to.deep.equal(steps);
      }
    });
  }

  it('stops at breakpoints, at the call, and at the start', async () => {
    const gdb = start();
    await gdb('run', 'break spoil!');
    expect(await gdb('reverse-continue', 'print n')).to.deep.equal(['n = 03']);
    expect(await gdb('ignore 1 1', 'reverse-continue', 'print n')).to.deep.equal(['n = 01']);
    expect((await gdb('reverse-finish')).at(-1)).to.equal('12 (spoil! (in))');
    expect((await gdb('reverse-continue'))[0]).to.equal('No more reverse-execution history: this is the start.');
  });

  it('reaches any step of a long run, with a bounded number of checkpoints', async () => {
    const source = 'outer: add 1 =1\ninner: add 0 =1\njz outer\njmp inner';
    const debuggee = debuggeeOn(assembled(source), { maxSteps: 200e6 });
    await debuggee.resume();
    expect(debuggee.history.checkpoints).to.have.length(128);
    const outer = debuggee.engine.cells[1];
    debuggee.breakpoints.add({ kind: 'breakpoint', stops: new Map([[0, undefined]]) });
    await debuggee.reverse();
    expect([...debuggee.engine.cells.subarray(0, 2)]).to.deep.equal([0, outer - 1]);
    await debuggee.history.seek(5 * 3 * 0x10000);
    await debuggee.reverse(stepInstruction);
    expect([...debuggee.engine.cells.subarray(0, 2)]).to.deep.equal([0, 5]);
  });

  it('forgets the oldest past once its input grows too long', async () => {
    const debuggee = debuggeeOn(assembled('loop: set 0 FFFD\njmp loop'), { maxSteps: 6e6 });
    await debuggee.resume();
    expect(debuggee.history.inputs.length).to.be.at.most(2e6);
    expect(await debuggee.reverse()).to.deep.equal({ reason: 'history' });
    expect(debuggee.engine.steps).to.be.within(1e6, 5e6);
  });

  it('can be paused, in either direction', async () => {
    const debuggee = debuggeeOn(assembled('loop: add 0 =1\njmp loop\nhalt'), {
      maxSteps: Infinity,
      breathe: () => debuggee.engine.steps > 3e7 && debuggee.pause(),
    });
    expect(await debuggee.resume()).to.deep.equal({ reason: 'pause' });
    debuggee.breakpoints.add({ kind: 'breakpoint', stops: new Map([[2, undefined]]) });
    const going = debuggee.reverse();
    debuggee.pause();
    expect(await going).to.deep.equal({ reason: 'pause' });
  });
});

describe('The debugger, on the Gear', () => {
  const GAME = `(define x 0)
(each-frame (lambda %
  (when (held? button-right) (assign x (add x 1)))
  (plot x 0 red)))`;

  it('runs by frames, and has the same buttons when it comes by again', async () => {
    let asked = 0;
    const buttons = (frame) => (asked++, frame >= 2 ? 0x10 : 0);
    const gdb = debuggerOn(compiled(GAME, 0, undefined, { target: 'gear' }), { buttons });
    expect((await gdb('frames 5'))[0]).to.match(/^End of frame 5, top level at p.h5elq:2:/);
    expect([await gdb('print x'), await gdb('screen')].flat()).to.deep.equal(['x = 03', '11110000']);
    await gdb('break 4 if (same? $frame 2)', 'reverse-continue');
    expect([await gdb('print $frame'), await gdb('screen')].flat()).to.deep.equal(['$frame = 2', '10000000']);
    expect(await gdb('frames 3', 'print x')).to.deep.equal(['x = 03']);
    expect(asked).to.equal(6);
    expect(await gdb('reverse-continue', 'set var x = 5', 'frames 2', 'screen')).to.deep.equal(['10000110']);
  });
});
