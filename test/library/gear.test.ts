import { expect } from 'chai';
import fc from 'fast-check';
import { Button, screenPixels } from '../../src/emulator/gear.js';
import { build, execute, levels } from '../compiler/support.js';
import { bytesOf, finished, font, io, itGives, itTraps, range, switchOn, textAt } from './support.js';

const target = 'gear';
const INK = 5;

/** Mostly near the screen's edges, where clipping happens. */
const coordinate = fc.oneof(
  { weight: 4, arbitrary: fc.integer({ min: -8, max: 70 }) },
  { weight: 2, arbitrary: fc.constantFrom(-128, -3, -2, -1, 0, 59, 60, 61, 62, 63, 64, 127) },
  { weight: 1, arbitrary: fc.integer({ min: -128, max: 127 }) },
);
const size = fc.oneof(fc.nat(3), fc.nat(70), fc.nat(0xff));

/** Checks a drawing against a model that gives each pixel's colour, and that no other cell of the machine changes. */
function itDraws(name, form, operands, model) {
  it(`${name} is clipped to the screen`, () => {
    for (const level of levels) {
      const linked = build(`${io} ${form}`, { level, target });
      const property = fc.property(fc.tuple(...operands), (values) => {
        const input = values.flatMap((value) => (typeof value === 'string' ? [...bytesOf(value), 0] : value & 0xff));
        const { engine, ending } = execute(linked, { input });
        expect(ending).to.equal('halt');
        const colourAt = model(...values);
        const expected = Uint16Array.from({ length: 0x1000 }, (_, at) => colourAt(at & 63, at >> 6) || 0);
        expect(engine.cells.subarray(0x8000, 0x9000).findIndex((cell, at) => cell !== expected[at])).to.equal(-1);
        for (const first of [0, 0xc000, 0xe000])
          expect(engine.cells.subarray(first, first + 0x1000).some(Boolean)).to.be.false;
      });
      fc.assert(property, { seed: level, numRuns: level === 2 ? 150 : 25 });
    }
  });
}

const inRect = (left, top, width, height) => (x, y) => x >= left && x < left + width && y >= top && y < top + height;
const inDisc = (cx, cy, radius) => (x, y) => (x - cx) ** 2 + (y - cy) ** 2 <= radius * (radius + 1);
const filled =
  (shape) =>
  (...values) =>
  (x, y) =>
    shape(...values)(x, y) && INK;

/** The pixels of a shape that have a side on its outside. */
const outlined =
  (shape) =>
  (...values) => {
    const inside = shape(...values);
    return (x, y) =>
      inside(x, y) && !(inside(x - 1, y) && inside(x + 1, y) && inside(x, y - 1) && inside(x, y + 1)) && INK;
  };

/** For each step along the longer side, the nearest pixel to the true line. A tie goes towards the start. */
function line(x0, y0, x1, y1) {
  const steps = Math.max(Math.abs(x1 - x0), Math.abs(y1 - y0));
  const along = (from, to, step) =>
    from + Math.sign(to - from) * Math.ceil((Math.abs(to - from) * step) / (steps || 1) - 0.5);
  const points = new Set(range(steps + 1).map((step) => along(x0, x1, step) * 1000 + along(y0, y1, step)));
  return (x, y) => points.has(x * 1000 + y) && INK;
}

function lettering(left, top, text) {
  const rows = text
    .split('\n')
    .map((row) => [...row].map((c) => font.get(/[a-z]/.test(c) ? c.toUpperCase() : c) ?? font.get('█')));
  return (x, y) => {
    const glyph = rows[Math.floor((y - top) / 6)]?.[Math.floor((x - left) / 4)];
    return glyph?.[((y - top) % 6) * 4 + ((x - left) % 4)] === '1' && INK;
  };
}

const stringOf = (characters, maxLength) => fc.string({ unit: fc.constantFrom(...characters), maxLength, size: 'max' });

describe("The library's drawing", () => {
  const [place, string] = [
    [coordinate, coordinate],
    '((lambda % (define byte (in)) (if (zero? byte) (cons byte (self)) %)))',
  ];
  itDraws('clear-screen', '(clear-screen (in))', [fc.nat(15)], (colour) => () => colour);
  itDraws('plot', '(plot (in) (in) 5)', place, (x, y) => filled(inRect)(x, y, 1, 1));
  itDraws('fill-rect', '(fill-rect (in) (in) (in) (in) 5)', [...place, size, size], filled(inRect));
  itDraws('draw-rect', '(draw-rect (in) (in) (in) (in) 5)', [...place, size, size], outlined(inRect));
  itDraws('fill-circle', '(fill-circle (in) (in) (in) 5)', [...place, size], filled(inDisc));
  itDraws('draw-circle', '(draw-circle (in) (in) (in) 5)', [...place, size], outlined(inDisc));
  itDraws('draw-line', '(draw-line (in) (in) (in) (in) 5)', [...place, ...place], line);

  const characters = [...range(0x60).map((code) => String.fromCharCode(0x20 + code)), ...'\n\n\n\n\n\té€😀'];
  itDraws('draw-text', `(draw-text (in) (in) ${string} 5)`, [...place, stringOf(characters, 80)], lettering);

  const row = stringOf('0123456789ABCDEFabcdef... ', 80);
  itDraws(
    'draw-sprite',
    `(draw-sprite (in) (in) (list ${string} ${string} ${string}))`,
    [...place, row, row, row],
    (left, top, ...rows) =>
      (x, y) =>
        parseInt(rows[y - top]?.[x - left], 16),
  );

  it("leaves what is under a sprite's dots and spaces, and under the gaps in text", () => {
    const source = `(clear-screen 7) (draw-sprite 0 0 '("1. 0")) (draw-text 0 1 "T" 2)`;
    const pixels = screenPixels(finished(source, { target }).engine.cells);
    const rows = range(7).map((y) => pixels.slice(y * 64, y * 64 + 5).join(''));
    expect(rows).to.deep.equal(['17707', '22277', '72777', '72777', '72777', '72777', '77777']);
  });

  it('has a glyph of its own for each character of ASCII, small letters apart', () => {
    const ascii = range(0x5f).map((code) => String.fromCharCode(0x20 + code));
    expect([...font.keys()]).to.deep.equal([...ascii.filter((character) => !/[a-z]/.test(character)), '█']);
    expect(new Set(font.values()).size).to.equal(font.size);
    const { engine } = finished('(draw-text 1 2 "Score: 10" red)', { target });
    expect(textAt(screenPixels(engine.cells), 1, 2, 1)).to.equal('SCORE: 10');
  });

  itGives(
    {
      pixel: [
        ['(begin (plot 3F 1 2) (plot 0 3F 17) (list (pixel 3F 1) (pixel 0 3F) (pixel 0 0)))', '(02 07 00)'],
        ['(list (pixel 40 0) (pixel 0 40) (pixel FF 1))', '(% % %)'],
      ],
      'text-width': [[`(map text-width '("" "A" "é€" "AB\\nABC\\nA" "\\n"))`, '(00 03 07 0B 00)']],
      'screen-size': [['screen-size', '40']],
      'the colours': [
        ['(list white red yellow green blue crimson black grey)', '(00 01 02 03 04 05 06 07)'],
        ['(list navy maroon cream ice brown pink violet sky)', '(08 09 0A 0B 0C 0D 0E 0F)'],
      ],
    },
    { target },
  );

  itTraps(
    {
      range: [`(draw-sprite 0 0 '("1x"))`, '(text-width (make-list 41 41))'],
      type: [
        '(clear-screen %)',
        '(plot % 0 0)',
        '(plot 40 0 %)',
        '(pixel 0 %)',
        '(fill-rect 0 0 % 0 0)',
        '(draw-rect 0 0 0 0 %)',
        '(draw-line 0 0 0 % 0)',
        '(draw-circle 0 0 % 0)',
        '(fill-circle 0 0 0 %)',
        '(draw-text 0 0 7 0)',
        '(draw-text 0 0 "" %)',
        '(draw-sprite 0 0 "11")',
        '(text-width 1)',
        '(held? %)',
        '(pressed? %)',
      ],
    },
    { target },
  );
});

describe("The library's frames", () => {
  it('names the buttons', () => {
    const names = 'button-up button-down button-left button-right button-1 button-2 button-3 button-4 any-button';
    const expected = [...['up', 'down', 'left', 'right', 1, 2, 3, 4].map((name) => Button[name]), 0xff];
    expect(finished(`${io} (for-each out (list ${names}))`, { target }).output).to.deep.equal(expected);
  });

  it('tells held buttons from newly pressed ones', () => {
    const source = `${io} (each-frame (lambda %
      (for-each out (list (buttons) (held? 1) (pressed? 1) (pressed? 1) (held? any-button) (pressed? any-button)))))`;
    const frames = [
      [0x01, 1, 1, 1, 1, 1],
      [0x01, 1, 0, 0, 1, 0],
      [0x81, 1, 0, 0, 1, 1],
      [0x80, 0, 0, 0, 1, 0],
      [0x00, 0, 0, 0, 0, 0],
      [0x01, 1, 1, 1, 1, 1],
    ];
    for (const level of levels) {
      const gear = switchOn(build(source, { level, target }));
      for (const [buttons] of frames) gear.frame(buttons);
      expect(gear.output).to.deep.equal(frames.flat());
    }
  });

  it('counts frames, and goes on for ever in constant space', () => {
    const source = `${io} (next-frame) (each-frame (lambda % (out16 (frame-count))))`;
    for (const level of levels) {
      const gear = switchOn(build(source, { level, target }));
      for (let frame = 0; frame <= 5000; frame++) gear.frame();
      expect(gear.output).to.deep.equal(range(5000).flatMap((frame) => [(frame + 1) >> 8, (frame + 1) & 0xff]));
    }
  });
});
