import { expect } from 'chai';
import { parseButtonScript } from '../../src/emulator/button-script.js';
import { Streams } from '../../src/emulator/streams.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { describePlace } from '../../src/source/render.js';
import { SourceFile } from '../../src/source/source-file.js';

/** The first `count` values, or those before bad input, when the bytes come `size` at a time. */
function read(mode, text, count, size = Infinity) {
  const streams = new Streams(mode, () => {});
  let rest = new TextEncoder().encode(text);
  const values = [];
  while (values.length < count && !streams.badInput) {
    const value = streams.read();
    if (value !== undefined) values.push(value);
    else streams.feed(rest.subarray(0, size));
    if (value === undefined) rest = rest.subarray(size);
  }
  return { values, bad: streams.badInput };
}

function written(mode, values) {
  const chunks = [];
  const streams = new Streams(mode, (bytes) => chunks.push(Buffer.from(bytes)));
  for (const value of values) streams.write(value);
  streams.flush();
  return Buffer.concat(chunks).toString('latin1');
}

describe("a program's streams", () => {
  it('read numbers however the bytes arrive, and then zeros', () => {
    for (const size of [1, 2, 3, Infinity]) {
      const { values } = read('hex', '\uFEFF1f\t0x2A\r\n\n  FFFF 0000010', 6, size);
      expect(values).to.deep.equal([0x1f, 0x2a, 0xffff, 0x10, 0, 0]);
    }
    expect(read('hex', '\uFEFF\n5', 2).values).to.deep.equal([5, 0]);
  });

  it('place what is not a number, once it is asked for', () => {
    expect(read('hex', '1\n 2 10000', 2)).to.deep.equal({ values: [1, 2], bad: undefined });
    expect(read('hex', '1\n 2 10000', 3, 1).bad).to.deep.equal({ line: 2, column: 4, word: '10000' });
    for (const word of ['-1', '1,2', 'g', '0x', 'é']) expect(read('hex', word, 1).bad).to.include({ word });
    expect(read('hex', '0'.repeat(100000), 1).bad.word).to.have.length.below(50);
  });

  it('pass text as bytes', () => {
    expect(read('text', 'é\r\n', 5, 1).values).to.deep.equal([0xc3, 0xa9, 13, 10, 0]);
    expect(written('text', [0x48, 0x169, 0xff])).to.equal('Hi\xFF');
  });

  it('write every number with at least two digits', () => {
    const all = Array.from({ length: 0x10000 }, (_, value) => value);
    expect(written('hex', all)).to.equal(all.map((n) => `${n.toString(16).toUpperCase().padStart(2, '0')}\n`).join(''));
  });
});

describe('a button script', () => {
  function parse(text) {
    const diagnostics = new Diagnostics();
    const script = parseButtonScript(new SourceFile('moves', text), diagnostics);
    return { script, errors: diagnostics.all.map(({ place, message }) => `${describePlace(place)} ${message}`) };
  }

  it('holds the buttons of a line until the next', () => {
    const { script } = parse('# start\r\n2 Up+1 ; jump\n\n4 left, 4\n5\n6 down right 2 3\n7 none');
    const frames = [0, 1, 2, 3, 4, 5, 6, 7, 99, 3];
    expect(frames.map(script)).to.deep.equal([0, 0, 0x81, 0x81, 0x28, 0, 0x56, 0, 0, 0x81]);
  });

  it('has all its mistakes reported', () => {
    expect(parse('up\n5 constructor\n5 up\n')).to.deep.equal({
      script: undefined,
      errors: [
        "moves:1:1 'up' is not a frame number",
        "moves:2:3 there is no button 'constructor'",
        'moves:3:1 frame 5 follows frame 5',
      ],
    });
  });
});
