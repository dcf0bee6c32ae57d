import { expect } from 'chai';
import { encodeDebugFile } from '../../src/machine/formats/debug-file.js';
import { build, lines } from './support.js';

const generated = lines(
  '.section main, code, entry',
  '        .loc 7 10 2',
  'main:   set cell =1',
  '        .note first "a\\tb\\x21" cell+1 -1',
  '        add cell =1 | .loc 7 11 3 12 | .note frame 10 main',
  '        .note gone unused',
  '        add cell =2',
  '        .loc 0',
  '        halt',
  '.section other, code',
  'unused: halt | .loc 8 1 1 | .note never',
  '.section cells, ram',
  'cell:   .space 2',
  '.file 7 "prog.h5elq"',
  '.file 8 "list.h5elq" bundled',
  '.source 7 10 "(say \\"é\\")"',
  '.scope 12 "inner" 7 10 5 3',
  '.scope 3 "outer"',
);

describe('debug directives', () => {
  it('give the files, scopes and lines, in decimal', () => {
    const { debug } = build(generated);
    expect(debug.files).to.deep.equal([
      { name: 'prog.h5elq', bundled: false, lines: new Map([[10, '(say "é")']]) },
      { name: 'list.h5elq', bundled: true, lines: new Map() },
    ]);
    expect(debug.scopes).to.deep.equal([
      { name: 'outer' },
      { name: 'inner', inlinedAt: { file: 0, line: 10, column: 5, scope: 0 } },
    ]);
    expect(debug.lines).to.deep.equal([
      { address: 0, location: { file: 0, line: 10, column: 2 } },
      { address: 1, location: { file: 0, line: 11, column: 3, scope: 1 } },
      { address: 3 },
    ]);
  });

  it('pass notes on, but not those that name what was dropped', () => {
    expect(build(generated).debug.notes).to.deep.equal([
      { address: 1, kind: 'first', operands: ['a\tb!', 1, -1] },
      { address: 1, kind: 'frame', operands: [16, 0] },
    ]);
  });

  it('keep the name and the text of the assembly out of the debug file', () => {
    const other = build({ 'other.h5asm': `; A heading\n\n${generated}` });
    expect(encodeDebugFile(other.debug)).to.deep.equal(encodeDebugFile(build(generated).debug));
  });

  it('are renumbered for the objects after the entry’s', () => {
    const files = {
      'lib.h5asm': lines('.section lib, code, keep', '.macro m', 'halt', '.endm', 'm'),
      'main.h5asm': generated,
    };
    const { debug } = build(files);
    expect(debug.files.map(({ name }) => name)).to.deep.equal(['prog.h5elq', 'list.h5elq', 'lib.h5asm']);
    expect(debug.scopes[2]).to.deep.equal({ name: 'm', inlinedAt: { file: 2, line: 5, column: 1 } });
    expect(debug.lines.slice(3)).to.deep.equal([
      { address: 4, location: { file: 2, line: 3, column: 1, scope: 2 } },
      { address: 5 },
    ]);
    expect(debug.files[2].lines.get(3)).to.equal('halt');
  });

  it('record the target and the I/O mode', () => {
    expect(build('.target gear\n.io text').debug).to.include({ target: 'gear', io: 'text' });
    expect(build('halt').debug).to.include({ target: 'h5vm', io: 'hex' });
  });
});
