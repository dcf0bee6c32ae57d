import { expect } from 'chai';
import { MAX_INCLUDE_DEPTH } from '../../src/frontends/eloquent/parse/includes.js';
import { parsed, problems } from './support.js';

describe('#include', () => {
  it('looks beside the includer, then on the paths in order, then among the bundled files', () => {
    const files = { 'sub/a': '(#include "b") (#include "c")', 'sub/b': '1', 'one/b': '2', 'one/c': '3', 'two/c': '4' };
    const options = { files, includePaths: ['one', 'two'] };
    expect(parsed('(#include "sub/a")', options)).to.equal('sequence(sequence(1) sequence(3))');
    expect(parsed('(#include "extras/base.h5elq")')).to.equal('sequence(define(%base FFFF))');
    expect(parsed('(#include "extras/base.h5elq")', { files: { 'extras/base.h5elq': '5' } })).to.equal('sequence(5)');
  });

  it("gives a bundled file its own neighbours, not the user's", () => {
    const options = { files: { 'base.h5elq': '5' }, includePaths: ['.'] };
    expect(parsed('(#include "extras/words.h5elq")', options)).to.contain('define(%base FFFF)');
    expect(problems('(#include "extras/words.h5elq") (widen)', options)).to.deep.equal([]);
  });

  it('adds nothing for a file of the library that is predefined', () => {
    expect(parsed('(#include "lists.h5elq")')).to.equal('sequence()');
  });

  it('takes a file once, however it is spelt, and the main file never', () => {
    const text = '(#include "a") (#include "./sub/../a")';
    const files = { 'main.h5elq': text, a: '1 (#include "a") (#include "main.h5elq")' };
    expect(parsed(text, { files })).to.equal('sequence(1 sequence() sequence()) sequence()');
  });

  it('takes a file at its first place in the text, however deep', () => {
    const text = `${'(f '.repeat(70)}(#include "a")${')'.repeat(70)} (#include "a")`;
    expect(parsed(text, { files: { a: '1' } })).to.match(/sequence\(1\)+ sequence\(\)$/);
  });

  it('takes a file once among the entries of a REPL', () => {
    const options = { files: { a: '1' }, included: new Set() };
    expect([1, 2].map(() => parsed('(#include "a")', options))).to.deep.equal(['sequence(1)', 'sequence()']);
  });

  it('defines in the scope where it stands, with no warning for what is left unused', () => {
    const files = { 'my café/日本': '(define x 1) (define y 2)' };
    expect(problems('(begin (#include "my café/日本") x)', { files })).to.deep.equal([]);
    expect(problems('(begin (#include "my café/日本"))\nx', { files })).to.deep.equal(['undefined-name 2:1']);
  });

  it('does not report the names that a missing file may have defined', () => {
    expect(problems('(#include "a") x')).to.deep.equal(['missing-file 1:11']);
  });

  it('reads the same program from a file however it was saved', () => {
    const text = '; café\n(define s\n "é€")\n(car s)\n';
    const utf16 = Buffer.from(`\uFEFF${text}`, 'utf16le');
    const variants = [
      ...[`\uFEFF${text}`, text.replaceAll('\n', '\r\n'), text.replaceAll('\n', '\r'), text.trimEnd()],
      ...['\t', '\f', '\u00A0'].map((space) => text.replaceAll(' ', space)),
      ...[utf16, utf16.subarray(2), Buffer.from(utf16).swap16(), Buffer.from(text.replace('€', '\x80'), 'latin1')],
    ];
    for (const a of variants) {
      expect(parsed('(#include "a")', { files: { a } })).to.equal('sequence(define(s [C3 A9 E2 82 AC]) call(car s))');
    }
  });

  it('names the limit of includes within each other', () => {
    const chain = (length) =>
      Object.fromEntries(Array.from({ length }, (_, at) => [at, at + 1 < length ? `(#include "${at + 1}")` : '1']));
    expect(problems('(#include "0")', { files: chain(MAX_INCLUDE_DEPTH) })).to.deep.equal([]);
    expect(problems('(#include "0")', { files: chain(MAX_INCLUDE_DEPTH + 1) })).to.deep.equal([
      `includes-too-deep ${MAX_INCLUDE_DEPTH - 1}:1:11`,
    ]);
  });
});
