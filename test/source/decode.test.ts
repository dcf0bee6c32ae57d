import { expect } from 'chai';
import { decode, encode } from '../../src/source/decode.js';

const text = '(car "é€")\n';
const little = (source) => Buffer.from(source, 'utf16le');

describe('decoding', () => {
  const encodings = {
    'UTF-8': Buffer.from(text),
    'UTF-8 with a mark': Buffer.from(`\uFEFF${text}`),
    'UTF-16LE': little(text),
    'UTF-16LE with a mark': little(`\uFEFF${text}`),
    'UTF-16BE': little(text).swap16(),
    'UTF-16BE with a mark': little(`\uFEFF${text}`).swap16(),
    'Windows-1252': Buffer.from(text.replace('€', '\x80'), 'latin1'),
    'a final control-Z': Buffer.from(`${text}\x1A`),
  };
  for (const [name, bytes] of Object.entries(encodings)) {
    it(`reads ${name}`, () => {
      const { storage, ...decoded } = decode(bytes);
      expect(decoded).to.deep.equal({ kind: 'text', text });
      expect([...encode(text, storage)]).to.deep.equal([...bytes]);
    });
  }

  it('reads an empty file, and one with a stray control character', () => {
    for (const each of ['', '1 \x01 2']) expect(decode(Buffer.from(each)).text).to.equal(each);
  });

  it('says why it cannot read the rest', () => {
    const reason = (bytes) => decode(Uint8Array.from(bytes)).reason;
    expect(reason([0xff, 0xfe, 0, 0, 0x41, 0, 0, 0])).to.contain('UTF-32');
    expect(reason(little(`\uFEFF${text}`).subarray(0, -1))).to.contain('cut short');
    expect(reason([0x7f, 0x45, 0x4c, 0x46, 2, 1, 1, 0, 0, 0, 0, 0])).to.contain('binary');
    expect(reason([1, 2, 3, 4, 5, 6])).to.contain('binary');
    expect(reason(new Uint8Array(64))).to.contain('binary');
  });
});
