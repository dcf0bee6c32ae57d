import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { decodePng } from '../../src/frontends/eloquent/pictures/png.js';
import { build, compile, run } from '../../src/index.js';
import { channels, PALETTE } from '../../src/machine/palette.js';
import { useProject } from '../cli/support.js';
import { grid, pattern, png, rawPng } from './pictures.js';

const options = (files, more = {}) => ({ target: 'gear', name: 'p.h5elq', files, ...more });
const messagesOf = (source, files, more = {}) =>
  compile(source, options(files, more)).diagnostics.map(({ text }) => text.split('\n')[0]);

async function outcomeOf(source, files, more = {}) {
  const { program, diagnostics } = build(source, options(files, more));
  expect(diagnostics.filter(({ severity }) => severity === 'error').map(({ text }) => text)).to.deep.equal([]);
  return run(program);
}

describe('Reading a PNG', () => {
  const [WHITE, BLACK] = [0, 6];
  const kinds = {
    grey: [0, 1, 2, 4, 8, 16],
    colour: [2, 8, 16],
    indexed: [3, 1, 2, 4, 8],
    'grey and alpha': [4, 8, 16],
    'colour and alpha': [6, 8, 16],
  };
  for (const [name, [type, ...depths]] of Object.entries(kinds)) {
    it(`reads ${name} at every depth, interlaced or not`, () => {
      for (const depth of depths) {
        const most = 2 ** depth - 1;
        const colourAt = (x, y) =>
          type === 3 ? pattern(x, y) & most : type & 2 ? pattern(x, y) : pattern(x, y) & 1 ? WHITE : BLACK;
        const isDrawn = (x, y) => !(type & 4) || (x + y) % 3 > 0;
        const samplesAt = (x, y) => {
          const levels = channels(colourAt(x, y)).map((level) => (level * most) / 255);
          const alpha = type & 4 ? [isDrawn(x, y) ? (most + 1) / 2 : (most - 1) / 2] : [];
          return type === 3 ? [colourAt(x, y)] : [...levels.slice(0, type & 2 ? 3 : 1), ...alpha];
        };
        const chunks = type === 3 ? { PLTE: PALETTE.slice(0, most + 1).flatMap((_, colour) => channels(colour)) } : {};
        for (const [width, height, interlaced] of [
          [11, 9, false],
          [11, 9, true],
          [1, 2, true],
        ]) {
          const { value } = decodePng(rawPng(grid(width, height, samplesAt), { type, depth, interlaced, chunks }));
          const pixels = grid(width, height, (x, y) => (isDrawn(x, y) ? colourAt(x, y) : undefined)).flat();
          expect(value, `${depth} ${interlaced}`).to.deep.equal({
            bitmap: { width, height, pixels },
            strays: undefined,
          });
        }
      }
    });
  }

  it('takes transparency from a palette or a key colour, and ignores bytes after the end', () => {
    const indexed = rawPng([[[0], [1]]], { type: 3, depth: 1, chunks: { PLTE: [9, 9, 9, 0, 0, 0], tRNS: [127] } });
    const keyed = rawPng(
      [
        [
          [1, 2, 3],
          [0, 0, 0],
        ],
      ],
      { type: 2, chunks: { tRNS: [0, 1, 0, 2, 0, 3] } },
    );
    for (const file of [indexed, keyed, Buffer.concat([keyed, Buffer.from('more')])]) {
      expect(decodePng(file).value.bitmap.pixels).to.deep.equal([undefined, BLACK]);
    }
  });

  it('refuses one that is cut at any length, or has any byte changed', () => {
    const file = png(grid(3, 3, pattern));
    for (let at = 0; at < file.length; at++) {
      expect(decodePng(file.subarray(0, at)).problem, `cut at ${at}`).to.contain('cut short');
      expect(decodePng(Uint8Array.from(file).with(at, file[at] ^ 0x10)).problem, `changed at ${at}`).to.be.a('string');
    }
    expect(decodePng(rawPng([[[1]]], { type: 0, size: [9, 9] })).problem).to.contain('damaged');
  });

  it('has the palette as a file for paint programs', () => {
    const rows = [...readFileSync('gear.gpl', 'utf8').matchAll(/^ *(\d+) +(\d+) +(\d+)\t/gm)];
    expect(rows.map((row) => row.slice(1).map(Number))).to.deep.equal(PALETTE.map((_, colour) => channels(colour)));
  });
});

describe('#image, #tiles and #map', () => {
  const sheet = png(grid(6, 4, pattern));
  const noise = (seed) => png(grid(64, 64, (x, y) => pattern(x + seed, y)));

  it('give constants that are values like any other', async () => {
    const source = `(define tiles (#tiles "s.png" 3 2))
      (list tiles (image-width (vector-ref tiles 3)) (image-height (#image "s.png")) (#map "m.csv")
            (eq? (#image "s.png") (#image "s.png")) (vector? (#image "s.png")) (atom? (#image "s.png")))`;
    for (const level of [0, 2]) {
      const { value } = await outcomeOf(source, { 's.png': sheet, 'm.csv': '0,-1\n254,16\n' }, { level });
      expect(value).to.equal('(#(<image> <image> <image> <image>) 03 04 #(#(00 FF) #(FE 10)) 01 % 01)');
    }
  });

  it('read a map the same however it was saved', async () => {
    const texts = [
      '1;-1\n2;3',
      'sep=;\n1.0;-1\n2e0;3',
      '\uFEFF1,-1\r\n2,3\r\n\r\n',
      '1,-1,\n2,3',
      '"1", -1,\r2 ,3',
      Buffer.from('\uFEFF1\t-1\n2\t3', 'utf16le'),
    ];
    const files = Object.fromEntries(texts.map((text, index) => [`${index}.csv`, text]));
    const { value } = await outcomeOf(
      `(list ${Object.keys(files)
        .map((name) => `(#map "${name}")`)
        .join(' ')})`,
      files,
    );
    expect(value).to.equal(`(${texts.map(() => '#(#(01 FF) #(02 03))').join(' ')})`);
  });

  it('warn once for a file with colours outside the palette, and take the nearest', async () => {
    const files = {
      'a.png': rawPng([
        [
          [255, 255, 255, 255],
          [250, 10, 60, 255],
          [1, 1, 1, 255],
        ],
      ]),
    };
    const source = '(draw-image 0 0 (#image "a.png")) (#tiles "a.png" 1 1)';
    expect(messagesOf(source, files)).to.deep.equal([
      'p.h5elq:1:25: warning: a.png has colours outside the palette: the pixel at 1, 0 is #FA0A3C and becomes #FF0033; 1 more changes too',
    ]);
    expect([...(await outcomeOf(source, files)).screen.subarray(0, 3)]).to.deep.equal([0, 1, 6]);
  });

  for (const [source, files, message] of [
    [
      '(#image "a.png")',
      { 'a.png': rawPng([[[0]]], { type: 0, size: [100000, 100000] }) },
      'p.h5elq:1:9: error: cannot use a.png: it is 100000 by 100000 pixels, which is too large: a side has at most 255',
    ],
    [
      '(#image "a.png")',
      { 'a.png': rawPng([[[0]]], { type: 0, size: [128, 128] }) },
      'p.h5elq:1:9: error: cannot use a.png: it is 128 by 128 pixels, which is too large: the graphics ROM holds 12287',
    ],
    [
      '(#tiles "a.png" 8 8)',
      { 'a.png': rawPng([[[0]]], { type: 0, size: [8, 80000] }) },
      'p.h5elq:1:9: error: cannot use a.png: it is 8 by 80000 pixels, which is too large: a side of a sheet has at most 1024',
    ],
    [
      '(#image "a.png")\n(#image "b.png")\n(#image "c.png")',
      { 'a.png': noise(0), 'b.png': noise(1), 'c.png': noise(2) },
      'p.h5elq:3:9: error: c.png does not fit in the graphics ROM: with it the pictures and maps need 12294 cells, which is 7 over the limit of 12287',
    ],
    [
      '(#image "a.png")',
      { 'a.png': sheet.subarray(0, 50) },
      'p.h5elq:1:9: error: cannot use a.png: it is cut short, after 50 bytes',
    ],
    ['(#image "a.png")', { 'a.png': 'GIF89a' }, 'p.h5elq:1:9: error: cannot use a.png: it is not a PNG file'],
    ['(#image "a.png")', {}, 'p.h5elq:1:9: error: cannot read a.png: there is no such file'],
    [
      '(#tiles "a.png" 4 4)',
      { 'a.png': sheet },
      'p.h5elq:1:9: error: cannot use a.png: it is 6 by 4 pixels, which is no multiple of tiles of 4 by 4',
    ],
    ['(#tiles "a.png" 3 0)', {}, 'p.h5elq:1:19: error: a side of a tile has from 1 to 255 pixels'],
    ['(#tiles "a.png" 3)', {}, 'p.h5elq:1:1: error: #tiles takes 3 parts, but this has 2'],
    ['(#map "m.csv")', { 'm.csv': '1,2\n3,4,5' }, 'm.csv:2:5: error: this row has 3 tiles, but the first has 2'],
    ['(#map "m.csv")', { 'm.csv': '1,,2' }, 'm.csv:1:3: error: a tile number is missing here'],
    ['(#map "m.csv")', { 'm.csv': '1,1, x' }, "m.csv:1:6: error: 'x' is not a tile number"],
    ['(#map "m.csv")', { 'm.csv': '255' }, 'm.csv:1:1: error: a tile number is from 0 to 254, not 255'],
    [
      '(#map "m.csv")',
      { 'm.csv': '0,-2147483647' },
      'm.csv:1:3: error: this tile is flipped or turned, which a map cannot show',
    ],
    ['(#map "m.csv")', { 'm.csv': '\n' }, 'm.csv:1:1: error: the map has no rows'],
    [
      '(define tiles (#tiles "a.png" 3 2))\n(define (show map) (draw-map 0 0 map tiles))\n(show (#map "m.csv"))',
      { 'a.png': sheet, 'm.csv': '3,-1\n0,4' },
      'm.csv:2:3: error: there is no tile 4: a.png has the tiles 0 to 3',
    ],
    [
      '(define theme "c\\td o10")\n(play-tune 0 theme %)',
      {},
      'p.h5elq:1:21: error: this tune cannot be played: an octave is from 0 to 9, not 10',
    ],
    [
      `(play-tune 0 "${'c'.repeat(1016)}" %)`,
      {},
      'p.h5elq:1:14: error: this tune has 1016 characters, which is over the limit of 1015',
    ],
  ]) {
    it(`refuse: ${message.replace(/.*error: /, '')}`, () => expect(messagesOf(source, files)).to.deep.equal([message]));
  }

  it('need the Gear, and are extensions', () => {
    expect(messagesOf('(#map "m.csv")', {}, { target: 'h5vm' })).to.deep.equal([
      'p.h5elq:1:1: error: #map works only with --target gear',
    ]);
    expect(messagesOf('(#map "m.csv")', { 'm.csv': '0' }, { strict: true }).join()).to.match(
      /^p.h5elq:1:2: error: #map is an extension[^:]*$/,
    );
  });

  describe('on the command line', () => {
    const project = useProject();

    it('are found as includes are, reach -MD, and trap without their own ROM', () => {
      project.write({
        'p.h5elq': '(#include "art/all.h5elq")\n(draw-image 0 0 dot) (pixel 0 0)',
        'art/all.h5elq': '(define dot (#image "dot.png")) (#map "m.csv")',
        'art/dot.png': png([[3]]),
        'maps/m.csv': '0',
      });
      project.output('h5elqc --target gear -I maps -MD p.h5elq && h5run p.h5bin');
      expect(project.text('p.d')).to.contain('art/dot.png').and.contain('maps/m.csv');
      expect(project.output('h5elqc --target gear -I maps --emit expanded p.h5elq')).to.contain(
        '(#image "art/dot.png")',
      );
      project.write({ 'art/dot.png': png([[4]]) });
      project.output('h5elqc --target gear -I maps -S p.h5elq && h5asm -c p.h5asm && h5ld p.h5obj -o q.h5bin');
      expect(project.failure('h5run p.h5bin --graphics-rom q.h5grom', 3)).to.contain(
        'graphics ROM is missing, or is another',
      );
      for (const damage of ['head -c 4 q.h5grom > cut && mv cut q.h5grom', 'rm q.h5grom'])
        expect(project.failure(`${damage} && h5run q.h5bin`, 3)).to.match(
          /wrong-drive.*\n +fix: .* q.h5grom .*--graphics-rom\n$/,
        );
      const entries = '(define a (#image "art/dot.png"))\n(#map "maps/m.csv")\n(draw-image 1 1 a)\n(pixel 1 1)\n';
      expect(project.output(`printf '${entries}' | h5elqc --target gear --repl`)).to.match(/#\(#\(00\)\)\n[^]*04\n$/);
    });
  });
});
