import { expect } from 'chai';
import { build, lines, tryBuild } from './support.js';

const sources = {
  'main.h5asm': lines('; Café', '#i defs é.inc', '.include "данные.inc"', 'main: show text ; “first”', 'STOP', ''),
  'defs é.inc': lines('#d STOP,cmp 0 =0 __ halt', '.macro show what', '  set _OU \\what', '.endm', ''),
  'данные.inc': lines('.data', 'text: .ascii "é€"', '.text', ''),
};

const windows1252 = (text) =>
  Buffer.from(text.replace('€', '\x80').replace('“', '\x93').replace('”', '\x94'), 'latin1');
const outsidePaths = (space) => (text) => text.replace(/(?<!defs) /g, space);

const variants = {
  'a byte-order mark': (text) => `\uFEFF${text}`,
  'UTF-16, little-endian': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'UTF-16, big-endian': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  'UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le'),
  'Windows-1252': (text) => (/[а-я]/.test(text) ? text : windows1252(text)),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'no final newline': (text) => text.trimEnd(),
  tabs: outsidePaths('\t'),
  'no-break spaces': outsidePaths('\u00A0'),
  'form feeds': (text) => text.replaceAll('\n', '\n\f'),
  'trailing spaces': (text) => text.replaceAll('\n', ' \t\n'),
};

describe('assembly as people save it', () => {
  for (const [name, change] of Object.entries(variants)) {
    it(`gives the same program with ${name}`, () => {
      const { image, drive } = build(
        Object.fromEntries(Object.entries(sources).map(([path, text]) => [path, change(text)])),
      );
      expect(Buffer.from(image).toString('hex')).to.equal('04fffc40001b000000000000000000');
      expect([...drive]).to.deep.equal([0xc3, 0xa9, 0xe2, 0x82, 0xac]);
    });
  }

  it('keeps the caret under its column after tabs and wide characters', () => {
    const [heading, line, caret] = tryBuild('.data\r\n\t.word\t"日本😀", nope\r\n').messages.split('\n');
    expect(heading).to.equal('main.h5asm:2:15: error: nope is not defined');
    expect(line).to.equal('        .word   "日本😀", nope');
    expect(caret).to.equal(`${' '.repeat(26)}^~~~`);
  });
});
