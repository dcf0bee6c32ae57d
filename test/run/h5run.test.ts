import { expect } from 'chai';
import { readFileSync, rmSync } from 'node:fs';
import { encodeDebugFile } from '../../src/machine/formats/debug-file.js';
import { assembled, unchecked } from '../emulator/support.js';
import { H5RUN, until, useFolder } from './support.js';

const SUM = 'set 0 FFFD\nadd 0 FFFD\nset FFFC 0\nhalt\n';
const FIB = readFileSync('bench/twins/fib.h5asm', 'utf8');

describe('h5run', function () {
  this.timeout(120000);
  const folder = useFolder();

  it('reads and writes numbers, or text', () => {
    folder.build(SUM);
    expect(folder.run(['--stats'], 'FF 2')).to.deep.equal({ status: 0, stdout: '101\n', stderr: 'steps: 4\n' });
    expect(folder.run(['--io', 'text'], '!!').stdout).to.equal('B');
    folder.write('numbers', '3 4');
    expect(folder.run(['--input', 'numbers'], '1 1').stdout).to.equal('07\n');
  });

  it('gives the same on every engine, and without WebAssembly', () => {
    folder.build(FIB);
    const expected = { status: 0, stdout: '20\n', stderr: 'steps: 1425469\n' };
    for (const engine of ['fast', 'reference', 'portable']) {
      expect(folder.run(['--stats', '--engine', engine], '18')).to.deep.equal(expected);
    }
    expect(folder.node(['--no-expose-wasm', H5RUN, 'prog.h5bin', '--stats'], '18')).to.deep.equal(expected);
  });

  it("decodes the debug file's tables only when it has something to say from them", () => {
    folder.build(SUM);
    folder.write('prog.h5dbg', encodeDebugFile({ ...assembled(SUM).debug, files: [] }));
    expect(folder.run([], '1 2')).to.deep.equal({ status: 0, stdout: '03\n', stderr: '' });
    expect(folder.run(['--max-steps', '1'], '1 2').stderr).to.include('ignoring prog.h5dbg: it is damaged');
  });

  it('counts the halt against --max-steps', () => {
    folder.build(SUM);
    expect(folder.run(['--max-steps', '4']).status).to.equal(0);
    expect(folder.run(['--max-steps', '3', '--stats'])).to.deep.equal({
      status: 3,
      stdout: '00\n',
      stderr: 'prog.h5asm:4:1: error: step limit: the program was stopped after 3 steps\nhalt\n^\nsteps: 3\n',
    });
  });

  it('loads the drive beside the image, or another', () => {
    folder.build('set FFFC 4001');
    folder.write('prog.h5drive', Uint8Array.of(0, 0, 0x34, 0x12));
    folder.write('other', Uint8Array.of(0, 0, 5, 0));
    expect(folder.run().stdout).to.equal('1234\n');
    expect(folder.run(['--drive', 'other']).stdout).to.equal('05\n');
    expect(folder.run(['--drive', 'missing'])).to.include({ status: 1, stdout: '' });
  });

  it('names a trap and a fault without a debug file', () => {
    folder.write('prog.h5bin', unchecked('set FFFC =1; set 0 =FFF0; set 1 =302; set *0 1'));
    expect(folder.run()).to.deep.equal({
      status: 3,
      stdout: '01\n',
      stderr:
        'h5run: error: arity trap: the wrong number of arguments (detail 03)\n' +
        '  note: the instruction at 0003 is set *0 1\n',
    });
    folder.write('prog.h5bin', unchecked('set 4000 =1'));
    expect(folder.run().stderr).to.include(
      'error: fault: write to the read-only cell 4000\n  fix: if the image is for the Gear',
    );
  });

  it("walks the machine's own stack in assembly", () => {
    folder.build(FIB);
    expect(folder.run([], 'FFFF').stderr.split('\n')).to.deep.equal([
      'prog.h5asm:14:9: error: fault: write to the unmapped cell D000',
      '        call =0 =C000',
      '        ^',
      '  #0  recur at prog.h5asm:14:9',
      '      ... the frame above repeats 4094 more times',
      '  #4095 main at prog.h5asm:24:9',
      '',
    ]);
  });

  it('refuses bad input and wrong usage', () => {
    folder.build(SUM);
    const { status, stderr } = folder.run([], '1\n ten');
    expect([status, stderr.split('\n')[0]]).to.deep.equal([
      1,
      "<stdin>:2:2: error: the input 'ten' is not a hexadecimal number from 0 to FFFF",
    ]);
    for (const options of [['--frames', '1'], ['--max-steps', '1F'], ['--scale', '0'], ['second.h5bin']]) {
      expect(folder.run(options), options.join(' ')).to.include({ status: 2, stdout: '' });
    }
    rmSync(folder.path('prog.h5bin'));
    expect(folder.run().status).to.equal(1);
  });

  it('traces instructions with what they wrote', () => {
    folder.build(SUM);
    expect(folder.run(['--trace'], 'FFFF 1').stderr.split('\n')).to.deep.equal([
      '0000  set 0 FFFD                   [0000]=FFFF',
      '0001  add 0 FFFD                   [0000]=0000 ZF=0 CF=1',
      '0002  set FFFC 0',
      '0003  halt',
      '',
    ]);
  });

  it('profiles exactly, on either engine', () => {
    folder.build(FIB);
    const { stderr } = folder.run(['--profile'], '18');
    // The 24th Fibonacci number takes 150,049 calls, of which 75,024 recur.
    expect(stderr).to.match(/^ 825264 +57\.9% +1425\d{3} +100\.0% {2}recur$/m);
    expect(stderr).to.match(/^1425469 +100\.0% +1425469 +100\.0% {2}all$/m);
    expect(stderr).to.match(/^ 150049 +10\.5% {2}prog.h5asm:5 {2}cmp n =2$/m);
    expect(folder.run(['--profile', '--engine', 'reference'], '18').stderr).to.equal(stderr);
  });

  it('shows output before it waits for input, and never waits unasked', async () => {
    folder.build('set FFFC =1\nset FFFC FFFD\nhalt');
    const run = folder.start();
    await until(() => run.stdout === '01\n');
    run.child.stdin.write('7\n');
    await until(() => run.ending !== undefined);
    expect(run).to.include({ stdout: '01\n07\n', ending: 0 });
  });

  for (const [state, rest] of Object.entries({ running: 'spin: jmp spin', waiting: 'set 0 FFFD' })) {
    it(`dies of Ctrl-C while ${state}, after printing what was asked for`, async () => {
      folder.build(`set FFFC =1\n${rest}`);
      for (const options of [[], ['--stats']]) {
        const run = folder.start(options);
        await until(() => run.stdout === '01\n');
        run.child.kill('SIGINT');
        await until(() => run.ending !== undefined);
        expect(run.ending).to.equal('SIGINT');
        expect(run.stderr).to.match(options.length > 0 ? /^steps: \d+\n$/ : /^$/);
      }
    });
  }

  it('ends quietly when nobody reads its output or its trace', async () => {
    folder.build('again: set FFFC =1\njmp again');
    for (const [stream, options] of Object.entries({ stdout: [], stderr: ['--trace'] })) {
      const run = folder.start(options);
      await until(() => run[stream] !== '');
      run.child[stream].destroy();
      await until(() => run.ending !== undefined);
      expect(run.ending).to.equal(0);
      expect(run.stderr).to.not.include('error');
    }
  });
});
