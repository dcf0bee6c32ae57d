import { expect } from 'chai';
import { formatFlat, formatListing, formatMap } from '../../src/pipeline/assembly.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { build, flat, lines, symbolsOf, tryBuild } from '../assembler/support.js';

/** A program that keeps each section, written as `NAME, KIND…: SIZE`, and the addresses that they get. */
function placed(sections, { before = '', ...options } = {}) {
  const text = sections.map((each) => {
    const [, name, attributes, size] = /^(\w+)(.*): (\w+)$/.exec(each);
    return lines(
      `.section ${name}${attributes}, keep`,
      `${name}: .space ${size}`,
      /rest/.test(each) ? `${name}_end:` : '',
    );
  });
  return symbolsOf(build(lines(before, ...text), options));
}

describe('the linker', () => {
  const library = lines(
    '.export one, two, SIZE',
    '.equ SIZE, 7',
    '.section first, code',
    'one: halt',
    '.section second, code',
    'two: halt',
  );

  it('resolves imports, and drops what nothing refers to', () => {
    const files = { 'main.h5asm': '.import two, SIZE\nset 0 =SIZE*2\njmp two', 'lib.h5asm': library };
    expect(flat(files)).to.equal('set 0 =E; jmp 2; halt');
    expect([...build(files).exports]).to.deep.equal([
      ['SIZE', 7],
      ['two', 2],
    ]);
  });

  it('places or refuses an empty section as it does one with a cell', () => {
    const outcome = (attributes, contents, before) => {
      const { program, diagnostics } = tryBuild(
        `set _OU =r\nhalt\n${before}\n.section t, ${attributes}\nr: ${contents}`,
      );
      return program ? symbolsOf(program).r : diagnostics.map(({ id }) => id).join();
    };
    for (const [attributes, expected, before = ''] of [
      ['drive, align=D000', 'drive-overflow'],
      ['drive, align=C000', 'drive-overflow'],
      ['drive, align=3000', 0x6000],
      ['drive, at=C000', 'bad-placement'],
      ['drive, at=BFFF', 0xbfff],
      ['drive', 'drive-overflow', '.reserve 4000, BFFF'],
      ['ram, at=4000', 'bad-placement'],
      ['ram, align=4000', 0xc000, '.reserve 0, 0'],
      ['ram, align=10', 0x20, '.reserve 0, 0\n.reserve 10, 1F'],
      ['code, align=4000', 'code-overflow'],
    ]) {
      const one = attributes.startsWith('code') ? 'halt' : '.space 1';
      const outcomes = ['', one].map((contents) => outcome(attributes, contents, before));
      expect(outcomes, attributes).to.deep.equal([expected, expected]);
    }
  });

  it('drops sections that refer only to each other, and asks nothing of their imports', () => {
    const source = lines(
      '.import absent',
      'halt',
      '.section x, code',
      'x: jmp y',
      '.section y, code',
      'y: jz absent',
      'jmp x',
    );
    expect(flat(source)).to.equal('halt');
  });

  it('follows references through data', () => {
    const source = lines('jmp *table', '.section x, code', 'x: halt', '.data', 'table: .word x');
    expect([...build(source).drive]).to.deep.equal([1]);
  });

  it('keeps data without a label, which only a number can reach', () => {
    expect([...build('set _OU 4000\n.data\n.word 2A').drive]).to.deep.equal([0x2a]);
    expect(build('halt\n.data\nunused: .word 2A').drive).to.be.empty;
  });

  it('keeps unexported names apart', () => {
    const files = { 'a.h5asm': '.import go\nx: jmp go', 'b.h5asm': '.export go\ngo: jmp x\nx: halt' };
    expect(flat(files)).to.equal('jmp 1; jmp 2; halt');
  });

  it('lets one header import a name for all, its definer included', () => {
    const files = {
      'a.h5asm': '#i h\njmp go',
      'b.h5asm': '#i h\ngo: jmp *x\n.export x\n.equ x, 5',
      h: '.global go\n.import x',
    };
    expect(flat(files)).to.equal('jmp 1; jmp *5');
  });

  it('puts the entry first, with its object’s data, in any order of objects', () => {
    const files = {
      'lib.h5asm': lines('.export go', 'go: jmp *theirs', '.data', 'theirs: .word 2'),
      'main.h5asm': lines('.import go', '.section main, code, entry', 'set 0 ours', 'jmp go', '.data', 'ours: .word 1'),
    };
    expect(flat(files)).to.equal('set 0 4000; jmp 2; jmp *4001');
  });

  it('starts with the first instruction, whichever section was opened first', () => {
    expect(flat(lines('.text', '.section main, code', 'jmp end', '.text', 'end: halt'))).to.equal('jmp 1; halt');
  });

  it('fills the gap before a fixed code section with halt', () => {
    expect(flat('jmp 3\n.section far, code, at=3\njmp 0')).to.equal('jmp 3; halt; halt; jmp 0');
  });

  it('places fixed sections, and then the others where they first fit', () => {
    const sections = ['p, ram: 8', 'q, ram, at=4: 2', 'r, ram: 3', 's, ram, align=100: 1', 't, ram: 1'];
    expect(placed(sections)).to.deep.equal({ p: 6, q: 4, r: 0, s: 0x100, t: 3 });
  });

  it('keeps out of reserved cells, and goes on in the second range of RAM', () => {
    const before = '.reserve 0, FFF\n.reserve 1002, 3FFF';
    expect(placed(['p, ram: 3', 'q, ram: 2', 'r, ram, at=0: 1'], { before })).to.deep.equal({
      p: 0xc000,
      q: 0x1000,
      r: 0,
    });
  });

  it('fills each space to its last address', () => {
    expect(placed(['p, ram: 4000', 'q, ram: 1000', 'r, drive: 8000'])).to.deep.equal({ p: 0, q: 0xc000, r: 0x4000 });
    expect(build('.rept 4000\nhalt\n.endr').image).to.have.length(5 * 0x4000);
  });

  it('gives the rest of RAM above the others to the section that asks for it', () => {
    const sections = ['heap, ram, rest: 1', 'p, ram: 10', 'stack, ram, at=5000: 1000'];
    expect(placed(sections, { target: 'gear', before: '.reserve 0, FFF' })).to.include({
      heap: 0x1010,
      heap_end: 0x5000,
    });
    expect(placed(sections.slice(0, 2), { before: '.reserve 3000, 30FF' })).to.include({
      heap: 0x10,
      heap_end: 0x3000,
    });
    expect(placed(sections.slice(0, 2), { before: '.reserve 8, 37FF' })).to.include({ heap: 0x3810, heap_end: 0x4000 });
  });

  it('checks assertions on addresses, unless their section is dropped', () => {
    const source = (use) => lines(use, '.data', 'table: .word 0', '.assert table < 100, "too high"');
    expect(tryBuild(source('jmp *table')).diagnostics[0].message).to.equal('assertion failed: too high');
    expect(flat(source('halt'))).to.equal('halt');
  });

  it('follows a chain of terms longer than the stack is deep', () => {
    const chain = Array.from({ length: 20000 }, (_, index) => `.equ s${index + 1}, (s${index} ^ 1) ^ 1`);
    expect(flat(lines('halt', 's0: jmp s20000', ...chain))).to.equal('halt; jmp 1');
  });

  it('takes the target from whichever object has one', () => {
    const files = { 'a.h5asm': '.target any\nset 8000 table\n.data\ntable: .word 1', 'b.h5asm': '.target gear' };
    expect(flat(files, { defaultTarget: 'h5vm' })).to.equal('set 8000 6000');
  });

  it('adds to a program that is already loaded', () => {
    const source = lines(
      '.import old',
      '.export new, text',
      'set cell text',
      'jz old',
      'set *cell =5',
      'jmp new',
      '.section x, code',
      'new: jmp old',
      '.data',
      'text: .word 9',
      '.bss',
      'cell: .space 1',
    );
    const options = {
      origin: { code: 0x100, drive: 0x4020 },
      symbols: new Map([['old', 0x10]]),
      reserved: [{ first: 0, last: 7 }],
    };
    expect(flat(source, options)).to.equal('set 8 4020; skmz =F0; set *8 4021; jmp 104; jmp 10');
    const { drive, exports, debug } = build(source, options);
    expect([...drive]).to.deep.equal([9, 5]);
    expect(Object.fromEntries(exports)).to.deep.equal({ new: 0x104, text: 0x4020 });
    expect(debug.lines[0].address).to.equal(0x100);
  });

  it('drops nothing if it is asked not to', () => {
    expect(build(library, { keepAll: true }).exports.get('two')).to.equal(1);
  });
});

describe("the linker's reports", () => {
  const program = () =>
    build(
      {
        'src/main.h5asm': lines(
          '.import show',
          '.reserve 0, FF',
          '.macro go',
          '  jmp show',
          '.endm',
          'main: set *cell =7',
          'go',
          '.bss',
          'cell: .space 2',
        ),
        'src/lib.h5asm': lines(
          '.export show',
          'show: jmp *text',
          '.section spare, code',
          'halt',
          '.data',
          'text: .ascii "ninebytes"',
        ),
      },
      { inputs: ['src/main.h5asm', 'src/lib.h5asm'] },
    );

  it('map sizes, free space and reasons', () => {
    expect(formatMap(program()).split('\n')).to.deep.equal([
      'Target h5vm. Addresses are hexadecimal, and sizes decimal.',
      '',
      'Code: 3 of 16384 instructions used, 16381 free',
      '  0000-0001      2  code (main.h5asm): the entry',
      '                      0000  main',
      '  0002-0002      1  code (lib.h5asm): code (main.h5asm) refers to show',
      '                      0002  show',
      '  0003-3FFF  16381  free',
      '',
      'RAM: 2 of 20480 cells used, 20222 free',
      '  0000-00FF    256  reserved',
      '  0100-0101      2  ram (main.h5asm): code (main.h5asm) refers to cell',
      '                      0100  cell',
      '  0102-3FFF  16126  free',
      '  C000-CFFF   4096  free',
      '',
      'Drive: 10 of 32768 cells used, 32758 free',
      '  4000-4008      9  drive (lib.h5asm): code (lib.h5asm) refers to text',
      '                      4000  text',
      '  4009-4009      1  constants that share an instruction with a pointer',
      '  400A-BFFF  32758  free',
      '',
      'Dropped, since nothing refers to them',
      '  spare (lib.h5asm): 1 instruction',
      '',
    ]);
  });

  it('list addresses, bytes and source', () => {
    expect(formatListing(program()).replace(/ {2,}/g, '  ').split('\n')).to.deep.equal([
      '; code section code (main.h5asm)',
      'main:',
      '0000  A4 01 00 40 09  set *100 4009  main.h5asm:6  main: set *cell =7',
      '0001  01 00 02 00 00  jmp 2  main.h5asm:4  jmp show  <- main.h5asm:7 go',
      '',
      '; code section code (lib.h5asm)',
      'show:',
      '0002  A1 40 00 00 00  jmp *4000  lib.h5asm:2  show: jmp *text',
      '',
      '; ram section ram (main.h5asm)',
      'cell:',
      '0100  (2 cells)  main.h5asm:9  cell: .space 2',
      '',
      '; drive section drive (lib.h5asm)',
      'text:',
      '4000  006E 0069 006E 0065 0062 0079 0074 0065  lib.h5asm:6  text: .ascii "ninebytes"',
      '4008  0073',
      '',
      '; constants that share an instruction with a pointer',
      '4009  0007',
      '',
    ]);
  });

  it('spell flat assembly as Halfive reads it', () => {
    expect(formatFlat(program().image, new Diagnostics())).to.equal('set *100 4009\njmp 2\njmp *4000\n');
    expect(formatFlat(build('frame *1 =C000').image, new Diagnostics())).to.equal('frame *1 =C000\n');
    const diagnostics = new Diagnostics();
    expect(formatFlat(build('.inst 4, 0, 0, 0').image, diagnostics)).to.equal(undefined);
    expect(diagnostics.all[0].message).to.equal('flat assembly cannot spell the instruction at 0000, .inst 4, 0, 0, 0');
  });
});
