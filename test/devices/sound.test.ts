import { expect } from 'chai';
import { createHash } from 'node:crypto';
import { hex } from '../../src/machine/hex.js';
import { parseTune } from '../../src/machine/tune.js';
import { assembled } from '../emulator/support.js';
import { FRAME, framesOf, hertzOf, peakOf, pitchOf, play } from './support.js';

const tone = (note, frames, voice = 0xc000) =>
  `set ${hex(voice + 1)} =${hex(note)}\nset ${hex(voice + 2)} =${hex(frames)}\nset ${hex(voice)} =1\n`;
const tune = (text, command = 2) => `.data\ntext: .asciz "${text}"\n.text\nset C003 =text\nset C000 =${command}\n`;
const wait = (frames) => 'set FFFA =1\n'.repeat(frames);
const [TRIANGLE, SILENCE] = ['set C004 =1\n', 'set C000 =4\n'];

const program = (text) => assembled(`.device sound\n${text}idle: set FFFA =1\njmp idle\n`, 'gear');
const hear = async (text, frames) => (await play(program(text), frames)).samples;

describe('The sound device', () => {
  for (const [wave, name] of ['square', 'triangle', 'saw'].entries()) {
    it(`plays the ${name} wave at each note's pitch`, async () => {
      for (const note of [0x18, 0x3c, 0x3d, 0x45, 0x4e, 0x60, 0x7f]) {
        const pitch = pitchOf(await hear(`set C004 =${wave}\n${tone(note, 15)}`, 15));
        expect(pitch / hertzOf(note), hex(note)).to.be.closeTo(1, 0.001);
      }
    });
  }

  it('plays a tone from its frame on, for just its length', async () => {
    const samples = await hear(wait(2) + tone(0x45, 3), 7);
    expect(samples).to.have.length(7 * FRAME);
    expect(samples.findIndex(Boolean)).to.equal(2 * FRAME);
    expect(samples.findLastIndex(Boolean)).to.be.within(5 * FRAME - 3, 5 * FRAME - 1);
  });

  it('is silent within 2 ms of being told to be', async () => {
    const samples = await hear(tone(0x45, 100) + wait(2) + SILENCE, 4);
    expect(samples.findLastIndex(Boolean)).to.be.within(2 * FRAME, 2 * FRAME + 96);
  });

  it('scales by the volume, and mixes four voices without overflow', async () => {
    const peaks = [];
    for (const volume of [0, 5, 15]) peaks.push(peakOf(await hear(`set C005 =${hex(volume)}\n${tone(0x45, 1)}`, 1)));
    expect(peaks).to.deep.equal([0, 2560, 7680]);
    const chord = [0xc000, 0xc400, 0xc800, 0xcc00].map((voice) => tone(0x45, 1, voice)).join('');
    expect(await hear(chord, 1)).to.deep.equal((await hear(tone(0x45, 1), 1)).map((sample) => 4 * sample));
  });

  it('makes no click where a note starts, ends, is cut off or changes', async () => {
    const changes = [tone(0x39, 2), wait(3), tone(0x40, 9), wait(1), tone(0x34, 9), wait(1), 'set C005 =3\n', wait(1)];
    const samples = await hear(TRIANGLE + [...changes, SILENCE, wait(1), tune('l32 o3 c d e r e e', 3)].join(''), 40);
    const steps = samples.slice(1).map((sample, at) => sample - samples[at]);
    // The wave's own slope at the highest of the notes, and a step of a fade.
    expect(peakOf(steps)).to.be.within(200, (4 * 7680 * hertzOf(0x40)) / 44100 + 81);
  });

  it('makes noise that has no pitch', async () => {
    const samples = await hear(`set C004 =3\n${tone(0x45, 10)}`, 10);
    const likeness = (lag) =>
      samples.reduce((sum, sample, at) => sum + Math.sign(sample * (samples[at - lag] ?? 0)), 0);
    for (let lag = 20; lag < 400; lag += 5) expect(Math.abs(likeness(lag))).to.be.below(samples.length / 5);
    expect(peakOf(samples)).to.equal(7680);
  });

  it('plays a tune in time, once or over and over', async () => {
    const once = await hear(tune('t120 a r8 >c8'), 45);
    expect(pitchOf(framesOf(once, 0, 15))).to.be.closeTo(440, 0.5);
    expect(peakOf(framesOf(once, 15, 22.5))).to.equal(0);
    expect(pitchOf(framesOf(once, 22.5, 30))).to.be.closeTo(hertzOf(72), 0.5);
    expect(peakOf(framesOf(once, 30, 45))).to.equal(0);
    const repeated = await hear(tune('t120 a r8 >c8', 3), 90);
    expect(framesOf(repeated, 60, 90)).to.deep.equal(framesOf(once, 0, 30));
    expect(peakOf(await hear(tune('t90', 3), 2))).to.equal(0);
  });

  it('gives the same samples on every computer', async () => {
    const samples = await hear(tune('t133 l16 @0 c @1 e @2 g v9 @3 b q4 n100', 3), 30);
    expect(createHash('sha256').update(samples.join()).digest('hex').slice(0, 16)).to.equal('543a238e790dcd62');
  });

  it('faults at the end of a frame that leaves it a wrong command', async () => {
    for (const [text, message] of [
      [tone(0x80, 1), 'voice 0 has no note 80: the highest is 7F'],
      ['set C400 =9\n', 'voice 1 has no command 9'],
      [tune('c d x'), "voice 0 cannot play its tune: at character 5, 'x' is no note or command"],
      [tune('c'.repeat(1016)), 'voice 0 cannot play its tune: it has more than 1015 characters'],
    ]) {
      expect((await play(program(text), 2)).ending).to.include({ kind: 'fault', message });
    }
  });

  it('leaves its cells as plain memory to a program that declares nothing', async () => {
    const text = `set FFFC C005\nset FFFC E000\n${tone(0x45, 9)}set E000 =7\n${wait(2)}set FFFC C000\nset FFFC E000`;
    const { samples, output } = await play(assembled(text, 'gear'), 9, { saves: () => expect.fail('it saves') });
    expect([output, peakOf(samples)]).to.deep.equal(['00\n00\n01\n07\n', 0]);
  });
});

describe('Music Macro Language', () => {
  /** Each note, and its length in sixteenths at the usual tempo. */
  const read = (text) => parseTune(text).events.map(({ note = 'r', length }) => `${note}:${length / 5512.5}`);

  for (const [text, events] of Object.entries({
    'c D e+ f# g- a b': '60:4 62:4 65:4 66:4 66:4 69:4 71:4',
    'o2 c > c < < c n69': '36:4 48:4 24:4 69:4',
    'c1 c8. l16 c r p2 l8. c c4..': '60:16 60:3 60:1 r:1 r:8 60:3 60:7',
    't60 c | t240 c': '60:8 60:2',
    'c4&c8 c^8 c&16 c&d': '60:6 60:6 60:5 60:4 62:4',
    '[c [d]3 >]': '60:4 62:4 62:4 62:4 72:4 74:4 74:4 74:4',
    '': '',
  })) {
    it(`reads '${text}'`, () => expect(read(text).join(' ')).to.equal(events));
  }

  it('keeps the volume, the wave and the gate for the notes that follow', () => {
    const events = parseTune('c v7 @2 q4 c ms c').events;
    expect(events.map(({ volume, wave, sounding, length }) => [volume, wave, sounding / length])).to.deep.equal([
      [15, undefined, 1],
      [7, 2, 0.5],
      [7, 2, 0.75],
    ]);
  });

  it('names the place and the cause of a fault', () => {
    for (const [text, offset, cause] of [
      ['c h', 2, "'h' is no note or command"],
      ['c é', 2, 'this is no note or command'],
      ['c0', 1, 'a length is from 1 to 64, not 0'],
      ['o c', 0, 'o needs an octave after it'],
      ['t0', 0, 'a tempo is from 20 to 999, not 0'],
      ['v16', 0, 'a volume is from 0 to 15, not 16'],
      ['o9 a', 3, 'a MIDI note is from 0 to 127, not 129'],
      ['o0 <', 3, 'an octave is from 0 to 9, not -1'],
      ['c [d', 2, 'this [ has no ]'],
      ['c]', 1, 'this ] has no ['],
      ['&c', 0, 'this & has no note before it'],
      ['c&', 1, 'this & has no note after it'],
    ]) {
      expect(parseTune(text).fault, text).to.deep.equal({ offset, cause });
    }
    expect(parseTune('[[[[]255]255]255]255').fault.cause).to.equal('its repeats make the tune too long');
  });
});
