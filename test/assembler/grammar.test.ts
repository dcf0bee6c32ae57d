import { expect } from 'chai';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { Parser } from '../../grammar/assembly/parser.js';
import { createLexer } from '../../grammar/assembly/tokens.js';
import { parseByGrammar } from '../../src/assembler/parse/parse.js';
import { parsePlainLine } from '../../src/assembler/parse/plain-line.js';
import { build, casesIn } from '../compiler/support.js';

describe("assembly's grammar", () => {
  it("passes Chevrotain's validations, which the commands skip", () => {
    expect(() => createLexer({ validate: true })).not.to.throw();
    expect(() => new Parser({ validate: true })).not.to.throw();
  });

  it('agrees with the short cut on every line that takes it', () => {
    const word = fc.constantFrom(
      'add',
      '.loc',
      '.note',
      '.word',
      'x.y$',
      '1F',
      '.',
      '$A',
      '.l1',
      '%10',
      '"a; \\"|"',
      '""',
    );
    const glue = fc.constantFrom(
      ...Array(8).fill(' '),
      ', ',
      ' =',
      ' *',
      '+',
      '\t',
      ': ',
      ' | .loc ',
      ' | .note ',
      ...':;,=*|-<',
    );
    const text = fc
      .tuple(fc.array(fc.tuple(word, glue), { maxLength: 6 }), fc.option(word))
      .map((parts) => parts.flat(2).join(''));
    let taken = 0;
    const property = fc.property(text, (each) => {
      const quick = parsePlainLine(each);
      if (!quick) return;
      taken++;
      expect(quick).to.deep.equal(parseByGrammar({ text: each }).parsed);
    });
    fc.assert(property, { seed: 1, numRuns: 10000 });
    expect(taken).to.be.above(2000);
  });

  it('is not needed for a game', () => {
    const { text } = build(readFileSync('examples/snake.h5elq', 'utf8'), { target: 'gear' });
    const lines = text.replace(/\\(first|second|third|fourth|fifth)/g, '101').split('\n');
    expect(lines.filter((line) => !parsePlainLine(line))).to.deep.equal([]);
  });

  it('is not needed for what the compiler writes of an ordinary program, since it is slow to set up', () => {
    const sources = ['(write-line "Hello")', casesIn('bench').find(({ path }) => path.endsWith('sort.h5elq')).source];
    const lines = sources.flatMap((source) => build(source).text.split('\n'));
    expect(lines.filter((line) => /\.assert|align=/.test(line))).to.have.length(2);
    for (const text of lines) expect(parsePlainLine(text), text).to.deep.equal(parseByGrammar({ text }).parsed);
  });
});
