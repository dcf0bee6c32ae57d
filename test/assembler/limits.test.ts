import { expect } from 'chai';
import { excesses } from '../../tools/fuzz/assembly-limits.js';
import { cells, lines, tryBuild } from './support.js';

describe("the assembler's limits", () => {
  for (const [name, [files, words]] of Object.entries(excesses)) {
    it(`stop ${name}`, () => {
      const { program, diagnostics } = tryBuild(files());
      expect(program).to.equal(undefined);
      expect(diagnostics[0].message).to.contain(words);
    });
  }

  it('allow the deepest nesting that they state', () => {
    expect(cells(`.word ${'(1+'.repeat(256)}0${')'.repeat(256)}`)).to.deep.equal([256]);
    expect(cells(`.word ${'n+'.repeat(1000)}n\n.equ n, 1`)).to.deep.equal([1001]);
    expect(cells(`${'.rept 1\n'.repeat(256)}.word 1\n${'.endr\n'.repeat(256)}`)).to.deep.equal([1]);
  });

  it('allow a table that fills the drive', () => {
    const table = cells(
      lines(
        '.set index, 0',
        '.rept 8000',
        '    .word (index * index / 4) & FFFF',
        '    .set index, index + 1',
        '.endr',
      ),
    );
    expect(table).to.have.length(0x8000);
    expect(table[0x7fff]).to.equal(Math.floor(0x7fff ** 2 / 4) & 0xffff);
    expect(cells(`.word ${'-1, '.repeat(0x7fff)}-1`)).to.have.length(0x8000);
  });
});
