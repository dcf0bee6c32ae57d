import { expect } from 'chai';
import { tryBuild } from '../assembler/support.js';
import { messagesOf } from '../symbolic/support.js';

describe('a character that cannot be seen', () => {
  const strays = {
    '\x1B[1;31m': '001B',
    '\x07': '0007',
    '\x7F': '007F',
    '\x9B': '009B',
    '\u200B': '200B',
    '\u202E': '202E',
  };

  for (const ending of ['h5elq', 'hl', 'vsl', 'fl']) {
    it(`is shown in an error in a .${ending} file`, () => {
      for (const [stray, code] of Object.entries(strays)) {
        expect(messagesOf(`a.${ending}`, `(let x${stray}\n y)`)).to.contain(`:1:7: error: stray character U+${code}\n`);
        expect(messagesOf(`a.${ending}`, stray)).to.contain(`:1:1: error: stray character U+${code}\n<U+${code}>`);
      }
    });
  }

  it('is shown in an error in assembly', () => {
    for (const [stray, code] of Object.entries(strays))
      expect(tryBuild(`halt${stray}`).messages).to.contain(`U+${code}`);
  });

  it('may stand in a comment or a string, or join the parts of a name', () => {
    for (const name of ['a.hl', 'a.vsl']) expect(messagesOf(name, '; \x1B[0m\n(list 👩\u200D💻)')).to.equal('');
    expect(messagesOf('a.fl', '# \x1B[0m\n(let a\u200Cb "\x1B[0m")')).to.equal('');
  });
});
