import { expect } from 'chai';
import { decode } from 'fast-png';
import { GifReader } from 'omggif';
import { Keyboard } from '../../src/cli/run/keyboard.js';
import { Recording } from '../../src/cli/run/pictures.js';
import { Button } from '../../src/emulator/gear.js';
import { BUTTON_GAME, useFolder } from './support.js';

const COLOURS = `FFFFFF FF0033 FFCC00 76EC08 2086FD B2194C 000000 505675
  21223D 77001A FFFFB4 CAFFFF BD7100 FF3366 8E5EE9 33CCFF`.split(/\s+/);

const colourAt = (data, channels, index) =>
  Buffer.from(data.subarray(channels * index, channels * index + 3))
    .toString('hex')
    .toUpperCase();

/** Each picture's delay, and the colours of some pixels once it is drawn. */
function play(bytes, indexes) {
  const gif = new GifReader(bytes);
  const canvas = new Uint8Array(4 * gif.width * gif.height);
  return Array.from({ length: gif.numFrames() }, (_, frame) => {
    gif.decodeAndBlitFrameRGBA(frame, canvas);
    return [gif.frameInfo(frame).delay, ...indexes.map((index) => COLOURS.indexOf(colourAt(canvas, 4, index)))];
  });
}

describe('the Gear without a terminal', function () {
  this.timeout(120000);
  const folder = useFolder();

  it('saves the screen in its palette, by the low four bits', () => {
    folder.build('set 0 =8FF0\npaint: set *0 0\nadd 0 =1\ncmp 0 =9000\njz done\njmp paint\ndone: halt', 'gear');
    for (const scale of [1, 3]) {
      expect(folder.run(['--screenshot', 'a.png', ...(scale > 1 ? ['--scale', '3'] : [])]).status).to.equal(0);
      const { width, height, data, channels } = decode(folder.read('a.png'));
      expect([width, height]).to.deep.equal([64 * scale, 64 * scale]);
      const lastPixels = COLOURS.map((_, index) => colourAt(data, channels, width * height - (16 - index) * scale));
      expect(lastPixels).to.deep.equal(COLOURS);
    }
  });

  it('presses buttons from a script, and records the frames', () => {
    folder.build(BUTTON_GAME, 'gear');
    folder.write('moves', '3 left\n6 1 2\n8 none\n');
    const result = folder.run(['--buttons', 'moves', '--frames', '30', '--record', 'a.gif', '--stats']);
    expect(result).to.deep.equal({ status: 0, stdout: '2A\n2A\n', stderr: 'steps: 301\n' });
    expect(play(folder.read('a.gif'), [0, 1, 2])).to.deep.equal([
      [10, 1, 0, 0],
      [10, 1, 2, 0],
      [7, 1, 0, 3],
      [73, 1, 0, 0],
    ]);
  });

  it('reads the input register as a stream only when told to', () => {
    folder.build('set FFFC FFFD', 'gear');
    expect(folder.run([], '5').stdout).to.equal('00\n');
    expect(folder.run(['--io', 'hex'], '5').stdout).to.equal('05\n');
  });

  it('runs unthrottled', () => {
    folder.build(BUTTON_GAME, 'gear');
    expect(folder.run(['--frames', '108000', '--stats']).stderr).to.equal('steps: 1079999\n');
  });

  it('saves the screen after a fault, and refuses a hopeless path before running', () => {
    folder.build('set FFFC =1\nset 8000 =6\nset 0 =F000\nset 0 *0', 'gear');
    expect(folder.run(['--screenshot', 'a.png']).status).to.equal(3);
    expect(colourAt(decode(folder.read('a.png')).data, 3, 0)).to.equal('000000');
    expect(folder.run(['--record', 'nowhere/a.gif'])).to.include({ status: 1, stdout: '' });
    expect(folder.run(['--io', 'hex', '--screenshot', 'prog.h5bin']).stderr).to.include('would overwrite the input');
  });

  it('records a picture that stays for longer than a GIF can say', () => {
    const recording = new Recording(2);
    const pixels = new Uint8Array(4096).fill(4);
    for (let frame = 0; frame < 30000; frame++) recording.add(pixels);
    recording.add(pixels.with(4095, 9));
    const pictures = play(recording.finish(), [0, 128 * 128 - 2]);
    expect(pictures.map(([, ...colours]) => colours)).to.deep.equal([
      [4, 4],
      [4, 4],
      [4, 9],
    ]);
    expect(pictures.reduce((sum, [delay]) => sum + delay, 0)).to.equal(100003);
  });
});

describe("the Gear's keyboard", () => {
  function frames(...typed) {
    const commands = [];
    const keyboard = new Keyboard((command) => commands.push(command));
    const buttons = typed.map((text) => (keyboard.receive(text), keyboard.nextFrame()));
    return { buttons, commands };
  }
  const { up, left } = Button;

  it('holds a key for a few frames, and lets a new direction replace the last', () => {
    expect(frames('\x1B[A', '', '', '', '').buttons).to.deep.equal([up, up, up, up, 0]);
    expect(frames('\x1BOAZ', 'a', '\x1B', '[B').buttons).to.deep.equal([up | 1, left | 1, left | 1, Button.down | 1]);
  });

  it('follows releases where the terminal reports them', () => {
    const { buttons } = frames('\x1B[?11u\x1B[A', '\x1B[97u', '', '', '', '\x1B[1;1:3A', '\x1B[122u\x1B[122;1:3u', '');
    expect(buttons).to.deep.equal([up, up | left, up | left, up | left, up | left, left, left | 1, left]);
  });

  const reported = (...typed) => frames(`\x1B[?15u${typed[0]}`, ...typed.slice(1));

  it('releases a key whatever modifiers are down by then', () => {
    for (const modifiers of [2, 3, 5, 65, 133]) {
      expect(reported('\x1B[119u', `\x1B[119:87;${modifiers}:3u`).buttons).to.deep.equal([up, 0]);
      expect(reported('\x1B[A', `\x1B[1;${modifiers}:3A`).buttons).to.deep.equal([up, 0]);
    }
  });

  it('holds a button until the last of its keys is released', () => {
    expect(reported('\x1B[119u\x1B[A', '\x1B[119;1:3u', '\x1B[1;1:3A').buttons).to.deep.equal([up, up, 0]);
  });

  it('takes the keypad', () => {
    const { right, down } = Button;
    const wanted = { 57400: 1, 57403: Button[4], 57414: Button[2], 57417: left, 57418: right, 57419: up, 57420: down };
    for (const [code, button] of Object.entries(wanted)) {
      expect(reported(`\x1B[${code};129u`, '', `\x1B[${code};129:3u`).buttons).to.deep.equal([button, button, 0]);
    }
  });

  it('goes by the place of a key that is no Latin letter', () => {
    expect(reported('\x1B[1089::99;5u\x1B[1081::113u').commands).to.deep.equal(['interrupt', 'quit']);
    expect(reported('\x1B[1094::119u', '\x1B[1094::119;1:3u', '\x1B[38::49u').buttons).to.deep.equal([up, 0, 1]);
    expect(reported('\x1B[97::113u'), 'A on a French keyboard').to.deep.equal({ buttons: [left], commands: [] });
  });

  it('knows its commands in either form, and ignores other sequences', () => {
    expect(frames('q\x03\x1A\x1B[99;5u\x1B[113u\x1B[113;1:3u\x1B[15~\x1B[57441;2u')).to.deep.equal({
      buttons: [0],
      commands: ['quit', 'interrupt', 'suspend', 'interrupt', 'quit'],
    });
  });
});
