import { expect } from 'chai';
import { Parser as HLispParser } from '../../grammar/hlisp/parser.js';
import { Parser as PrevslParser } from '../../grammar/prevsl/parser.js';
import { hlisp } from '../../src/frontends/hlisp/language.js';
import { prevsl } from '../../src/frontends/prevsl/language.js';
import { fuzzHLispSyntax, fuzzPrevslSyntax } from '../../tools/fuzz/symbolic-syntax.js';
import { messagesOf, SLOW, times } from './support.js';

const headings = (messages) => messages.match(/^a\.\w+:\d+:\d+: error:.*/gm);

describe('the syntax of HLisp and PREVSL', function () {
  this.timeout(SLOW);

  it('passes Chevrotain’s checks', () => {
    for (const Parser of [HLispParser, PrevslParser]) expect(() => new Parser({ validate: true })).not.to.throw();
  });

  it('reports the independent mistakes of HLisp in one run', () => {
    expect(headings(messagesOf('a.hl', "'(a . b)\n(list 1.5 ')\n(car x))\n(label f\n(f ''"))).to.deep.equal([
      'a.hl:1:5: error: a dot cannot stand in the text of a program',
      'a.hl:2:8: error: a dot cannot stand in the text of a program',
      'a.hl:2:11: error: this quote has nothing to quote',
      'a.hl:3:8: error: this parenthesis closes nothing',
      'a.hl:4:1: error: this parenthesis is unclosed',
      'a.hl:5:1: error: this parenthesis is unclosed',
      'a.hl:5:5: error: this quote has nothing to quote',
    ]);
  });

  it('reports the independent mistakes of PREVSL in one run', () => {
    expect(headings(messagesOf('a.vsl', '(source)\n(source (a))\n(quot a))\n(set a\n'))).to.deep.equal([
      'a.vsl:1:1: error: source takes the name of a file',
      'a.vsl:2:1: error: source takes the name of a file',
      'a.vsl:3:9: error: this parenthesis closes nothing',
      'a.vsl:4:1: error: this parenthesis is unclosed',
    ]);
  });

  it('knows when an entry needs another line', () => {
    const texts = ['(a', "'", "(a ';)\n", 'a', '(a))(', '; (', 'a;('];
    expect(texts.map(hlisp.isUnfinished)).to.deep.equal([true, true, true, false, false, false, false]);
    expect(texts.map(prevsl.isUnfinished)).to.deep.equal([true, false, false, false, false, false, true]);
  });

  for (const name of ['a.hl', 'a.vsl']) {
    it(`names each limit that ${name} is over`, () => {
      expect(messagesOf(name, '('.repeat(100_000))).to.contain('1:1201: error: this is over the limit of 1200 levels');
      const symbols = times(4000, (n) => `s${n}`);
      expect(messagesOf(name, symbols)).to.match(/:\d{4}:1: error: this is over the limit of 3838 different symbols/);
      const drive = /error: the program's text and names are over the limit of 32768 cells/;
      expect(messagesOf(name, `(${'a '.repeat(50_000)})`)).to.match(drive);
      expect(messagesOf(name, 'a'.repeat(100_000))).to.match(drive);
    });
  }

  it('takes any number of quotes with a fixed stack', () => {
    expect(messagesOf('a.hl', `${"'".repeat(100_000)}a`)).to.contain('over the limit of 32768 cells');
  });

  it('gives forms or diagnostics for damaged texts', () => {
    for (const fuzz of [fuzzHLispSyntax, fuzzPrevslSyntax]) expect(fuzz(300, 1)).to.be.within(30, 270);
  });
});
