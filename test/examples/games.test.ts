/** The Gear's examples are played as a person would play them: by the screen and the buttons alone. */
import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { parseButtonScript } from '../../src/emulator/button-script.js';
import { Translator } from '../../src/emulator/fast/translator.js';
import { Button } from '../../src/emulator/gear.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { SourceFile } from '../../src/source/source-file.js';
import { levels } from '../compiler/support.js';
import { range, switchOn, textAt } from '../library/support.js';
import { Colour, example } from './support.js';

/** Holds the buttons that `choose` picks from each screen, until a screen passes `isDone`. */
function playUntil(gear, isDone, choose = () => 0, most = 500) {
  let screen = gear.frame();
  for (let frame = 0; !isDone(screen); frame++) {
    if (frame === most) expect.fail(`it did not happen in ${most} frames`);
    screen = gear.frame(choose(screen));
  }
  return screen;
}

const scoreOn = (screen) => textAt(screen, 1, 1, Colour.white);
const shows = (text, y, colour) => (screen) => textAt(screen, 33 - 2 * text.length, y, colour).startsWith(text);

describe('Snake', () => {
  const squares = range(16 * 14).map((at) => [at & 15, at >> 4]);
  const squaresOf = (screen, colour) => squares.filter(([x, y]) => screen[(9 + 4 * y) * 64 + 4 * x] === colour);
  const headOn = (screen) => squaresOf(screen, Colour.yellow)[0];
  const isOver = shows('GAME OVER', 21, Colour.yellow);

  function started(level = 2, Engine) {
    const gear = switchOn(example('snake', 'gear', level), Engine);
    expect(gear.frame()).to.satisfy(shows('SNAKE', 21, Colour.yellow));
    gear.frame(Button[1]);
    return gear;
  }

  for (const level of levels) {
    it(`eats, grows, dies at the edge, and starts again, at -O${level}`, () => {
      const gear = started(level);
      const fed = playUntil(gear, (screen) => scoreOn(screen) === '1');
      expect(headOn(fed)).to.deep.equal([11, 10]);
      expect(squaresOf(fed, Colour.green)).to.deep.equal([8, 9, 10].map((x) => [x, 10]));
      expect(squaresOf(fed, Colour.red)).to.have.length(1);
      expect(squaresOf(playUntil(gear, isOver), Colour.red)).to.deep.include([15, 10]);
      expect(gear.frame(Button.up)).to.satisfy(isOver);
      const fresh = gear.frame(Button[1]);
      expect([scoreOn(fresh), textAt(fresh, 40, 1, Colour.grey), headOn(fresh)]).to.deep.equal([
        '0',
        'BEST 1',
        [4, 10],
      ]);
    });
  }

  it('turns at a tap, but never back', () => {
    const gear = started();
    const moved = (button) =>
      range(6)
        .map((frame) => gear.frame(frame === 2 ? button : 0))
        .at(-1);
    const heads = [Button.left, Button.up, Button.down, Button.left].map((button) => headOn(moved(button)));
    expect(heads).to.deep.equal([
      [5, 10],
      [5, 9],
      [5, 8],
      [4, 8],
    ]);
  });

  it('turns while the last key is still down', () => {
    const gear = started();
    expect(
      headOn(
        range(6)
          .map(() => gear.frame(Button.right | Button.up))
          .at(-1),
      ),
    ).to.deep.equal([4, 9]);
  });

  /** A tour of the whole field: to and fro down the rows, and back up the first column. */
  function tour(screen) {
    const [x, y] = headOn(screen);
    if (x === 0) return y === 0 ? Button.right : Button.up;
    if (y % 2 === 0) return x === 15 ? Button.down : Button.right;
    return x === 1 && y < 13 ? Button.down : Button.left;
  }

  it('dies of its own tail', () => {
    const gear = started(2, Translator);
    const isLongAndStraight = (screen) => +scoreOn(screen) >= 2 && headOn(screen)[0] === 8 && headOn(screen)[1] === 10;
    playUntil(gear, isLongAndStraight, tour, 5000);
    const turns = { '8,10': Button.down, '8,11': Button.left, '7,11': Button.up };
    const end = playUntil(gear, isOver, (screen) => turns[headOn(screen)], 20);
    expect(squaresOf(end, Colour.red)).to.deep.include([7, 11]);
  });

  it('can be won', () => {
    const isWon = (screen) => !squaresOf(screen, Colour.red).length;
    const end = playUntil(started(2, Translator), isWon, tour, 100_000);
    expect(end).to.satisfy(shows('YOU WIN', 21, Colour.yellow));
    expect(scoreOn(end)).to.equal('221');
  });

  it('scores 12 with the buttons of the recording', () => {
    const file = new SourceFile('snake.buttons', readFileSync('examples/snake.buttons', 'utf8'));
    const script = parseButtonScript(file, new Diagnostics());
    const gear = switchOn(example('snake', 'gear'));
    let frame = 0;
    expect(scoreOn(playUntil(gear, isOver, () => script(++frame), 1000))).to.equal('12');
  });
});

describe('Breakout', () => {
  const bricksOn = (screen) =>
    range(40).filter((at) => screen[(12 + 4 * (at >> 3)) * 64 + 8 * (at & 7) + 3] !== Colour.navy);
  const livesOn = (screen) => range(5).filter((life) => screen[2 * 64 + 60 - 4 * life] === Colour.red).length;
  const paddleOn = (screen) => screen.indexOf(Colour.ice, 61 * 64) - 61 * 64;
  const ballOn = (screen) => screen.indexOf(Colour.white, 8 * 64);
  const isWaiting = shows('PRESS 1', 43, Colour.white);

  for (const level of levels) {
    it(`scores, takes three lives, and starts again, at -O${level}`, () => {
      const gear = switchOn(example('breakout', 'gear', level));
      const first = gear.frame();
      expect([scoreOn(first), livesOn(first), bricksOn(first).length]).to.deep.equal(['0', 3, 40]);
      gear.frame(Button[1]);
      const hit = playUntil(gear, (screen) => scoreOn(screen) !== '0');
      expect([scoreOn(hit), bricksOn(hit).length]).to.deep.equal(['10', 39]);
      expect([...gear.engine.cells.subarray(0xc000, 0xc003)], 'a tone').to.deep.equal([1, 72, 3]);
      const dodge = (screen) => (ballOn(screen) % 64 < 32 ? Button.right : Button.left);
      for (const lives of [2, 1, 0]) {
        const waiting = playUntil(gear, isWaiting, dodge);
        expect([livesOn(waiting), shows('GAME OVER', 36, Colour.yellow)(waiting)]).to.deep.equal([lives, lives === 0]);
        gear.frame(Button[1]);
      }
      const [again, best] = [gear.frame(), gear.engine.cells[0xe000]];
      expect(again.subarray(0, 50 * 64)).to.deep.equal(first.subarray(0, 50 * 64));
      expect([best > 0, shows(`BEST ${best}`, 50, Colour.grey)(again)]).to.deep.equal([true, true]);
    });
  }

  it('keeps the paddle on the screen', () => {
    const gear = switchOn(example('breakout', 'gear'));
    const after = (button) =>
      paddleOn(
        range(40)
          .map(() => gear.frame(button))
          .at(-1),
      );
    expect([after(Button.left), after(Button.right)]).to.deep.equal([0, 52]);
  });

  it('builds a new wall, with a faster ball, whenever one is cleared', () => {
    const gear = switchOn(example('breakout', 'gear'), Translator);
    let frames = 0;
    // The aim wanders along the paddle, so that the ball cannot settle into one path.
    const follow = (screen) => {
      const gap = (ballOn(screen) % 64) - (paddleOn(screen) + 3 + ((frames++ >> 6) % 5));
      return gap > 1 ? Button.right : gap < -1 ? Button.left : 0;
    };
    gear.frame();
    for (const [wall, rise] of [3, 4, 5, 6, 7, 7].entries()) {
      const rows = range(5).map((frame) => ballOn(gear.frame(frame ? 0 : Button[1])) >> 6);
      expect(rows[0] - rows[4]).to.equal(rise);
      const next = playUntil(gear, isWaiting, follow, 20_000);
      expect([scoreOn(next), livesOn(next), bricksOn(next).length]).to.deep.equal([`${1200 * (wall + 1)}`, 3, 40]);
    }
  });
});

describe('Life', () => {
  function generationAfter(screen) {
    const isAlive = (x, y) => screen[(y & 63) * 64 + (x & 63)] !== Colour.navy;
    return screen.map((_, at) => {
      const [x, y] = [at & 63, at >> 6];
      const neighbours = range(9).filter((n) => n !== 4 && isAlive(x + (n % 3) - 1, y + Math.floor(n / 3) - 1)).length;
      if (isAlive(x, y)) return neighbours === 2 || neighbours === 3 ? Colour.sky : Colour.navy;
      return neighbours === 3 ? Colour.white : Colour.navy;
    });
  }
  const population = (screen) => screen.filter((colour) => colour !== Colour.navy).length;

  for (const level of levels) {
    it(`follows the rules at -O${level}`, () => {
      const gear = switchOn(example('life', 'gear', level));
      const [first, second, third] = range(3).map(() => gear.frame());
      expect(population(first)).to.be.above(1000);
      expect([second, third]).to.deep.equal([first, second].map(generationAfter));
    });
  }

  it('lays out a gun that fires a glider every 30 generations, and sows afresh', () => {
    const gear = switchOn(example('life', 'gear'), Translator);
    const screens = range(61).map(() => gear.frame(Button[2]));
    expect([0, 30, 60].map((frame) => population(screens[frame]))).to.deep.equal([36, 41, 46]);
    expect(population(gear.frame(Button[1]))).to.be.within(1200, 1550);
  });
});
