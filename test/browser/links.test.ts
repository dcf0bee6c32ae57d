import { expect } from 'chai';
import fc from 'fast-check';
import { deflateSync } from 'fflate';
import { readFileSync } from 'node:fs';
import { seal } from '../../src/machine/formats/container.js';
import { toBase64 } from '../../src/playground/base64.js';
import { fragmentOf, readFragment } from '../../src/playground/work/link.js';
import { decodeWork, newWork } from '../../src/playground/work/work.js';

const languages = ['eloquent', 'assembly'];
const link = readFileSync('test/fixtures/playground/version-1.link', 'utf8').trim();
const work = { name: 'größe ✓', language: 'eloquent', target: 'gear', level: 1, text: '; “Ünïcode” 🐍\n(add 20 A)\n' };

const read = (fragment) => readFragment(fragment, languages);
const pack = (bytes) => `#program=${toBase64(deflateSync(bytes))}`;
const holding = (contents, version = 1) => pack(seal({ magic: 'h5work', version }, contents));

describe("The playground's stored formats", () => {
  it('reads version 1', () => {
    expect(read(link)).to.deep.equal({ value: work });
    const record = readFileSync('test/fixtures/playground/version-1.h5work');
    expect(decodeWork(record, languages)).to.deep.equal({ value: work });
  });

  it('reads version 2, which has more files', () => {
    const files = [
      { name: 'art/dot.png', contents: Uint8Array.of(0x89, 0x50, 0, 0xff) },
      { name: 'more.h5elq', contents: '; é\n' },
    ];
    const record = readFileSync('test/fixtures/playground/version-2.h5work');
    expect(decodeWork(record, languages)).to.deep.equal({ value: { ...work, files } });
    expect(read(readFileSync('test/fixtures/playground/version-2.link', 'utf8'))).to.deep.equal({
      value: { ...work, files },
    });
    expect(read(fragmentOf({ ...work, files }))).to.deep.equal({ value: { ...work, files } });
  });

  it('writes a program of one file as version 1', () => expect(fragmentOf(work)).to.equal(link));

  it('carries any text in a link', () => {
    const units = fc.array(fc.integer({ min: 0, max: 0xffff }), { size: 'large' });
    fc.assert(
      fc.property(units, (codes) => {
        const sent = newWork('p', 'assembly', String.fromCharCode(...codes));
        expect(fragmentOf(sent)).to.match(/^#program=[\w-]+$/);
        expect(read(fragmentOf(sent))).to.deep.equal({ value: sent });
      }),
      { seed: 6 },
    );
  });

  it('never takes a damaged link for another program', () => {
    for (let at = '#program='.length; at < link.length; at++) {
      const changed = link.slice(0, at) + (link[at] === 'A' ? 'B' : 'A') + link.slice(at + 1);
      for (const { value, problem } of [read(link.slice(0, at)), read(changed)]) {
        if (value) expect(value).to.deep.equal(work);
        else expect(problem).to.match(/^it /);
      }
    }
  });

  it('forgives what mail does to a link, and ignores other fragments', () => {
    expect(read(`${link.slice(0, 40)}%0A%20${link.slice(40)}).`)).to.deep.equal({ value: work });
    expect(read('#editor')).to.equal(undefined);
  });

  it('says what is wrong with the contents', () => {
    expect(read(holding(work, 3)).problem).to.equal(
      'it has version 3 of the format, and this h5elq reads versions up to 2',
    );
    expect(read(holding({ ...work, level: 3 })).problem).to.equal('it is damaged (level is not valid)');
    expect(read(holding({ ...work, language: 'constructor' })).problem).to.equal(
      'it is damaged (language is not valid)',
    );
    expect(read(pack(new Uint8Array(17 << 20))).problem).to.equal('it holds more than 16 MiB');
    expect(read(holding({ ...work, name: '../a\nb' })).value.name).to.equal('..-a-b');
  });
});
