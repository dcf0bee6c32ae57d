import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { Button } from '../../src/emulator/gear.js';
import { memoryHost } from '../../src/source/hosts.js';
import { build } from '../compiler/support.js';
import { range, switchOn, textAt } from '../library/support.js';
import { Colour } from './support.js';

function gameCalled(name, page = 'docs/tutorial.md') {
  const [, source] = readFileSync(page, 'utf8').match(new RegExp(`file=${name}\n([^\`]*)`));
  return switchOn(
    build(source, { target: 'gear', host: memoryHost({ 'star.png': readFileSync('docs/pictures/star.png') }) }),
  );
}

const basketOn = (screen) => screen.indexOf(Colour.brown) % 64;

describe("The tutorial's games", () => {
  it('moves a basket', () => {
    const gear = gameCalled('basket.h5elq');
    const places = [0, Button.left, Button.right, Button.right].map((button) => basketOn(gear.frame(button)));
    expect(places).to.deep.equal([26, 24, 26, 28]);
  });

  it('scores for each star, ends at a miss, and starts again', () => {
    const gear = gameCalled('catch.h5elq');
    const stateOn = (screen) => [textAt(screen, 1, 1, Colour.white), textAt(screen, 14, 24, Colour.pink)];
    const gapOn = (screen) => (screen.indexOf(Colour.yellow) % 64) - basketOn(screen) - 6;
    let screen = gear.frame();
    for (let frame = 1; frame < 5 * 55; frame++) screen = gear.frame(gapOn(screen) < 0 ? Button.left : Button.right);
    expect(stateOn(screen)).to.deep.equal(['5', '']);
    const away = screen.indexOf(Colour.yellow) % 64 < 32 ? Button.right : Button.left;
    expect(
      stateOn(
        range(60)
          .map(() => gear.frame(away))
          .at(-1),
      ),
    ).to.deep.equal(['5', 'GAME OVER']);
    expect(stateOn(gear.frame(Button[1]))).to.deep.equal(['0', '']);
  });

  it('lifts a picture, asks for a tone and saves a record', () => {
    const gear = gameCalled('tap.h5elq');
    const [before, , , after] = [0, Button[1], 0, Button[1]].map((button) => gear.frame(button));
    expect(before.indexOf(Colour.yellow) - after.indexOf(Colour.yellow)).to.equal(2 * 64);
    expect(textAt(after, 1, 1, Colour.white)).to.equal('BEST 2');
    expect([...gear.engine.cells.subarray(0xc000, 0xc003), gear.engine.cells[0xe000]]).to.deep.equal([1, 50, 3, 2]);
  });
});

describe("The README's game", () => {
  it('scores for each wall that is passed, and starts again after a crash', () => {
    const gear = gameCalled('flap.h5elq', 'README.md');
    const scoreOn = (screen) => textAt(screen, 1, 1, Colour.black);
    let screen = gear.frame();
    for (let frame = 1; frame < 76; frame++) {
      screen = gear.frame(frame % 2 && screen.indexOf(Colour.yellow) >> 6 > 33 ? Button[1] : 0);
    }
    expect(scoreOn(screen)).to.equal('1');
    expect(
      scoreOn(
        range(40)
          .map(() => gear.frame())
          .at(-1),
      ),
    ).to.equal('0');
  });
});
