import { expect } from 'chai';
import { build, cells, flat, lines } from './support.js';

describe('macros', () => {
  it('take arguments by position and by name, with defaults', () => {
    const macro = lines('.macro bump cell, by==1', 'add \\cell \\by', '.endm');
    const uses = ['bump 5', 'bump 5, *6', 'bump 5 =(1 + 2) ; more', 'bump by=7, cell=8', 'bump 9,'];
    expect(flat(lines(macro, ...uses))).to.equal('add 5 =1; add 5 *6; add 5 =3; add 8 7; add 9 =1');
  });

  it('take the rest of the line with :vararg, and test for blanks', () => {
    const macro = [
      '.macro each first, rest:vararg',
      '.ifnb \\first',
      '.word \\first*2',
      'each \\rest',
      '.endif',
      '.endm',
    ];
    expect(cells(lines(...macro, 'each 1, 2 3'))).to.deep.equal([2, 4, 6]);
  });

  it('take a string, to be used with or without quotation marks', () => {
    const macro = ['.macro text s', '.ascii \\s', '.ascii "<\\s>\\n"', '.endm'];
    expect(String.fromCharCode(...cells(lines(...macro, 'text "a, b;"')))).to.equal('a, b;<a, b;>\n');
  });

  for (const [label, use] of [
    ['.again:', '.again'],
    ['again:', 'again'],
    ['>again>', 'again'],
    ['again\\@:', 'again\\@'],
  ]) {
    it(`keep ${label} private to each use`, () => {
      const macro = ['.macro wait', `${label} cmp _IN =0`, `jz ${use}`, '.endm'];
      expect(flat(lines(...macro, 'wait', 'wait'))).to.equal('cmp FFFD =0; skmz =0; cmp FFFD =0; skmz =0');
    });
  }

  it('do not capture a label of the caller’s that is passed in', () => {
    const inner = ['.macro inner to', 'jmp \\to', 'jmp .done', '.done:', '.endm'];
    const outer = ['.macro outer to', 'inner \\to', 'inner .done', 'halt', '.done:', '.endm'];
    expect(flat(lines(...inner, ...outer, 'main: outer .done', 'halt', '.done:'))).to.equal(
      'jmp 6; jmp 2; jmp 5; jmp 4; halt; halt',
    );
  });

  it('leave the caller’s local labels in view', () => {
    const macro = ['.macro spin', 'loop: jmp .out', '.endm'];
    expect(flat(lines(...macro, 'main: jmp .out', 'spin', '.out: halt'))).to.equal('jmp 2; jmp 2; halt');
  });

  it('prefer their own label to an earlier one of the same name', () => {
    expect(flat(lines('.macro m', 'jmp out', 'out:', '.endm', 'out: halt', 'm', 'jmp out'))).to.equal(
      'halt; jmp 2; jmp 0',
    );
  });

  it('define public labels from their arguments', () => {
    const macro = ['.macro routine name', '\\name: halt', '\\name\\()_end: jmp \\name\\()_end', '.endm'];
    expect(flat(lines(...macro, 'jmp two_end', 'routine one', 'routine two', 'jmp one'))).to.equal(
      'jmp 4; halt; jmp 2; halt; jmp 4; jmp 1',
    );
  });

  it('show a plain label outside if they are used once', () => {
    expect(flat(lines('.macro setup', 'start: halt', '.endm', 'jmp start', 'setup'))).to.equal('jmp 1; halt');
  });

  it('may define macros, call themselves and leave early', () => {
    const maker = ['.macro maker name, n', '.macro \\name x', '.word \\n+\\x', '.endm', '.endm', 'maker plus3, 3'];
    const down = [
      '.macro down n',
      '.rept 5',
      '.if \\n == 0',
      '.exitm',
      '.endif',
      '.endr',
      'plus3 \\n',
      'down (\\n-1)',
      '.endm',
    ];
    expect(cells(lines(...maker, ...down, 'down 3', '.word 0'))).to.deep.equal([6, 5, 4, 0]);
  });

  it('may be named like a number or a property, and follow a label', () => {
    const macros = ['.macro dec x', 'sub \\x =1', '.endm', '.macro constructor valueOf', 'dec \\valueOf', '.endm'];
    expect(flat(lines(...macros, 'halt', 'top: constructor 3', 'jmp top'))).to.equal('halt; sub 3 =1; jmp 1');
  });

  it('are scopes in the debug file, inlined where they are used', () => {
    const { debug } = build(lines('.macro stop', '  halt', '.endm', 'here: stop'));
    expect(debug.scopes).to.deep.equal([{ name: 'stop', inlinedAt: { file: 0, line: 4, column: 7 } }]);
    expect(debug.lines).to.deep.equal([
      { address: 0, location: { file: 0, line: 2, column: 3, scope: 0 } },
      { address: 1 },
    ]);
  });
});

describe('conditionals', () => {
  const chain = (n) =>
    cells(lines(`.equ n, ${n}`, '.if n == 1', '.word 1', '.elseif n > 0', '.word 2', '.else', '.word 3', '.endif'));

  it('take the first arm that holds', () => expect([1, 2, 0].map(chain)).to.deep.equal([[1], [2], [3]]));

  it('do not read what they skip', () => {
    const skipped = ['what (ever "', '.if missing', '.else', '.error "no"', '.endif', '#i nowhere', 'twice:', '#d X,1'];
    expect(cells(lines('.equ X, 2', '.if 0', ...skipped, '.endif', 'twice: .word X'))).to.deep.equal([2]);
  });

  it('test whether a name is defined so far', () => {
    const test = ['.ifdef n', '.word 1', '.endif', '.ifndef n', '.word 0', '.endif'];
    expect(cells(lines(...test, '.equ n, 0', ...test, '.ifeq n', '.word 2', '.endif'))).to.deep.equal([0, 1, 2]);
  });
});

describe('repetitions', () => {
  it('count in hexadecimal, and nest', () => {
    expect(cells('.rept 10\n.rept 2\n.word 0\n.endr\n.endr')).to.have.length(32);
    expect(cells('.rept 0\n.word 0\n.endr\n.rept 7FFFFFFF\n.endr')).to.be.empty;
  });

  it('build tables with a counter', () => {
    expect(cells(lines('.set i, 0', '.rept 4', '.word i*i', '.set i, i+1', '.endr'))).to.deep.equal([0, 1, 4, 9]);
  });

  it('have labels of their own in each round, and see those of the macro around them', () => {
    const macro = ['.macro m', '.rept 2', '.again: jmp .out', 'jmp .again', '.endr', '.out:', '.endm'];
    expect(flat(lines(...macro, 'm', 'm'))).to.equal('jmp 4; jmp 0; jmp 4; jmp 2; jmp 8; jmp 4; jmp 8; jmp 6');
  });

  it('go through a list with .irp', () => {
    expect(flat(lines('.irp cell, 3, *4', 'xor \\cell \\cell', '.endr'))).to.equal('xor 3 3; xor *4 *4');
  });
});

describe('includes', () => {
  it('are looked for beside the includer, and then on the paths', () => {
    const files = {
      'main.h5asm': '.include "lib/a.inc"\n.include "c.inc"',
      'lib/a.inc': '.include "b.inc"',
      'lib/b.inc': 'jmp 1',
      'b.inc': 'jmp 2',
      '/opt/inc/b.inc': 'jmp 3',
      '/opt/inc/c.inc': 'jmp 4',
    };
    const options = { includePaths: ['/opt/inc'] };
    expect(flat(files, options)).to.equal('jmp 1; jmp 4');
    expect(build(files, options).debug.files.map(({ name }) => name)).to.deep.equal(['lib/b.inc', 'c.inc']);
  });

  it('may include each other if they have guards', () => {
    const guarded = (name, other, value) =>
      lines(`.ifndef ${name}`, `.equ ${name}, 1`, `.include "${other}"`, `jmp ${value}`, '.endif');
    const files = {
      'main.h5asm': '.include "x.inc"\n.include "y.inc"',
      'x.inc': guarded('X', 'y.inc', 1),
      'y.inc': guarded('Y', 'x.inc', 2),
    };
    expect(flat(files)).to.equal('jmp 2; jmp 1');
  });
});

describe("Halfive's preprocessor", () => {
  it('replaces names inside operands, the longest first', () => {
    const source = lines(
      '#d _ZF,FFFF',
      '#d INV_ZF,xor _ZF =1',
      '#d !A,10',
      '#d !AB,11',
      '#d @,12',
      'INV_ZF',
      'set *!A !AB',
      'add @ =!A',
    );
    expect(flat(source)).to.equal('xor FFFF =1; set *10 11; add 12 =10');
  });

  it('breaks lines at __ and @@ where they stand alone', () => {
    const source = lines('#d @,7', '#d TWO,add 0 =1 __ add 1 =1 @@ add @ =1 ; why', 'TWO @@ a__b: halt ; __ halt');
    expect(flat(source)).to.equal('add 0 =1; add 1 =1; add 7 =1; halt');
  });

  it('applies a definition to later lines, until the next one', () => {
    expect(flat(lines('.equ N, 1', 'jmp N', '#d N,2', '#d M,N', '#d N,N+N', 'jmp N', 'jmp M'))).to.equal(
      'jmp 1; jmp 4; jmp 2',
    );
  });

  it('pastes numbers together, but leaves other words and strings whole', () => {
    const source = lines('#d PAGE,C0', '#d X,5', '#d n,6', 'EXIT: and PAGE1X =n', 'jmp EXIT');
    expect(flat(source)).to.equal('and C015 =6; jmp 0');
    expect(cells(lines('#d X,5', '.word "X", \'X\', X'))).to.deep.equal([88, 88, 5]);
  });

  it('measures skips to its labels, whatever they are called', () => {
    const source = lines(
      '>TOP> add 0 =1',
      'skpz <A-1<',
      'skmz <TOP<',
      '>A-1> skmz =<TOP<',
      '>FACE>',
      'halt',
      'skmz <FACE<',
      'jmp TOP',
    );
    expect(flat(source)).to.equal('add 0 =1; skpz =1; skmz =1; skmz =2; halt; skmz =0; jmp 0');
  });

  it('includes a file by an unquoted path, whose definitions then hold', () => {
    const files = { 'main.h5asm': '#i my lib/std defs.h \nSTOP', 'my lib/std defs.h': '#d STOP,halt' };
    expect(flat(files)).to.equal('halt');
  });

  it('tells .ifdef of its names', () => {
    expect(flat(lines('#d !G,', '.ifdef !G', 'jmp 1', '.endif', '.ifndef !G', 'jmp 2', '.endif'))).to.equal('jmp 1');
  });

  it('mixes with macros', () => {
    const source = lines(
      '#d @,3',
      '#d TWICE,.rept 2 __ m @ __ .endr',
      '.macro m x',
      'l\\@: add \\x =1 __ jmp l\\@',
      '.endm',
      'TWICE',
    );
    expect(flat(source)).to.equal('add 3 =1; jmp 0; add 3 =1; jmp 2');
  });
});
