import { expect } from 'chai';
import { Lexer } from 'chevrotain';
import fc from 'fast-check';
import * as eloquent from '../../grammar/eloquent/tokens.js';
import * as flisp from '../../grammar/flisp/tokens.js';
import * as hlisp from '../../grammar/hlisp/tokens.js';
import { scan } from '../../grammar/lisp-lexer.js';
import * as prevsl from '../../grammar/prevsl/tokens.js';

const pieces = [
  ...'((()))     \n\n\t\u00A0.,:;\'"\\#*%-+!?_/|“”é😀',
  ...['if', 'define', 'let', 'and', 'source', '#include', 'a', 'a', 'x1', 'A', 'FF', '1', '1.5', '//', '/*', '*/'],
];
const texts = fc.array(fc.constantFrom(...pieces), { maxLength: 80, size: 'max' }).map((parts) => parts.join(''));
const brief = (tokens) => tokens.map(({ startOffset, image, tokenType }) => [startOffset, image, tokenType.name]);

describe("the Lisps' scanner", () => {
  for (const [name, vocabulary] of Object.entries({ eloquent, hlisp, prevsl, flisp })) {
    it(`gives the tokens that Chevrotain's lexer does for ${name}, whose patterns pass its checks`, () => {
      const types = [...vocabulary.skipped, ...vocabulary.tokens];
      const lexer = new Lexer(types, { positionTracking: 'onlyOffset', safeMode: true });
      const property = fc.property(texts, (text) => {
        const { tokens, errors } = lexer.tokenize(text);
        expect(errors).to.be.empty;
        expect(brief(scan(text, vocabulary))).to.deep.equal(brief(tokens));
      });
      fc.assert(property, { numRuns: 1500, seed: 1 });
    });
  }
});
