import { expect } from 'chai';
import { assembleAndLink } from '../../src/pipeline/assembly.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { SourceFile } from '../../src/source/source-file.js';
import { assembled } from '../emulator/support.js';
import { compiled, debuggerOn } from './support.js';

/** The first line of each stop, until the program ends. */
async function stopsAt(gdb, place) {
  const stops = [];
  await gdb('delete', `break ${place}`);
  for (let lines = await gdb('run'); !/halted/.test(lines.at(-1)); lines = await gdb('continue'))
    stops.push(lines.find((line) => line.startsWith('Breakpoint')).replace(/^Breakpoint \d+, /, ''));
  return stops;
}

describe('a place in a file', () => {
  const sources = {
    'a/u.h5asm': '.import other\nmain: set 0 =1\njmp other',
    'b/u.h5asm': '.export other\nother: set 0 =2\nset 1 =2\nhalt',
  };
  const files = Object.entries(sources).map(([name, text]) => new SourceFile(name, text));
  const start = (onDisk) => debuggerOn(assembleAndLink(files, {}, new Diagnostics()), { sources: onDisk });
  const [A, B] = ['main at a/u.h5asm:2:7', 'other at b/u.h5asm:2:8'];

  const places = {
    'a/u.h5asm:2': [A],
    './b/u.h5asm:2': [B],
    'a/../b/u.h5asm:2': [B],
    '"b/u.h5asm":2': [B],
    'b/u.h5asm:2:8': [B],
    'b/u.h5asm:other': [B],
    'u.h5asm:2': [A, B],
    'u.h5asm:4': ['other at b/u.h5asm:4:1'],
    2: [A],
  };
  for (const [place, stops] of Object.entries(places)) {
    it(`may be ${place}`, async () => expect(await stopsAt(start(sources), place)).to.deep.equal(stops));
  }

  it('is reported and listed in each file that it fits', async () => {
    const gdb = start(sources);
    expect(await gdb('break u.h5asm:2')).to.deep.equal(['Breakpoint 1 at a/u.h5asm:2 and b/u.h5asm:2 (2 places)']);
    expect(await gdb('list u.h5asm:1,1')).to.deep.equal([
      'a/u.h5asm:',
      '1 .import other',
      'b/u.h5asm:',
      '1 .export other',
    ]);
    expect(await gdb('break a/u.h5asm:other')).to.deep.equal(["error: a/u.h5asm has no procedure or label 'other'"]);
    expect((await gdb('break c/u.h5asm:2'))[0]).to.include("no code comes from a file 'c/u.h5asm'");
  });

  it('is told from its namesake after an edit, and when the sources are gone', async () => {
    const edited = { ...sources, 'b/u.h5asm': `; New.\n${sources['b/u.h5asm']}` };
    expect(await stopsAt(start(edited), 'b/u.h5asm:2')).to.deep.equal([B]);
    expect(await stopsAt(start({}), 'u.h5asm:2')).to.deep.equal(['main at u.h5asm:2:7', 'other at u.h5asm<2>:2:8']);
    expect(await stopsAt(start({}), 'u.h5asm<2>:2')).to.have.length(1);
  });
});

describe('a breakpoint in assembly', () => {
  const OUT = '.macro out v\nset _OU =\\v\n.endm\n';
  const TWO = '.macro two\nadd 0 =1\nadd 1 =1\n.endm\n';
  const cases = [
    ['each use of a macro', `${OUT}out 1\nout 2\nhalt`, 2, 2],
    ['each round of .rept', '.rept 3\nadd 0 =1\n.endr\nhalt', 2, 3],
    ['each round of .irp', '.irp v, 1, 2\nadd 0 =\\v\n.endr\nhalt', 2, 2],
    ['each round, and not each statement', '.rept 2\nadd 0 =1 __ add 1 =1\n.endr\nhalt', 2, 2],
    ['each round, and not each line of its macro', `${TWO}.rept 2\ntwo\n.endr\nhalt`, 6, 2],
    ['a macro that repeats, once', '.macro m\n.rept 2\nadd 0 =1\n.endr\n.endm\nm\nhalt', 6, 1],
  ];
  for (const [title, text, line, count] of cases) {
    it(`stops at ${title}`, async () => {
      const stops = await stopsAt(debuggerOn(assembled(text)), line);
      expect(stops.map((stop) => stop.split(':')[1])).to.deep.equal(Array(count).fill(String(line)));
    });
  }

  it('is at the use of a macro, by line, by label and at the start', async () => {
    const gdb = debuggerOn(assembled(`${OUT}first: out 1\nout 2\nhalt`));
    expect(await stopsAt(gdb, 'first')).to.deep.equal(['first at prog.h5asm:4:8']);
    expect((await gdb('delete', 'start'))[1]).to.equal('4 first: out 1');
    expect(await gdb('break 5', 'continue', 'info breakpoints')).to.deep.equal([
      '3 breakpoint at prog.h5asm:5, hit 1 time',
    ]);
    expect(await gdb('next')).to.deep.equal(['output 02', '6 halt']);
  });
});

describe('a breakpoint in compiled code', function () {
  this.timeout(120000);
  const PROGRAM = `(define unused (lambda (x)
  (define inner (lambda % x))
  (inner)))
(define show (lambda (x)
  (poke (FF . FC) x)))
(show (peek (0 . 1)))
(show 2)`;

  it('is at the line that calls an inlined procedure', async () => {
    const gdb = debuggerOn(compiled(PROGRAM, 2));
    expect(await gdb('break 7')).to.deep.equal(['Breakpoint 1 at p.h5elq:7']);
    expect(await stopsAt(gdb, 7)).to.deep.equal(['top level at p.h5elq:7:1']);
    for (const place of [5, 'show'])
      expect(await stopsAt(gdb, place)).to.deep.equal(Array(2).fill('show at p.h5elq:5:3 (inlined)'));
  });

  it('stops once in a procedure that checks its arguments', async () => {
    const gdb = debuggerOn(compiled("(map\n(lambda (x) (add x 1))\n'(1))", 0));
    expect((await stopsAt(gdb, 2)).filter((stop) => stop.startsWith('lambda'))).to.have.length(1);
  });

  for (const level of [0, 2]) {
    it(`is refused in an unused procedure, at -O${level}`, async () => {
      const gdb = debuggerOn(compiled(PROGRAM, level));
      for (const place of ['unused', 'p.h5elq:unused', 1, 3])
        expect((await gdb(`break ${place}`))[0]).to.match(
          /^error: the procedure 'unused' at p.h5elq:1 is unused.* no code/,
        );
      expect((await gdb('break inner'))[0]).to.include("'inner' at p.h5elq:2 is unused");
      expect((await gdb('break 4'))[0]).to.match(/^Breakpoint 1 at p.h5elq:5/);
      expect(await gdb('list unused,1')).to.deep.equal(['1 (define unused (lambda (x)']);
    });
  }

  it('is refused in an unused function of fLisp, and in HLisp', async () => {
    const gdb = debuggerOn(compiled('(fn (idle a)\n  (+ a 1))\n(var x 1)', 0, undefined, { name: 'p.fl' }));
    for (const place of ['idle', 2])
      expect(await gdb(`break ${place}`)).to.deep.equal([
        "error: the procedure 'idle' at p.fl:1 is unused, and has no code",
      ]);
    const evaluated = debuggerOn(compiled('(defun f (x) x)', 2, undefined, { name: 'p.hl' }));
    for (const command of ['break f', 'break 1', 'list', 'print x'])
      expect((await evaluated(command))[0]).to.include('the debugger sees only its evaluator');
  });
});
