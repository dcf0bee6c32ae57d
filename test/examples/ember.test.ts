import { expect } from 'chai';
import { readdirSync, readFileSync } from 'node:fs';
import { parseButtonScript } from '../../src/emulator/button-script.js';
import { build, run } from '../../src/index.js';
import { decodeSaveFile, encodeSaveFile } from '../../src/machine/formats/save-file.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { SourceFile } from '../../src/source/source-file.js';
import { framesOf, peakOf } from '../devices/support.js';
import { range, textAt } from '../library/support.js';
import { Colour } from './support.js';

describe('Ember', () => {
  const files = Object.fromEntries(
    readdirSync('examples/ember').map((name) => [name, readFileSync(`examples/ember/${name}`)]),
  );
  const script = parseButtonScript(new SourceFile('ember.buttons', String(files['ember.buttons'])), new Diagnostics());
  const FRAMES = 480;
  let program;
  before(() => {
    const built = build(files['ember.h5elq'], { name: 'ember.h5elq', target: 'gear', files });
    expect(built.diagnostics).to.deep.equal([]);
    program = built.program;
  });

  const play = (best, buttons = script) =>
    run(program, {
      frames: FRAMES,
      buttons: range(FRAMES).map(buttons),
      save: encodeSaveFile(Uint16Array.of(best)),
      recordSound: true,
    });
  const centred = (screen, text, y, colour) => expect(textAt(screen, 33 - 2 * text.length, y, colour)).to.equal(text);

  it('is played to the beacon by its script, with music, and saves the time', async () => {
    const { ending, screen, save, sound } = await play(0);
    expect([ending, decodeSaveFile(save).value[0]]).to.deep.equal(['frame-limit', 219]);
    centred(screen, 'RECORD!', 38, Colour.yellow);
    centred(screen, 'BEST 7.3', 54, Colour.sky);
    expect(peakOf(framesOf(sound, 0, 20))).to.equal(0);
    expect(peakOf(framesOf(sound, 20, 22))).to.be.above(5000);
  });

  it('keeps a better time', async () => {
    const { screen, save } = await play(90);
    expect(decodeSaveFile(save).value[0]).to.equal(90);
    centred(screen, 'LIT!', 38, Colour.yellow);
    centred(screen, 'BEST 3.0', 54, Colour.sky);
  });

  it('is not won by running without a jump', async () => {
    const { ending, screen, save } = await play(0, (frame) => (frame === 1 ? 0x01 : 0x10));
    expect([ending, decodeSaveFile(save).value[0], textAt(screen, 1, 1, Colour.white)]).to.deep.equal([
      'frame-limit',
      0,
      '15.9',
    ]);
  });
});
