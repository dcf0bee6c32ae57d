/** The library's procedures for pictures, sound and saves, on the interpreter that refuses what is not portable. */
import { expect } from 'chai';
import { screenPixels } from '../../src/emulator/gear.js';
import { declaredDevices } from '../../src/machine/devices.js';
import { memoryHost } from '../../src/source/hosts.js';
import { measurePictures } from '../../tools/bench/pictures.js';
import { build, execute } from '../compiler/support.js';
import { grid, pattern, png } from '../devices/pictures.js';
import { FRAME, framesOf, peakOf, pitchOf, play } from '../devices/support.js';
import { finished, halvesOf, io, itGives, itTraps, range } from './support.js';

const gear = { target: 'gear' };
const BACKGROUND = 15;
const masked = (x, y) => ((x + 2 * y) % 5 === 1 ? null : pattern(x, y));

/** Compares the screen that each input gives with what `colourAt` says, which may be null for the background. */
function expectScreens(source, files, inputs, colourAt) {
  for (const level of [0, 2]) {
    const linked = build(`${io} (clear-screen F) ${source}`, { ...gear, level, host: memoryHost(files) });
    for (const input of inputs) {
      const { ending, engine } = execute(linked, { input: input.flat() });
      const wanted = grid(64, 64, (x, y) => colourAt(x, y, ...input) ?? BACKGROUND).flat();
      expect([ending, screenPixels(engine.cells).join()], `${input} at -O${level}`).to.deep.equal([
        'halt',
        wanted.join(),
      ]);
    }
  }
}

describe('Drawing images', () => {
  const images = [
    grid(7, 5, pattern),
    grid(7, 5, masked),
    grid(70, 66, masked),
    grid(64, 64, pattern),
    grid(2, 2, () => null),
  ];
  const files = Object.fromEntries(images.map((rows, index) => [`${index}.png`, png(rows)]));
  const chosen = `(vector-ref (vector ${Object.keys(files)
    .map((name) => `(#image "${name}")`)
    .join(' ')}) (in))`;
  const signed = (scalar) => (scalar << 24) >> 24;
  const places = [
    [0, 0],
    [57, 59],
    [58, 3],
    [3, 60],
    [0xfd, 0xfe],
    [64, 0],
    [0xf9, 0x80],
    [0x7f, 0xff],
  ];

  it('draws one, clipped on every side', () => {
    const inputs = range(images.length).flatMap((index) => places.map((place) => [...place, index]));
    expectScreens(
      `(draw-image (in) (in) ${chosen})`,
      files,
      inputs,
      (x, y, left, top, index) => images[index][y - signed(top)]?.[x - signed(left)],
    );
  });

  it('flips one either way', () => {
    const flips = [
      [0, 0],
      [1, 0],
      [0, 1],
      [1, 1],
    ];
    const inputs = [0, 2].flatMap((index) =>
      places.slice(1, 5).flatMap((place) => flips.map((flip) => [...place, index, ...flip])),
    );
    expectScreens(
      `(draw-flipped (in) (in) ${chosen} (odd? (in)) (odd? (in)))`,
      files,
      inputs,
      (x, y, left, top, index, across, down) => {
        const row = (down ? images[index].toReversed() : images[index])[y - signed(top)];
        return (across ? row?.toReversed() : row)?.[x - signed(left)];
      },
    );
  });

  for (const [width, height, copy] of [
    [8, 8, false],
    [5, 3, true],
    [70, 1, false],
  ]) {
    it(`draws a${copy ? ' copied' : ''} map of tiles of ${width} by ${height}, wherever it is scrolled to`, () => {
      const sheet = grid(3 * width, height, (x, y) => [pattern, masked, () => null][Math.floor(x / width)](x, y));
      const map = grid(60, 20, (x, y) => (pattern(x, y) % 4) - 1);
      const read = `(#map "m.csv") (#tiles "t.png" #d${width} #d${height})`;
      const copied = `(define (copy v) (list->vector (vector->list v)))
        (define (show map tiles) (draw-map (in16) (in16) (vector-map copy map) (copy tiles))) (show ${read})`;
      const scrolls = [
        [0, 0],
        [3, 5],
        [261, 9],
        [60 * width - 9, 20 * height - 7],
        [60 * width - 70, 0],
        [0xfffb, 0xffc1],
        [0x8000, 0],
        [0, 0xffc0],
      ];
      const inputs = scrolls.map((scroll) => scroll.map(halvesOf));
      expectScreens(
        copy ? copied : `(draw-map (in16) (in16) ${read})`,
        { 't.png': png(sheet), 'm.csv': map.join('\n') },
        inputs,
        (x, y, ...scroll) => {
          const [across, down] = [x, y].map((at, axis) => (at + 256 * scroll[axis][0] + scroll[axis][1]) & 0xffff);
          const tile = map[Math.floor(down / height)]?.[Math.floor(across / width)] ?? -1;
          return tile < 0 ? null : sheet[down % height][tile * width + (across % width)];
        },
      );
    });
  }

  it('keeps to the steps that the manual gives', () => {
    for (const { name, steps, limit } of measurePictures()) expect(steps, name).to.be.at.most(limit);
  });

  const [dot, bar] = ['(#image "dot.png")', '(#image "bar.png")'];
  itTraps(
    {
      type: [
        '(draw-image 0 0 5)',
        `(draw-image % 0 ${dot})`,
        '(image-width #(1))',
        '(image-height %)',
        `(draw-map 0 0 #(1) (vector ${dot}))`,
        `(draw-map 0 0 #(#(1)) (vector ${dot} 7))`,
        `(draw-map 0 0 #(#(a)) (vector ${dot}))`,
        '(save! 0 %)',
        '(play-tune 0 7 %)',
      ],
      range: [
        `(draw-map 0 0 #(#(1)) (vector ${dot}))`,
        `(draw-map 0 0 #(#(1)) (vector ${dot} ${bar}))`,
        '(tone 4 45 1)',
        '(tone 0 80 1)',
        '(voice-style! 0 4 0)',
        '(voice-style! 0 0 10)',
        '(play-tune 0 (make-list #d1016 63) %)',
      ],
    },
    { ...gear, host: memoryHost({ 'dot.png': png([[1]]), 'bar.png': png([[1, 2]]) }) },
  );
});

describe('sin and cos', () => {
  it('are the nearest scalars to 7F times the true values', () => {
    const { output } = finished(
      `${io} (for-range16 0 #x100 (lambda (n) (out (sin (low-byte n))) (out (cos (low-byte n)))))`,
    );
    const near = (wave, angle) => Math.round(127 * wave((angle * Math.PI) / 128)) & 0xff;
    expect(output).to.deep.equal(range(256).flatMap((angle) => [near(Math.sin, angle), near(Math.cos, angle)]));
  });
});

describe('Sound and saves', () => {
  it('plays tones and tunes', async () => {
    const source = `(define (wait frames) (repeat frames (lambda (frame) (next-frame))))
      (voice-style! 2 saw-wave 5) (tone 2 45 3) (wait 4)
      (play-tune 3 (append "o5 " "a8") 1) (wait 10) (silence 3) (wait 3)`;
    const { samples } = await play(build(source, gear), 99);
    expect(samples).to.have.length(23 * FRAME);
    expect([framesOf(samples, 0, 3), framesOf(samples, 4, 11)].map(pitchOf).map(Math.round)).to.deep.equal([440, 880]);
    const peaks = [
      [0, 3],
      [3, 4],
      [19, 20],
      [21, 23],
    ].map(([from, to]) => peakOf(framesOf(samples, from, to)));
    expect(peaks.map((peak) => Math.round(peak / 512))).to.deep.equal([5, 0, 15, 0]);
  });

  itGives(
    {
      'the waves': [['(list square-wave triangle-wave saw-wave noise-wave)', '(00 01 02 03)']],
      saved: [
        ['(saved 7)', '(00 . 00)'],
        ['(begin (save! FF #x1234) (save! 0 9) (list (saved FF) (saved 0)))', '((12 . 34) (00 . 09))'],
      ],
    },
    gear,
  );

  it('declares just the devices that a program uses', () => {
    const sources = [
      '(set (C0 . 0) 1) (poke (E0 . 0) 2)',
      '(silence 0)',
      '(saved 0)',
      '(define (tone n) n) (tone saw-wave)',
    ];
    expect(sources.map((source) => declaredDevices(build(source, gear).image))).to.deep.equal([
      [],
      ['sound'],
      ['saves'],
      [],
    ]);
  });
});
