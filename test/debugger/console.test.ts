import { expect } from 'chai';
import { mkdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { H5RUN, until, useFolder } from '../run/support.js';

const H5ELQC = resolve('dist/bin/h5elqc.cjs');

describe('the debugger, on sources in other folders', function () {
  this.timeout(120000);
  const folder = useFolder();
  const write = (files) => {
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(folder.path(name)), { recursive: true });
      folder.write(name, text);
    }
  };
  const compile = (...operands) =>
    expect(folder.node([H5ELQC, ...operands])).to.deep.include({ status: 0, stderr: '' });
  /** Runs a command in a folder under the scratch one. */
  const inFolder = (name, command, ...operands) =>
    folder.node(['--import', `data:text/javascript,process.chdir(${JSON.stringify(name)})`, command, ...operands]);

  beforeEach(() =>
    write({
      'src/w.h5elq': `(#include "../a/u.h5elq") (#include "u.h5elq")
(define score (cons 0 (ask)))
(show (cdr score))
(poke (cons (cdr score) 0) 1)`,
      'a/u.h5elq': '(define ask (lambda %\n  (set (FF . FD) (FF . FD))))',
      'b/u.h5elq': '(define show (lambda (x)\n  (set (FF . FC) x)))',
      'old/w.h5elq': '(define other 1)',
    }),
  );
  const build = () => compile('-O0', '-I', 'b', 'src/w.h5elq', '-o', 'prog.h5bin');

  /** What is typed, and how the answer ends. */
  const dialogue = () => [
    ['break u.h5elq:2', 'Breakpoint 1 at a/u.h5elq:2 and b/u.h5elq:2 (2 places)'],
    [`break ${folder.path('src/w.h5elq')}:3`, 'Breakpoint 2 at src/w.h5elq:3'],
    ['run', '(set (FF . FD) (FF . FD))))'],
    ['continue', undefined],
    ['12', '(show (cdr score))'],
    ['print/d score', 'score = 18'],
    ['continue', '(set (FF . FC) x)))'],
    ['backtrace', '#1  top level at src/w.h5elq:3:1'],
    ['continue', '(poke (cons (cdr score) 0) 1)'],
  ];

  it('answers each line of a pipe before the next is sent', async () => {
    build();
    const seen = folder.start(['--debug']);
    for (const [line, answer] of dialogue()) {
      seen.child.stdin.write(`${line}\n`);
      if (answer)
        await until(
          () => seen.stdout.endsWith(`${answer}\n`),
          () => seen.stdout + seen.stderr,
        );
    }
    seen.child.stdin.write('print nothing\n');
    await until(() => seen.stderr.includes("no variable 'nothing'"));
    seen.child.stdin.end();
    await until(() => seen.ending !== undefined);
    expect(seen.ending).to.equal(3);
    expect(seen.stderr).to.match(/^src\/w.h5elq:4:1: error: reserved-address trap: .* 1200 /);
  });

  it('holds the same dialogue on a terminal, and completes the name of a file', async () => {
    build();
    const session = folder.onTerminal('h5run --debug prog.h5bin; echo "status $?"; read line', { rows: 60 });
    const answer = (keys, ending) => (session.type(keys), session.until(() => session.text().endsWith(ending)));
    await answer('', '(h5db)');
    await answer('list sr\t', 'list src/w.h5elq:');
    await answer('3,3\r', '(show (cdr score))\n(h5db)');
    for (const [line, last] of dialogue()) await answer(`${line}\r`, last ? `${last}\n(h5db)` : 'input>');
    await answer('quit\r', 'status 3');
  });

  it('draws a frame on a terminal, is interrupted, and goes back', async () => {
    write({ 'game.h5elq': '(define x 0)\n(each-frame (lambda %\n  (assign x (and (add x 1) 3F))\n  (plot x 0 red)))' });
    compile('-O0', '--target', 'gear', 'game.h5elq', '-o', 'prog.h5bin');
    const session = folder.onTerminal('h5run --debug prog.h5bin', { rows: 60 });
    const answer = (keys, ending) => (session.type(keys), session.until(() => session.text().endsWith(ending)));
    await answer('', '(h5db)');
    await answer('frames 2\r', '(each-frame (lambda %\n(h5db)');
    await answer('screen\r', '▀\n(h5db)');
    const top =
      2 *
      session
        .text()
        .split('\n')
        .findIndex((line) => line.startsWith('▀'));
    expect([2, 3].map((x) => session.pixel(x, top))).to.deep.equal([0xff0033, 0xffffff]);
    await answer('continue\r', 'continue');
    session.type('\x03');
    await session.shows(/Interrupted, [^]*\(h5db\)$/);
    await answer('break 4 if (same? x 1)\r', 'game.h5elq:4\n(h5db)');
    await answer('reverse-continue\r', '(plot x 0 red)))\n(h5db)');
    await answer('print (list x)\r', '= (01)\n(h5db)');
  });

  it('names files so that they open, in a trap, a trace and a profile', () => {
    write({ 'out/in': '12' });
    compile('-O0', '-I', 'b', 'src/w.h5elq', '-o', 'out/w.h5bin');
    const { stderr } = inFolder('out', H5RUN, 'w.h5bin', '--input', 'in', '--trace', '--profile');
    const names = new Set(stderr.match(/[^\s<]+\.h5elq(?=:\d)/g).filter((name) => !name.startsWith('library>')));
    expect([...names]).to.have.members(['../src/w.h5elq', '../a/u.h5elq', '../b/u.h5elq']);
  });

  it('does so for a program that is run as it is built, an evaluated one, and one that does not link', () => {
    write({ 'copy/l.hl': "(car 'a)", 'src/l.hl': "(car 'a)", 'src/e.h5elq': '(#extern f 1) (f 1)' });
    expect(folder.node([H5ELQC, '--run', 'src/l.hl']).stderr).to.match(/^src\/l.hl:1:1: error: /);
    expect(folder.node([H5ELQC, 'src/e.h5elq']).stderr).to.match(/^src\/e.h5elq:1:1: error: /);
  });

  it('has the same debug file from any folder, with an include from above', () => {
    build();
    expect(inFolder('src', H5ELQC, '-O0', '-I../b', 'w.h5elq').status).to.equal(0);
    expect(folder.read('src/w.h5dbg')).to.deep.equal(folder.read('prog.h5dbg'));
  });
});
