import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { declaredDevices } from '../../src/machine/devices.js';
import { seal } from '../../src/machine/formats/container.js';
import { decodeDebugFile, encodeDebugFile } from '../../src/machine/formats/debug-file.js';
import { decodeDrive, decodeImage, encodeDrive } from '../../src/machine/formats/image.js';
import { decodeObjectFile, encodeObjectFile, objectFormat } from '../../src/machine/formats/object-file.js';
import { decodeSaveFile, encodeSaveFile } from '../../src/machine/formats/save-file.js';
import { targets } from '../../src/machine/targets.js';
import { link } from '../../src/pipeline/assembly.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { fuzzAssembly } from '../../tools/fuzz/assembly.js';
import { fuzzStoredFiles } from '../../tools/fuzz/stored-files.js';

const fixture = (ending, version = 1) =>
  new Uint8Array(readFileSync(`test/fixtures/formats/version-${version}.${ending}`));
const text = (bytes) => new TextDecoder().decode(bytes);

describe('the stored formats', () => {
  it('link an object of version 1 to the same program as ever', () => {
    const { value: object } = decodeObjectFile(fixture('h5obj'), 'version-1.h5obj');
    const { image, drive, debug } = link([object], {}, new Diagnostics());
    expect(image).to.deep.equal(fixture('h5bin'));
    expect([...drive]).to.deep.equal([6, 0x2a, 0x60, 0x6000 - 0x21]);
    expect(encodeDrive(drive)).to.deep.equal(fixture('h5drive'));
    expect(decodeDebugFile(encodeDebugFile(debug)).value).to.deep.equal(debug);
    expect(decodeDebugFile(fixture('h5dbg'), image).value).to.deep.equal(debug);
  });

  it('link an object of version 2, with its devices and graphics', () => {
    const { value: object } = decodeObjectFile(fixture('h5obj', 2), 'version-2.h5obj');
    const { image, graphics, debug } = link([object], {}, new Diagnostics());
    expect(image).to.deep.equal(fixture('h5bin', 2));
    expect(declaredDevices(image)).to.deep.equal(['sound', 'saves']);
    expect([...graphics]).to.deep.equal([3, 0x9000]);
    expect(decodeDebugFile(fixture('h5dbg', 2), image).value).to.deep.equal(debug);
  });

  it('are written in the earliest version that holds their contents', () => {
    for (const version of [1, 2]) {
      const { value: object } = decodeObjectFile(fixture('h5obj', version), '');
      expect(encodeObjectFile(object)).to.deep.equal(fixture('h5obj', version));
      expect(encodeDebugFile(decodeDebugFile(fixture('h5dbg', version)).value)).to.deep.equal(
        fixture('h5dbg', version),
      );
    }
  });

  it('read a save of version 1', () => {
    const { value: slots } = decodeSaveFile(fixture('h5save'));
    expect([...slots]).to.deep.equal([0x2a, ...new Array(0xfe).fill(0), 0xffff]);
    expect(encodeSaveFile(slots)).to.deep.equal(fixture('h5save'));
  });

  it('keep a drive little-endian', () => {
    expect([...encodeDrive(Uint16Array.of(0x1234))]).to.deep.equal([0x34, 0x12]);
    expect([...decodeDrive(Uint8Array.of(0x34, 0x12), targets.h5vm).value]).to.deep.equal([0x1234]);
  });

  it('notice a cut at every length', () => {
    for (const [bytes, decode] of [
      [fixture('h5obj'), decodeObjectFile],
      [fixture('h5dbg'), decodeDebugFile],
      [fixture('h5save'), decodeSaveFile],
    ]) {
      for (let length = 0; length < bytes.length; length++) {
        expect(decode(bytes.subarray(0, length)).problem).to.match(/empty|is not an?|cut short/);
      }
    }
  });

  it('say what is wrong with a file', () => {
    const object = (bytes) => decodeObjectFile(bytes, '').problem;
    const contents = JSON.parse(text(fixture('h5obj')).replace(/.*\n/, ''));
    expect(object(fixture('h5dbg'))).to.equal('it is not an object file');
    expect(object(seal({ ...objectFormat, version: 3 }, {}))).to.equal(
      'it has version 3 of the format, and this h5elq reads versions up to 2',
    );
    expect(object(seal(objectFormat, { ...contents, target: 'z80' }))).to.equal('it is damaged (target is not valid)');
    expect(object(seal(objectFormat, { ...contents, terms: [['+', 0, 0]] }))).to.equal(
      'it is damaged (terms is not valid)',
    );
    expect(decodeDebugFile(fixture('h5dbg'), new Uint8Array(5)).problem).to.equal(
      'it was written for another build of the image',
    );
    expect(decodeImage(new Uint8Array(5 * 0x4001)).problem).to.equal(
      'it has 16385 instructions, and the machine holds 16384',
    );
    expect(decodeDrive(new Uint8Array(3), targets.gear).problem).to.contain('its 3 bytes are not whole cells');
    expect(decodeDrive(new Uint8Array(0x4002), targets.gear).problem).to.contain('the drive of target gear holds 8192');
  });

  it('let nothing but a problem out of a damaged file', () => {
    expect(fuzzStoredFiles(300, 1)).to.be.above(15);
  });

  it('let nothing but a diagnostic out of damaged assembly, and store whatever assembles', () => {
    expect(fuzzAssembly(150, 1)).to.be.within(15, 135);
  });
});
