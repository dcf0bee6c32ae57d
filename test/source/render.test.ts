import { expect } from 'chai';
import { stripVTControlCharacters } from 'node:util';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { MAX_SHOWN, renderDiagnostic, renderDiagnostics } from '../../src/source/render.js';
import { SourceFile } from '../../src/source/source-file.js';
import { nearestName } from '../../src/source/suggest.js';

/** An error at the word `bad`. */
function errorIn(text) {
  const file = new SourceFile('f', text);
  const start = file.text.indexOf('bad');
  return { severity: 'error', id: 'test', message: 'wrong', place: file.span(start, start + 3) };
}

const lines = (text) => renderDiagnostic(errorIn(text)).split('\n').slice(0, -1);

describe('rendering diagnostics', () => {
  it('gives the place, the line and a caret', () => {
    expect(lines('\uFEFFone\r\n(a bad)\rthree')).to.deep.equal(['f:2:4: error: wrong', '(a bad)', '   ^~~']);
  });

  const widths = { 'a\t': [3, 8], '日本 ': [4, 5], '😀 ': [3, 3], 'e\u0301 ': [4, 2], '\u00A0\f': [3, 2] };
  for (const [before, [column, width]] of Object.entries(widths)) {
    it(`keeps the caret in place after ${JSON.stringify(before)}`, () => {
      const [heading, , marker] = lines(`${before}bad`);
      expect([heading, marker]).to.deep.equal([`f:1:${column}: error: wrong`, `${' '.repeat(width)}^~~`]);
    });
  }

  it('spells out what would steer a terminal', () => {
    const [, line, marker] = lines('\x1B[2J\u202E bad');
    expect(line).to.equal('<U+001B>[2J<U+202E> bad');
    expect(marker.indexOf('^')).to.equal(line.indexOf('bad'));
  });

  it('cuts a long line around the caret, and an endless word in a message', () => {
    const [, line, marker] = lines(`${'a '.repeat(5000)}bad${' z'.repeat(5000)}`);
    expect(line).to.match(/^\.\.\..{120}\.\.\.$/);
    expect(marker.indexOf('^')).to.equal(line.indexOf('bad'));
    expect(renderDiagnostic({ ...errorIn('bad'), message: 'a'.repeat(10_000) }).length).to.be.below(300);
  });

  it('adds nothing but colour when asked for it', () => {
    const error = { ...errorIn('bad'), fix: 'mend it', notes: [{ message: 'see' }] };
    const coloured = renderDiagnostic(error, { colour: true });
    expect(coloured).to.contain('\x1B[1;31merror:');
    expect(stripVTControlCharacters(coloured)).to.equal(renderDiagnostic(error));
  });

  it('names the command where there is no place', () => {
    const text = renderDiagnostic({ severity: 'error', id: 'test', message: 'wrong' }, { program: 'h5ld' });
    expect(text).to.equal('h5ld: error: wrong\n');
  });

  it('stops after a screenful, and lets no warning crowd out an error', () => {
    const warnings = Array.from({ length: MAX_SHOWN + 5 }, () => ({ ...errorIn('bad'), severity: 'warning' }));
    const text = renderDiagnostics([...warnings, errorIn('bad')]);
    expect(text.match(/: (warning|error):/g)).to.have.lengthOf(MAX_SHOWN);
    expect(text).to.match(/error: wrong\nbad\n\^~~\n6 more warnings not shown\n$/);
  });

  it('puts the findings of several passes in order, file by file', () => {
    const [first, second] = [new SourceFile('z', 'abc'), new SourceFile('a', 'abc')];
    const places = [first.span(2, 3), second.span(0, 1), first.span(0, 1)];
    const diagnostics = new Diagnostics();
    diagnostics.addInSourceOrder(places.map((place, id) => ({ ...errorIn('bad'), id, place })));
    expect(diagnostics.all.map(({ id }) => id)).to.deep.equal([2, 0, 1]);
    expect(diagnostics.errorCount).to.equal(3);
  });
});

describe('suggesting a name', () => {
  it('prefers swapped letters, forgives case, and offers nothing far off', () => {
    const candidates = ['cut', 'cont', 'count', 'x'];
    const suggestions = ['cuont', 'COUNT', 'y', 'banana'].map((name) => nearestName(name, candidates));
    expect(suggestions).to.deep.equal(['count', 'count', undefined, undefined]);
  });
});
