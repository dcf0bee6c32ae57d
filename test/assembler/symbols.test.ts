import { expect } from 'chai';
import { readDefines } from '../../src/pipeline/assembly.js';
import { build, cells, flat, lines, symbolsOf } from './support.js';

describe('expressions', () => {
  const values = {
    '10': 16,
    '0x1f': 31,
    $1F: 31,
    '#10': 10,
    '%101': 5,
    '0b1': 0xb1,
    "'A'": 65,
    "';'": 59,
    "'\\n'": 10,
    "'\\''": 39,
    "'\\xE9'": 0xe9,
    '2+3*4': 14,
    '(2+3)*4': 20,
    '9-3-2': 4,
    '1<<2+1': 8,
    '1|2^3&4': 3,
    '17%5': 3,
    '(17 % 10)': 7,
    '-7/2': 0xfffd,
    '-8>>1': 0xfffc,
    '1<<20': 0,
    '~0': 0xffff,
    '!5': 0,
    '--5': 5,
    '-2*-3': 6,
    '1<2==1': 1,
    '3>2>1': 0,
    '(2 <= 1 || 1 != 0 && 3 >= 3)': 1,
    '12345678>>10': 0x1234,
    '2 + 3': 5,
  };
  for (const [text, value] of Object.entries(values)) {
    it(`gives ${value} for ${text}`, () => expect(cells(`.word ${text}`)).to.deep.equal([value]));
  }

  it('ends an operand at white space', () => {
    expect(cells('.word 1 -1 2, 3')).to.deep.equal([1, 0xffff, 2, 3]);
    expect(flat('.equ size, 4\n.equ table, 10\nset table+1 =(size * 2)\nset 2*2 *2')).to.equal('set 11 =8; set 4 *2');
  });

  it('leaves to the linker what depends on addresses', () => {
    const source = lines(
      'set 0 =one*2+two',
      'set 0 =(two >> 8)',
      'set 0 =two-one',
      '.bss',
      '.space 3',
      'one: .space 1',
      '.data',
      'two: .word 0',
    );
    expect(flat(source)).to.equal('set 0 =4006; set 0 =40; set 0 =3FFD');
  });

  it('knows the distance between two labels of a section at once', () => {
    expect(
      cells(lines('text: .ascii "abc"', '.equ length, .-text', '.rept length', '.word length', '.endr')),
    ).to.deep.equal([97, 98, 99, 3, 3, 3]);
  });
});

describe('symbols', () => {
  it('may be used before they are defined', () => {
    const source = lines('set x =y', '.equ y, x+later', '.equ x, cell+1', 'later: halt', '.bss', 'cell: .space 2');
    expect(flat(source)).to.equal('set 1 =2; halt');
  });

  it('may be chained deeper than the stack', () => {
    const chain = Array.from({ length: 20000 }, (_, index) => `.equ s${index}, s${index + 1}+1`);
    expect(flat(lines('set 0 =s0', ...chain, '.equ s20000, 0'))).to.equal('set 0 =4E20');
  });

  it('may double each other without the object doing so', () => {
    const chain = Array.from({ length: 100 }, (_, index) => `.equ s${index + 1}, s${index}|s${index}`);
    expect(flat(lines('halt', 's0: set 0 =s100', ...chain))).to.equal('halt; set 0 =1');
  });

  it('are local to the label before them if they start with a dot', () => {
    const source = lines('one: jmp .end', '.end: jmp two.end', 'two: jmp .end', '.end: jmp one.end');
    expect(flat(source)).to.equal('jmp 1; jmp 3; jmp 3; jmp 1');
    expect(symbolsOf(build(source))).to.deep.equal({ one: 0, 'one.end': 1, two: 2, 'two.end': 3 });
  });

  it('do not confuse a local label with a global name that is spelt as its full name', () => {
    expect(flat(lines('.equ main.x, 7', 'main: set main.x =.x', '.x: halt'))).to.equal('set 7 =1; halt');
  });

  it('may be named like directives, instructions and JavaScript’s properties', () => {
    const names = ['.else', '.endm', '.loc', '.1', 'set', 'halt', 'constructor', 'valueOf', '__proto__', 'a$b.c'];
    for (const name of names) expect(flat(`jmp ${name}\n${name}: halt`), name).to.equal('jmp 1; halt');
  });

  it('include the registers, which a source may define for itself', () => {
    expect(flat('set _OU _IN\nset _ZF _CF\nset 0 =_ERR')).to.equal('set FFFC FFFD; set FFFF FFFE; set 0 =FFF0');
    expect(flat('set _OU 0\n.equ _OU, 5')).to.equal('set 5 0');
  });

  it('change with .set, and a use above the first definition gets that one', () => {
    expect(
      cells(lines('.word n', '.set n, 1', '.word n', '.set n, 5', '.word n', '.equ n, n+1', '.word n')),
    ).to.deep.equal([1, 1, 5, 6]);
  });

  it('may be given the same value twice', () => {
    expect(cells('.equ n, 2\n.equ n, 1+1\n.word n')).to.deep.equal([2]);
  });

  it('come from -D, in hexadecimal', () => {
    const defines = readDefines(['SIZE=10', 'DEBUG', 'TWICE=SIZE * 2', 'TEN=#10', 'DEBUG=-2']);
    expect(cells('.word SIZE, TWICE, TEN, DEBUG', { defines })).to.deep.equal([16, 32, 10, 0xfffe]);
    expect(readDefines(['ON']).get('ON')).to.equal(1);
    expect(readDefines(['X=nope'])).to.equal('-D X=nope: nope is not defined');
    expect(readDefines(['FACE=1'])).to.contain('only hexadecimal digits');
    expect(readDefines(['X=1\nhalt'])).to.contain('-D takes NAME or NAME=VALUE');
  });
});

describe('data', () => {
  it('takes a cell for each value and for each byte of a string', () => {
    expect(cells('.word 1234, "hi", -1\n.byte -1, 2')).to.deep.equal([0x1234, 104, 105, 0xffff, 0xff, 2]);
    expect(cells('.ascii "é\\xE9;\\"\\\\\\t\\0"')).to.deep.equal([0xc3, 0xa9, 0xe9, 59, 34, 92, 9, 0]);
    expect(cells('.asciz "a", ""\n.string "b"')).to.deep.equal([97, 0, 0, 98, 0]);
    expect(cells('.space 2\n.space 1, 7\n.zero 1')).to.deep.equal([0, 0, 7, 0]);
  });

  it('comes from files, as bytes or as the words of a drive', () => {
    const files = { 'art/tiles.bin': new Uint8Array([1, 2, 3, 0xff]) };
    expect(cells('.incbin "art/tiles.bin"', {}, files)).to.deep.equal([1, 2, 3, 0xff]);
    expect(cells('.incbin "tiles.bin", 1, 2', { includePaths: ['art'] }, files)).to.deep.equal([2, 3]);
    expect(cells('.incwords "art/tiles.bin"', {}, files)).to.deep.equal([0x0201, 0xff03]);
  });
});
