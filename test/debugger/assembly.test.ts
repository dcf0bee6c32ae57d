import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { assembled } from '../emulator/support.js';
import { useFolder } from '../run/support.js';
import { debuggerOn } from './support.js';

const FIB = readFileSync('bench/twins/fib.h5asm', 'utf8');
const MACROS = `.macro twice cell
  add \\cell =1
  add \\cell =1
.endm
start: set 0 =5
  twice 0
  twice 1
  halt
`;

describe('the debugger, on assembly', () => {
  const fib = () => debuggerOn(assembled(FIB), { input: '5' });

  it('stops at a label, a line and an address', async () => {
    const gdb = fib();
    expect(await gdb('break recur')).to.deep.equal(['Breakpoint 1 at prog.h5asm:11']);
    expect(await gdb('b prog.h5asm:1')).to.deep.equal(['Breakpoint 2 at prog.h5asm:4']);
    expect(await gdb('tbreak *main+4')).to.deep.equal(['Temporary breakpoint 3 at prog.h5asm:26']);
    expect(await gdb('run')).to.deep.equal(['Breakpoint 2, at prog.h5asm:4:9', '4 func =0 =C000']);
    expect(await gdb('c', 'c', 'c', 'bt')).to.deep.equal([
      '#0 recur at prog.h5asm:11:9',
      '#1 recur at prog.h5asm:14:9',
      '#2 recur at prog.h5asm:14:9',
      '#3 main at prog.h5asm:24:9',
    ]);
    expect(await gdb('delete 1', 'c', 'info b')).to.deep.equal(['2 breakpoint at prog.h5asm:4, hit 1 time']);
    expect(await gdb('c')).to.deep.equal(['output 05', 'The program halted after 146 steps.']);
    expect((await gdb('next'))[0]).to.include('error: the program is not running');
    expect(await gdb('run', 'p $steps')).to.deep.equal(['$steps = 0']);
  });

  it('passes over, enters and finishes recursive calls', async () => {
    const gdb = fib();
    await gdb('tbreak 14', 'run');
    expect(await gdb('next', 'p r')).to.deep.equal(['r = 0003']);
    expect(await gdb('next 3', 'step')).to.deep.equal(['at prog.h5asm:5:9', '5 cmp n =2']);
    expect(await gdb('finish')).to.deep.equal(['recur at prog.h5asm:19:9', '19 add r *sp']);
    expect(await gdb('stepi')).to.deep.equal(['20 sub sp =1', '=> 0010 <recur+9>: sub 2 =1']);
    expect(await gdb('finish', 'finish')).to.deep.equal(['error: the outermost frame has no caller']);
  });

  it('takes a macro as one line or enters it', async () => {
    const gdb = debuggerOn(assembled(MACROS));
    expect(await gdb('break 7')).to.deep.equal(['Breakpoint 1 at prog.h5asm:7']);
    expect(await gdb('break 3')).to.deep.equal(['Breakpoint 2 at prog.h5asm:3 (2 places)']);
    expect(await gdb('delete', 'start', 'next')).to.deep.equal(['6 twice 0']);
    expect(await gdb('next')).to.deep.equal(['7 twice 1']);
    expect(await gdb('step', 'bt')).to.deep.equal([
      '#0 twice at prog.h5asm:3:3 (inlined)',
      '#1 start at prog.h5asm:7:3',
    ]);
    expect(await gdb('finish')).to.deep.equal(['8 halt']);
  });

  it('watches and shows cells', async () => {
    const gdb = fib();
    expect(await gdb('watch *101', 'run')).to.deep.equal([
      'Watchpoint 1: *101',
      'Old value = 0000',
      'New value = 0005',
      'recur at prog.h5asm:13:9',
      '13 sub n =1',
    ]);
    expect(await gdb('x/2 C000')).to.deep.equal(['C000: C001 0015']);
    expect(await gdb('x/3d CFFF')).to.deep.equal(['CFFF: 0 ---- ----']);
    expect(await gdb('x *sp')).to.deep.equal(['0101: 0005']);
    expect(await gdb('x/2i $pc')).to.deep.equal(['=> 0009 <recur+2>: sub 0 =1', '000A <recur+3>: call =0 =C000']);
    expect(await gdb('p/t n')).to.deep.equal(['n = 0000000000000101']);
    expect(await gdb('info registers')).to.deep.equal(['$pc = 0009', '$zf = 0001', '$cf = 0000', '$steps = 10']);
  });

  it('lists source and code', async () => {
    const gdb = fib();
    const numbers = async (command) => (await gdb(command)).map((line) => parseInt(line));
    expect(await numbers('list recur')).to.deep.equal([6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
    expect((await numbers('list'))[0]).to.equal(16);
    expect(await gdb('list 26,99')).to.deep.equal(['26 set FFFC r', '27 halt']);
    expect(await gdb('disassemble main'))
      .to.have.length(6)
      .and.include('0017 <main+5>: halt');
    expect(await gdb('disassemble 3,+2')).to.deep.equal(['0003: jz recur', '0004: set 1 0']);
  });

  it('works without a debug file', async () => {
    const gdb = debuggerOn({ ...assembled(FIB), debug: undefined }, { input: '5' });
    expect(await gdb('b *7', 'run', 'step', 'bt')).to.deep.equal(['#0 at 0008', '#1 at 0014']);
    expect(await gdb('break 3')).to.deep.equal(['error: the image has no source lines (give an address, as in *1F)']);
  });

  const mistakes = {
    brake: "there is no command 'brake' (see 'help')",
    contnue: "there is no command 'contnue' (did you mean continue?)",
    st: "'st' may be start or step or stepi",
    'break recru': "there is no procedure or label 'recru' (did you mean recur?)",
    'break constructor': "there is no procedure or label 'constructor'",
    'break 99': 'prog.h5asm has no code from line 99 on',
    'break other.h5asm:1': "no code comes from a file 'other.h5asm'",
    'break *4000': '4000 is beyond the end of the code space',
    'x 10000': "'10000' is neither a symbol nor a hexadecimal address up to FFFF",
    'x/2q 0': "there is no format 'q' (choose from x, d, t, c, v)",
    'step -1': "expected a decimal number, not '-1'",
    'delete 4': "there is no breakpoint 4 (see 'info breakpoints')",
    'frame 2': 'there is no frame 2: the last is 0',
    backtrace: "the program is not running (start it with 'run' or 'start')",
  };
  for (const [command, message] of Object.entries(mistakes)) {
    it(`explains what is wrong with '${command}'`, async () => {
      expect(await fib()(command)).to.deep.equal([`error: ${message}`]);
    });
  }
});

describe('h5run --debug', function () {
  this.timeout(120000);
  const folder = useFolder();

  it('shares standard input with the program, and goes on after a mistake', () => {
    folder.build(FIB);
    expect(folder.run(['--debug', '--stats'], 'b 26\r\nwhat\nrun\n6\np r')).to.deep.equal({
      status: 0,
      stdout:
        'Breakpoint 1 at prog.h5asm:26\nBreakpoint 1, main at prog.h5asm:26:9\n26\t        set FFFC r\nr = 0008\n',
      stderr: "h5run: error: there is no command 'what'\n  fix: see 'help'\nsteps: 239\n",
    });
  });

  it('runs a script as far as its first mistake', () => {
    folder.build(FIB);
    folder.write('commands', '# Twice.\nrun\nrun\n\n  p nothing\nrun\n');
    folder.write('numbers', '3');
    const { status, stdout, stderr } = folder.run(['-x', 'commands', '--input', 'numbers']);
    expect([status, stdout]).to.deep.equal([1, '02\nThe program halted after 51 steps.\n'.repeat(2)]);
    expect(stderr).to.match(/^commands:5:3: error: there is no variable 'nothing' here\n/);
  });
});
