import { expect } from 'chai';
import { ProgramReader } from '../../src/frontends/eloquent/parse/includes.js';
import { MAX_EFFECTS } from '../../src/frontends/lisp/effects.js';
import { frontEndOptions } from '../../src/pipeline/compile.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { SourceFile } from '../../src/source/source-file.js';
import { messagesOf } from '../symbolic/support.js';

const tooMany = (form) => `${form}\n`.repeat(MAX_EFFECTS + 1);

describe('a program that is far too long for an image', () => {
  const refused = [
    ['a.h5elq', 'stores', tooMany('(set (FF . FC) 1)')],
    ['a.h5elq', 'calls of its own procedure', `(define out (lambda (x) (write x))) (begin ${tooMany('(out 1)')})`],
    ['a.h5elq', 'one long procedure', `(define main (lambda % ${tooMany('(newline)')})) (main)`],
    ['a.fl', 'output', `(import console) (fn (f) (write 1)) ${tooMany('(f)')}`],
  ];
  for (const [name, what, source] of refused) {
    it(`is refused by a limit, for ${what} in ${name}`, () => {
      expect(messagesOf(name, source)).to.contain(`over the limit of ${MAX_EFFECTS} calls with an effect`);
    });
  }

  for (const name of ['a.hl', 'a.vsl']) {
    it(`is refused in ${name} at the first form or item that cannot have a cell`, () => {
      for (const source of ['a\n'.repeat(9000), `(${'a\n'.repeat(9000)})`]) {
        expect(messagesOf(name, source, { target: 'gear' })).to.match(/^a.\w+:8193:1: .* limit of 8192 cells/);
      }
    });
  }
});

describe('a long program that comes to little code', () => {
  const accepted = {
    'is never called': `(define f (lambda % ${tooMany('(newline)')}))`,
    'is in an arm': `(if 1 (begin ${tooMany('(newline)')}) 2)`,
    'does nothing': tooMany('(write-string "") (set x x)'),
    'follows halt': `(halt) ${tooMany('(newline)')}`,
    'has its own meaning for a name': `(define newline (lambda % 1)) ${tooMany('(newline)')}`,
  };
  for (const [what, source] of Object.entries(accepted)) {
    it(`passes the limit on effects if it ${what}`, () => {
      const diagnostics = new Diagnostics();
      new ProgramReader(new SourceFile('a', source), frontEndOptions({}), diagnostics).readMain();
      expect(diagnostics.all).to.deep.equal([]);
    });
  }

  it('may have more tokens than the drive has cells, if its lists are equal', () => {
    expect(messagesOf('a.hl', "'(a b c d e f g h)\n".repeat(2000), { target: 'gear' })).to.equal('');
  });
});
