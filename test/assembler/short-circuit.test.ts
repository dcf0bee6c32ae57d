import { expect } from 'chai';
import { readDefines } from '../../src/pipeline/assembly.js';
import { cells, flat, lines, tryBuild } from './support.js';

const idsOf = (files) => tryBuild(files).diagnostics.map(({ id }) => id);

describe('&& and ||', () => {
  const guarded = {
    'N != 0 && 100 / N > 4': 0,
    'N == 0 || 100 % N': 1,
    'N && 1 << -1': 0,
    'N && (1 / 0 || 1 / 0)': 0,
    '!N && (N && 1 / N)': 0,
    'N && 1 / N || 7': 1,
    '!N && 6 / 2': 1,
    'N || 0': 0,
  };
  const using = (text) => `.word (${text})\n.equ X, (${text})\n.word X\n.assert (${text}) == X`;

  for (const [text, value] of Object.entries(guarded)) {
    it(`make ${value} of ${text}, whenever N becomes known`, () => {
      expect(cells(lines('.equ N, 0', using(text), `.if ${text}`, '.word 9', '.endif'))).to.deep.equal(
        value ? [1, 1, 9] : [0, 0],
      );
      expect(cells(lines(using(text), '.equ N, 0'))).to.deep.equal([value, value]);
      const library = { 'lib.h5asm': '.export N\n.equ N, 0' };
      expect(cells(lines('.import N', using(text)), {}, library)).to.deep.equal([value, value]);
      expect(readDefines(['N=0', `X=${text}`]).get('X')).to.equal(value);
    });
  }

  it('guard a count, an attribute and an operand', () => {
    expect(cells('.rept 1 || 1 / 0\n.space (1 || 1 / 0), 5\n.endr')).to.deep.equal([5]);
    expect(flat('.section s, code, align=(1 || 1 / 0)\nstart: set 0 =(start && 1 / start)')).to.equal('set 0 =0');
  });

  it('ask for no name on the side that is skipped', () => {
    expect(flat('.equ X, N && later + X\n.equ N, 0\n.if X || 0 && absent\n.endif\nset 0 =X\nlater:')).to.equal(
      'set 0 =0',
    );
    const files = {
      'main.h5asm': '.import N, Y\n.export X\n.equ X, N && Y\nset X =Y',
      'lib.h5asm': '.import X\n.export N, Y\n.equ N, 0\n.equ Y, X + 2',
    };
    expect(flat(files)).to.equal('set 0 =2');
  });

  it('report a mistake on a right side that counts', () => {
    const sources = ['set 0 =(1 && 1 / 0)', 'set 0 =(N || 1 / 0)\n.equ N, 0', 'start: set 0 =(start || 1 / 0)'];
    for (const source of sources) expect(idsOf(source), source).to.deep.equal(['bad-arithmetic']);
    expect(idsOf('set 0 =(1 && absent)')).to.deep.equal(['undefined-symbol']);
  });
});
