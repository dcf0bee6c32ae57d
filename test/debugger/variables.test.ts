import { expect } from 'chai';
import { assembled } from '../emulator/support.js';
import { compiled, debuggerOn } from './support.js';

const REFUSED = undefined;

/** `table` has for each expression what the formats d, x and c give. */
function checkFormats(start, table) {
  let gdb;
  before(async () => (gdb = await start()));
  for (const [name, texts] of Object.entries(table)) {
    it(`formats ${name}`, async () => {
      for (const [index, letter] of [...'dxc'].entries()) {
        const [line] = await gdb(`print/${letter} ${name}`);
        if (texts[index] === REFUSED) expect(line).to.match(/^error: the format \/. does not apply to /);
        else expect(line).to.equal(`${name} = ${texts[index]}`);
      }
    });
  }
  return (...commands) => gdb(...commands);
}

async function stopped(linked, line) {
  const gdb = debuggerOn(linked, { input: '7' });
  await gdb(`break ${line}`, 'run');
  return gdb;
}

describe('print/F, on Eloquent', function () {
  this.timeout(120000);
  const PROGRAM = `(define scalar 41) (define score (cons 0 12)) (define big '(12 . 34)) (define empty %)
(define text "é \\"\\n") (define bytes '(FF 0)) (define rows (list score "ab" %)) (define dotted '(1 2 . 3))
(define named (lambda % 1)) (define held (list 1 named)) (define closure (car (cdr held)))
(poke score 9)
(named)`;
  const gdb = checkFormats(() => stopped(compiled(PROGRAM, 0), 5), {
    scalar: ['65', '0041', "'A'"],
    score: ['18', '0012', '0012'],
    big: ['4660', '1234', '1234'],
    empty: [REFUSED, REFUSED, '""'],
    text: ['(195 169 32 34 10)', '(00C3 00A9 0020 0022 000A)', '"é \\"\\n"'],
    bytes: ['(255 0)', '(00FF 0000)', '"\\xFF\\x00"'],
    rows: ['(18 (97 98) %)', '(0012 (0061 0062) %)', '(0012 "ab" "")'],
    dotted: ['(1 2 . 3)', '(0001 0002 . 0003)', '(0001 0002 . 0003)'],
    named: [REFUSED, REFUSED, REFUSED],
    held: [REFUSED, REFUSED, REFUSED],
    closure: [REFUSED, REFUSED, REFUSED],
  });

  it('has binary and the plain value too', async () => {
    expect(await gdb('print/t score')).to.deep.equal(['score = 0000000000010010']);
    expect(await gdb('print/v score')).to.deep.equal(['score = (00 . 12)']);
    expect((await gdb('print/v $steps'))[0]).to.include('does not apply to a count');
  });

  it('examines the cell that a number names', async () => {
    expect(await gdb('x/d score')).to.deep.equal(['0012: 9']);
  });
});

describe('print/F, on fLisp', function () {
  this.timeout(120000);
  const PROGRAM = `(import console) (var:int n 65792) (var:str s "hi") (var:vec:int ints (65,-2))
(var:vec:float floats (1.5,2.0)) (var:vec:str texts ("a","b")) (fn (f) 1) (var:fn g f) (var:fn none) (*none f)
(write n) (write s) (write ints) (write floats) (write texts) (write (g)) (write (none))`;
  const gdb = checkFormats(() => stopped(compiled(PROGRAM, 0, undefined, { name: 'p.fl' }), 3), {
    n: ['65792', '00010100', '00010100'],
    s: ['(104,105)', '(0068,0069)', '"hi"'],
    ints: ['(65,-2)', '(00000041,FFFFFFFE)', "('A',FFFFFFFE)"],
    floats: ['(1.5,2.0)', REFUSED, REFUSED],
    texts: ['((97),(98))', '((0061),(0062))', '("a","b")'],
    g: [REFUSED, REFUSED, REFUSED],
  });

  it('shows a number whole, by its own name', async () => {
    expect((await gdb('info globals')).filter((row) => row.startsWith('n'))).to.deep.equal([
      'n = 65792',
      'none = <fn f>',
    ]);
  });
});

describe('variables that cannot be shown', function () {
  this.timeout(120000);
  const PROGRAM = `(define a 5) (define score (cons 0 (peek (FF . FD)))) (define count 0)
(define walk (lambda (items) (assign count (add count 1)) (if items 0 (add (walk (cdr items)) (walk (cdr items))))))
(walk (reverse (list a score)))
(poke score count)`;

  it('are explained in the library and in assembly', async () => {
    const gdb = await stopped(compiled(PROGRAM, 0), 'reverse');
    expect((await gdb('info locals'))[0]).to.match(/^Locals are not available: reverse is in the library.*'up'/);
    expect((await gdb('print items'))[0]).to.include('reverse is in the library');
    expect(await gdb('up', 'info locals')).to.deep.equal(['There are none.']);
    const assembly = await stopped(assembled('halt'), 1);
    for (const topic of ['locals', 'globals'])
      expect((await assembly(`info ${topic}`))[0]).to.include('assembly has only');
  });

  it('are all named at -O2', async () => {
    const gdb = await stopped(compiled(PROGRAM, 2), 'walk');
    const rows = await gdb('info globals');
    expect(rows.slice(0, -1)).to.have.members(['count = 00', 'a = <optimised out>', 'score = <optimised out>']);
    expect(rows.at(-1)).to.include('-O0');
    expect((await gdb('info locals'))[0]).to.match(/not available: the program is optimised.*-O0/);
    for (const command of ['print a', 'print/d score', 'watch score', 'x a'])
      expect((await gdb(command))[0]).to.match(/^error: '\w+' is optimised out/);
    expect((await gdb('print face'))[0]).to.include("there is no variable 'face'");
  });
});
