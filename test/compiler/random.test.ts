import { expect } from 'chai';
import { fuzzCompiler } from '../../tools/fuzz/compiler.js';
import { fuzzDrawing } from '../../tools/fuzz/drawing.js';
import { compare } from '../../tools/fuzz/random/compare.js';
import { io } from './support.js';

describe('random programs', () => {
  it("agree with Core's evaluator at every level", () => {
    const endings = fuzzCompiler(12, 1);
    expect(endings.get('value')).to.be.above(9);
    expect(endings.size).to.be.above(1);
  });

  it('draw the same with constant operands as with unknown ones', () => expect(fuzzDrawing(6, 1)).to.be.above(2));

  /** Each is what a failure shrank to. */
  const found = {
    'a constant pair of which only the cdr is read': "(add (cdr '(4 . 5)) (in))",
  };
  for (const [name, source] of Object.entries(found)) {
    it(`agree on ${name}`, () => expect(compare(io + source, [1, 2, 3], 'h5vm').ending).to.equal('value'));
  }
});
