import { expect } from 'chai';
import { existsSync, readFileSync } from 'node:fs';
import { GifReader } from 'omggif';
import { BUTTON_GAME, useFolder } from './support.js';

const [WHITE, RED, YELLOW] = [0xffffff, 0xff0033, 0xffcc00];

describe('h5run on a terminal', function () {
  this.timeout(120000);
  const folder = useFolder();

  /** The shell outlives the game, and then says how it ended and whether the terminal's modes are as they were. */
  const playing = (options = '') => `before=$(stty -g); echo before
    sh -c 'echo $$ > pid; exec "$NODE" "$H5RUN" prog.h5bin ${options}'
    status=$?; [ "$before" = "$(stty -g)" ] && echo "restored $status" || echo "broken $status"; read line`;

  async function expectRestored(session, status) {
    await session.shows(/(restored|broken) \d+/);
    expect(session.text()).to.match(new RegExp(`^before\\n[^]*restored ${status}$`));
    expect(session.terminal.buffer.active.type).to.equal('normal');
    expect(session.terminal.modes.wraparoundMode).to.equal(true);
    expect(session.raw.lastIndexOf('\x1B[?25h')).to.be.above(session.raw.lastIndexOf('\x1B[?25l'));
  }

  it('draws the screen, takes keys, and keeps the output', async () => {
    folder.build(BUTTON_GAME, 'gear');
    const session = folder.onTerminal(playing());
    await session.until(() => session.pixel(63, 63) === WHITE);
    expect([session.pixel(0, 0), session.pixel(0, 1), session.pixel(64, 0)]).to.deep.equal([RED, WHITE, undefined]);
    await session.until(() => session.pixel(1, 0) === YELLOW || void session.type('\x1B[D'));
    await session.until(() => session.pixel(1, 0) === WHITE);
    session.type('z');
    await session.shows(/Q: quit\n2A/);
    session.type('q');
    await expectRestored(session, 0);
    expect(session.text()).to.match(/^before\n(2A\n)+restored/);
  });

  it('follows the size of the terminal', async () => {
    folder.build(BUTTON_GAME, 'gear');
    const session = folder.onTerminal(playing(), { cols: 80, rows: 24 });
    await session.shows(/Enlarge to 64x32/);
    expect([session.pixel(0, 0), session.pixel(45, 45), session.pixel(46, 0)]).to.deep.equal([RED, WHITE, undefined]);
    session.terminal.resize(130, 66);
    session.child.resize(130, 66);
    await session.until(() => session.pixel(127, 127) === WHITE);
    expect([session.pixel(1, 1), session.pixel(2, 2)]).to.deep.equal([RED, WHITE]);
  });

  it('goes no faster than 30 frames a second, unless headless', async () => {
    folder.build(BUTTON_GAME, 'gear');
    const started = Date.now();
    await expectRestored(folder.onTerminal(playing('--frames 31')), 0);
    expect(Date.now() - started).to.be.at.least(1000);
    const headless = folder.onTerminal(playing('--frames 108000 --headless'));
    await headless.shows(/^before\nrestored 0$/);
    expect(headless.raw).to.not.include('\x1B');
  });

  const endings = { 'Ctrl-C': 130, SIGTERM: 143, SIGHUP: 129 };
  for (const [cause, status] of Object.entries(endings)) {
    it(`restores the terminal and saves the recording on ${cause}, even in an endless frame`, async () => {
      folder.build('set 8000 =1\nset FFFA =1\nspin: jmp spin', 'gear');
      const session = folder.onTerminal(playing('--record a.gif'));
      await session.until(() => session.pixel(0, 0) === RED);
      if (cause === 'Ctrl-C') session.type('\x03');
      else process.kill(Number(folder.read('pid')), cause);
      await expectRestored(session, status);
      expect(new GifReader(folder.read('a.gif')).numFrames()).to.equal(1);
    });
  }

  it('saves the recording when the terminal is closed', async () => {
    folder.build('again: add 8000 =1\nset FFFC =1\nset FFFA =1\njmp again', 'gear');
    const session = folder.onTerminal('h5run prog.h5bin --record a.gif; read line');
    await session.until(() => session.pixel(63, 63) === WHITE);
    session.child.destroy();
    await session.until(() => existsSync(folder.path('a.gif')));
    expect(new GifReader(folder.read('a.gif')).numFrames()).to.be.at.least(1);
  });

  it('gives the terminal back while it is suspended', async () => {
    folder.build(BUTTON_GAME, 'gear');
    const session = folder.onTerminal(`set -m; before=$(stty -g); "$NODE" "$H5RUN" prog.h5bin
      [ "$before" = "$(stty -g)" ] && echo suspended; read line; fg >/dev/null; echo "status $?"; read line`);
    await session.until(() => session.pixel(0, 0) === RED);
    session.type('\x1A');
    await session.shows(/suspended/);
    session.type('\r');
    await session.until(() => session.pixel(0, 0) === RED);
    session.type('q');
    await session.shows(/status 0/);
  });

  it('reports a fault after restoring the terminal', async () => {
    folder.build('set FFFA =1\nset 0 =F000\nset 0 *0', 'gear');
    const session = folder.onTerminal(playing());
    await expectRestored(session, 3);
    expect(session.text()).to.include('prog.h5asm:3:1: error: fault: read of the unmapped cell F000');
  });

  it('leaves the last picture of a program that halts', async () => {
    folder.build('set 8040 =2\nhalt', 'gear');
    const session = folder.onTerminal('h5run prog.h5bin; echo done; read line');
    await session.shows(/done/);
    expect([session.pixel(0, 0), session.pixel(0, 1)]).to.deep.equal([WHITE, YELLOW]);
  });

  it('debugs with completion, repetition, input and Ctrl-C', async () => {
    folder.build(readFileSync('bench/twins/fib.h5asm', 'utf8'));
    const session = folder.onTerminal('h5run --debug prog.h5bin; echo "status $?"; read line', { rows: 60 });
    const answer = async (keys, pattern) => {
      session.type(keys);
      await session.shows(pattern);
    };
    await session.shows(/\(h5db\)$/);
    await answer('break rec\t', /break recur$/);
    await answer('\r', /Breakpoint 1 at prog.h5asm:11\n\(h5db\)$/);
    await answer('run\r', /input>$/);
    await answer('\x03', /Interrupted, main at prog.h5asm:23:9\n.*\n\(h5db\)$/);
    await answer('c\r', /c\ninput>$/);
    await answer('60\r', /Breakpoint 1, recur .*\n11 .*\n\(h5db\)$/);
    await answer('next\r', /\n12 +set \*sp n\n\(h5db\)$/);
    await answer('\r', /\n13 +sub n =1\n\(h5db\)$/);
    await answer('delete\r', /delete\n\(h5db\)$/);
    await answer('continue\r', /continue$/);
    await answer('\x03', /continue\s+Interrupted, .*\n.*\n\(h5db\)$/);
    await answer('\x04', /status 0$/);
  });
});
