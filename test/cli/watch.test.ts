import { expect } from 'chai';
import { spawn } from 'node:child_process';
import { mkdirSync, renameSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { until, useFolder } from '../run/support.js';

const H5ELQC = resolve('dist/bin/h5elqc.cjs');

describe('h5elqc --watch', () => {
  const folder = useFolder();
  let child;
  afterEach(() => child?.kill('SIGKILL'));

  /** Gives a way to wait for what is printed next. */
  const start = (...operands) => startIn('', ...operands);
  function startIn(name, ...operands) {
    child = spawn(process.execPath, [H5ELQC, '--watch', ...operands], { cwd: folder.path(name) });
    let text = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (text += data));
    return async (pattern) => {
      await until(
        () => pattern.test(text),
        () => text,
      );
      text = '';
    };
  }

  it('builds again after a write, a rename, a removal, and when a missing include appears', async () => {
    const printed = () => folder.run().stdout;
    folder.write('prog.h5elq', '(#include "parts/n.h5elq")\n(set (FF . FC) n)');
    const prints = start('prog.h5elq');
    await prints(/cannot read parts\/n.h5elq[^]*failed; watching/);

    mkdirSync(folder.path('parts'));
    folder.write('parts/n.h5elq', '(define n 1)');
    await prints(/parts\/n.h5elq has changed\n[^]*done; watching/);
    expect(printed()).to.equal('01\n');

    for (const digit of '23') {
      folder.write('parts/new', `(define n ${digit})`);
      renameSync(folder.path('parts/new'), folder.path('parts/n.h5elq'));
      await prints(/done; watching/);
      expect(printed()).to.equal(`0${digit}\n`);
    }

    rmSync(folder.path('prog.h5elq'));
    await prints(/cannot read prog.h5elq[^]*failed; watching/);
    expect(printed()).to.equal('03\n');
    folder.write('prog.h5elq', '(set (FF . FC) 4)');
    await prints(/done; watching/);
    expect(printed()).to.equal('04\n');
  });

  it('follows a folder that takes the place of its own, and says that a run has failed', async () => {
    for (const [name, text] of Object.entries({ now: '(set (FF . FC) 11)', next: '(car (peek 0))' })) {
      mkdirSync(folder.path(name));
      folder.write(`${name}/p.h5elq`, text);
    }
    const prints = startIn('now', '--run', 'p.h5elq');
    await prints(/^11\n[^]*done; watching/);
    rmSync(folder.path('now'), { recursive: true });
    await prints(/cannot read p.h5elq[^]*failed; watching/);
    renameSync(folder.path('next'), folder.path('now'));
    await prints(/type trap[^]*failed; watching/);
  });

  it('with --run starts again a program that has ended, spins or waits for input', async () => {
    folder.write('p.h5asm', 'set _OU =11\nhalt');
    const prints = start('--run', 'p.h5asm');
    await prints(/^11$/m);
    folder.write('p.h5asm', 'set _OU =22\nspin: jmp spin');
    await prints(/^22$/m);
    folder.write('p.h5asm', 'set _OU =33\nset _OU _IN');
    await prints(/^33$/m);
    folder.write('p.h5asm', 'set _OU =44\nset 0 _IN\nadd 0 =1\nset _OU 0');
    await prints(/^44$/m);
    child.stdin.write('54\n');
    await prints(/^55$/m);
  });

  it('plays each version on a terminal with the same saves, until the player quits', async () => {
    const game = (colour) =>
      `.target gear\n.device saves\nadd E000 =1\nset 8000 =${colour}\nset 8001 E000\nidle: set FFFA =1\njmp idle`;
    folder.write('game.h5asm', game(1));
    const session = folder.onTerminal(`"$NODE" "${H5ELQC}" --watch --run game.h5asm; echo ended $?`);
    await session.until(() => session.pixel(0, 0) === 0xff0033 && session.pixel(1, 0) === 0xff0033);
    folder.write('game.h5asm', 'nonsense');
    await session.shows(/game.h5asm:1:1: error: unknown instruction[^]*failed; watching/);
    session.type('q');
    await session.shows(/Ctrl-C\nq$/);
    folder.write('game.h5asm', game(3));
    await session.until(() => session.pixel(0, 0) === 0x76ec08 && session.pixel(1, 0) === 0xffcc00);
    session.type('q');
    await session.shows(/ended 0$/);
  });

  it('refuses what cannot be done again', () => {
    for (const [operands, message] of [
      ['--watch -', '--watch cannot read standard input again'],
      ['--watch --repl', '--watch cannot go with --repl'],
      ['--serve --run p.h5elq', '--serve cannot go with --run'],
    ]) {
      const { status, stderr } = folder.node([H5ELQC, ...operands.split(' ')]);
      expect([status, stderr.split('\n')[0]]).to.deep.equal([2, `h5elqc: error: ${message}`]);
    }
  });
});
