import { expect } from 'chai';
import fc from 'fast-check';
import * as eloquent from '../../grammar/eloquent/tokens.js';
import * as flisp from '../../grammar/flisp/tokens.js';
import * as hlisp from '../../grammar/hlisp/tokens.js';
import { createLexer, Excess, MAX_TOKENS, scan } from '../../grammar/lisp-lexer.js';
import * as prevsl from '../../grammar/prevsl/tokens.js';

const pieces = [
  ...'((()))     \n\n\t\u00A0.,:;\'"\\#*%-+!?_/|“”é😀',
  ...['if', 'define', 'let', 'and', 'source', '#include', 'a', 'a', 'x1', 'A', 'FF', '1', '1.5', '//', '/*', '*/'],
];
const texts = fc.array(fc.constantFrom(...pieces), { maxLength: 80, size: 'max' }).map((parts) => parts.join(''));

describe("the Lisps' lexers", () => {
  for (const [name, vocabulary] of Object.entries({ eloquent, hlisp, prevsl, flisp })) {
    it(`have patterns for ${name} that pass Chevrotain's checks and cover every text`, () => {
      const lexer = createLexer(vocabulary, { validate: true });
      const property = fc.property(texts, (text) => void expect(lexer.tokenize(text).errors).to.be.empty);
      fc.assert(property, { numRuns: 1500, seed: 1 });
    });
  }

  it('make one token of all that is past the limit, and none of trailing space', () => {
    const full = '('.repeat(MAX_TOKENS);
    expect(scan(`${full} ; a\n`, hlisp).length).to.equal(MAX_TOKENS);
    const surplus = scan(`${full} a b\nc`, hlisp).slice(MAX_TOKENS);
    expect(surplus.map(({ tokenType, image }) => [tokenType, image])).to.deep.equal([[Excess, 'a b\nc']]);
  });
});
