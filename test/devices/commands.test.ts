/** The graphics ROM, recordings and saves, as the commands handle them. */
import { expect } from 'chai';
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import wavefile from 'wavefile';
import { assemble, link, run } from '../../src/index.js';
import { seal } from '../../src/machine/formats/container.js';
import { decodeSaveFile, encodeSaveFile } from '../../src/machine/formats/save-file.js';
import { useProject } from '../cli/support.js';
import { H5RUN, until, useFolder } from '../run/support.js';
import { FRAME, pitchOf } from './support.js';

const ART = '.target gear\n.device sound\nset _OU dot\nhalt\n.section art, graphics\n.word 7\ndot: .word 2A\n';
const BEEP = '.device sound\nset C001 =45\nset C002 =A\nset C000 =1\nidle: set FFFA =1\njmp idle\n';
const COUNT_RUNS = '.device saves\nadd E005 =1\nset _OU E005\nset FFFA =1\nhalt\n';
/** Counts in two slots, with a frame for each count. */
const COUNT_FRAMES = '.device saves\nloop: add E000 =1\nadd E0FF =1\nset FFFA =1\njmp loop\n';

describe('The graphics ROM', () => {
  const project = useProject();

  it('is written beside the image, found there, and removed when it is not needed', () => {
    project.write({ 'p.h5asm': ART, 'other.h5grom': Uint8Array.of(0, 0, 0x34, 0x12) });
    expect(project.output('h5asm p.h5asm && h5run p.h5bin && h5run p.h5bin --graphics-rom other.h5grom')).to.equal(
      '2A\n1234\n',
    );
    expect([...project.bytes('p.h5grom')]).to.deep.equal([7, 0, 0x2a, 0]);
    project.output('h5dis p.h5bin -o q.h5asm && h5asm q.h5asm && cmp p.h5bin q.h5bin && cmp p.h5grom q.h5grom');
    expect(project.text('q.h5asm')).to.contain('.device sound');
    project.output('echo halt > p.h5asm && h5asm p.h5asm');
    expect(project.list()).to.not.include('p.h5grom');
  });

  it('is checked', () => {
    project.write({ 'p.h5asm': ART, odd: 'abc', big: new Uint8Array(0x6002), 'q.h5asm': '.graphics\n.word 1' });
    project.output('h5asm p.h5asm');
    expect(project.failure('h5run p.h5bin --graphics-rom odd')).to.contain(
      'odd: it is cut short, or not a graphics ROM',
    );
    expect(project.failure('h5run p.h5bin --graphics-rom big')).to.contain('graphics ROM of target gear holds 12288');
    expect(project.failure('h5asm q.h5asm')).to.match(
      /^q.h5asm:1:1: error: .* graphics ROM, which target h5vm does not/,
    );
  });
});

describe('--record-sound', () => {
  const folder = useFolder();

  it('writes 16-bit mono at 44,100 Hz, as the API does, with no need of the debug file', async () => {
    folder.build(BEEP, 'gear');
    rmSync(folder.path('prog.h5dbg'));
    expect(folder.run(['--target', 'gear', '--frames', '12', '--record-sound', 'a.wav'])).to.include({
      status: 0,
      stderr: '',
    });
    const file = new wavefile.WaveFile(folder.read('a.wav'));
    expect(file.fmt).to.include({ audioFormat: 1, numChannels: 1, sampleRate: 44100, bitsPerSample: 16 });
    const samples = [...file.getSamples(false, Int16Array)];
    expect(samples).to.have.length(12 * FRAME);
    expect(pitchOf(samples)).to.be.closeTo(440, 0.5);
    const { sound } = await run(
      { image: folder.read('prog.h5bin') },
      { target: 'gear', frames: 12, recordSound: true },
    );
    expect([...sound]).to.deep.equal(samples);
  });
});

describe('Saves', () => {
  const folder = useFolder();
  const SAVE = ['--save', 'game.h5save'];
  const slots = (name = 'game.h5save') => decodeSaveFile(folder.read(name)).value;
  const saveOf = (entries) => encodeSaveFile(Object.assign(new Uint16Array(0x100), entries));
  const leftOver = () => readdirSync(folder.path('')).filter((name) => name.includes('h5save'));

  it('are kept nowhere without a terminal, unless --save says where', () => {
    folder.build(COUNT_RUNS, 'gear');
    expect([[], SAVE, SAVE, []].map((options) => folder.run(options).stdout).join('')).to.equal('01\n01\n02\n01\n');
    expect(leftOver()).to.deep.equal(['game.h5save']);
  });

  it('are kept beside the image on a terminal, and outlive a rebuild', async () => {
    folder.build(`${COUNT_RUNS}halt\n`, 'gear');
    folder.write('prog.h5save', saveOf({ 5: 0x29 }));
    const session = folder.onTerminal('h5run prog.h5bin; echo ended $?');
    await session.shows(/^2A\nended 0/);
    expect(slots('prog.h5save')[5]).to.equal(0x2a);
  });

  it('go in and out of the API as bytes', async () => {
    const { program } = link([assemble(COUNT_RUNS, { target: 'gear' }).object]);
    const first = await run(program, { save: new Uint8Array() });
    const second = await run(program, { save: first.save });
    expect([second.output, second.save]).to.deep.equal(['02\n', saveOf({ 5: 2 })]);
    expect(await run(program))
      .to.include({ output: '01\n' })
      .and.not.have.property('save');
    const [{ message }] = (await run(program, { save: first.save.subarray(0, 30) })).diagnostics;
    expect(message).to.equal('cannot use the save: it is cut short or damaged');
  });

  it('are written at any end of a run', async () => {
    folder.build('.device saves\nset E001 =7\nset 0 =FFF0\nset *0 1\nhalt', 'gear');
    expect([folder.run(SAVE).status, slots()[1]]).to.deep.equal([3, 7]);
    folder.build('.device saves\nset E002 =8\nset _OU =1\nspin: jmp spin', 'gear');
    const running = folder.start(SAVE);
    await until(() => running.stdout);
    running.child.kill('SIGTERM');
    await until(() => running.ending);
    expect([running.ending, ...slots().subarray(1, 3)]).to.deep.equal(['SIGTERM', 7, 8]);
  });

  it('are written even if no frame follows the one that changed them', async () => {
    folder.build('.device saves\nset E000 =9\nset FFFA =1\nspin: jmp spin', 'gear');
    folder.start(SAVE);
    await until(() => existsSync(folder.path('game.h5save')));
    expect(slots()[0]).to.equal(9);
  });

  /** Runs h5run with a function of `node:fs` replaced. `real` is the true one. */
  function runWith(name, replacement) {
    const preload = `const fs = require('fs'), real = fs.${name}; fs.${name} = ${replacement};`;
    folder.write('preload.cjs', preload);
    return folder.node(['-r', './preload.cjs', H5RUN, 'prog.h5bin', ...SAVE]);
  }

  it('survive a kill in the middle of a write', () => {
    folder.build(COUNT_RUNS, 'gear');
    folder.write('game.h5save', saveOf({ 5: 4 }));
    const halfWrite = `(path, data, options) => {
      real(path, data.slice(0, path.endsWith('.lock') ? undefined : 20), options);
      if (!path.endsWith('.lock')) process.kill(process.pid, 'SIGKILL');
    }`;
    expect(runWith('writeFileSync', halfWrite).status).to.equal(null);
    expect([slots()[5], leftOver().length]).to.deep.equal([4, 3]);
    expect(folder.run(SAVE)).to.deep.equal({ status: 0, stdout: '05\n', stderr: '' });
    expect([slots()[5], leftOver()]).to.deep.equal([5, ['game.h5save']]);
  });

  for (const ending of ['.lock', '.tmp']) {
    it(`stay as they were when the disk has no room for the ${ending} file, and say what is not saved`, () => {
      folder.build(COUNT_RUNS, 'gear');
      folder.write('game.h5save', saveOf({ 5: 4 }));
      const full = `(path, data, options) => {
        real(path, path.endsWith('${ending}') ? '' : data, options);
        if (path.endsWith('${ending}')) real('/dev/full', data);
      }`;
      const { status, stderr } = runWith('writeFileSync', full);
      expect(stderr).to.match(/cannot write game.h5save: the disk is full.*\n.*this was not saved: 5 in slot 5\n$/);
      expect([status, slots()[5], leftOver()]).to.deep.equal([1, 4, ['game.h5save']]);
    });
  }

  it('keep the slots of runs that go on at once', async () => {
    const runs = [1, 2, 3].map((slot) => {
      folder.build(COUNT_FRAMES.replace('E000', `E00${slot}`), 'gear');
      folder.write(`${slot}.h5bin`, folder.read('prog.h5bin'));
      return `"$0" "$1" ${slot}.h5bin --target gear --frames 20000 --save game.h5save &`;
    });
    const { stderr } = spawnSync('sh', ['-c', `${runs.join(' ')} wait`, process.execPath, H5RUN], {
      cwd: folder.path(''),
    });
    expect([String(stderr), ...slots().subarray(1, 4), leftOver()]).to.deep.equal([
      '',
      20000,
      20000,
      20000,
      ['game.h5save'],
    ]);
  });

  it('are set aside if they are damaged, and never written over', () => {
    folder.build(COUNT_RUNS, 'gear');
    for (const [text, aside] of [
      ['h5save 1 0\n{', 'damaged'],
      ['', 'damaged-2'],
    ]) {
      folder.write('game.h5save', text);
      const { status, stderr } = folder.run(SAVE);
      expect(stderr)
        .to.match(/^h5run: warning: cannot use game.h5save: it is /)
        .and.contain(`as game.h5save.${aside}\n`);
      expect([status, slots()[5], String(folder.read(`game.h5save.${aside}`))]).to.deep.equal([0, 1, text]);
    }
  });

  it('are refused a file from a later release, an input, and a folder that is not there', () => {
    folder.build(COUNT_RUNS, 'gear');
    folder.write('later', seal({ magic: 'h5save', version: 2 }, {}));
    for (const [path, reason] of Object.entries({
      later: 'it has version 2 of the format, and this h5elq reads version 1',
      'prog.h5bin': 'it is one of the inputs',
      'game.h5elq': 'its ending is that of another kind of file',
      shot: 'another output has that name',
      'no/game.h5save': 'there is no such folder',
    })) {
      const { status, stdout, stderr } = folder.run(['--save', path, '--screenshot', './shot']);
      expect([status, stdout, stderr.split('\n')[0]]).to.deep.equal([
        1,
        '',
        `h5run: error: cannot keep saves in ${path}: ${reason}`,
      ]);
    }
  });
});
