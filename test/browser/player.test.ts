import { expect } from 'chai';
import { decode } from 'fast-png';
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { Button } from '../../src/emulator/gear.js';
import { useProject } from '../cli/support.js';
import {
  BUTTON_LAMPS,
  describeInBrowser,
  eventually,
  lamps,
  phone,
  pixels,
  shows,
  showsButtons,
  useProfiles,
} from './support.js';

const ECHO = '.io text\nmore: set 0 _IN\ncmp 0 =0\njz done\nset _OU 0\njmp more\ndone: halt\n';

describe('--format html', () => {
  const project = useProject();

  it('writes the same page, and nothing else, from each command that links', () => {
    project.write({ 'p.h5elq': '(write-line "hi")' });
    project.output('h5elqc --format html p.h5elq');
    expect(project.list()).to.deep.equal(['p.h5elq', 'p.html']);
    project.output('h5elqc -S p.h5elq && h5asm -c p.h5asm');
    expect(project.output('h5asm --format html p.h5asm -o -')).to.equal(project.text('p.html'));
    expect(project.output('h5ld --format html p.h5obj -o -')).to.equal(project.text('p.html'));
  });

  it('adds less than 100 kB, even to a full image and a full drive of noise', () => {
    let seed = 1;
    const random = (limit) => ((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) >>> 16) % limit;
    const instruction = () => `.inst ${[16, 16, 0x10000, 0x10000].map((limit) => `#${random(limit)}`).join(', ')}\n`;
    project.write({
      'noise.bin': Uint8Array.from({ length: 0x10000 }, () => random(256)),
      'p.h5asm': `${Array.from({ length: 0x4000 }, instruction).join('')}.data\n.incwords "noise.bin"\n`,
    });
    project.output('h5asm --format html p.h5asm');
    expect(project.bytes('p.html').length).to.be.below(100_000 + 5 * 0x4000 + 0x10000);
  });
});

describeInBrowser('The page that plays an image', ({ itInChromium }) => {
  const project = useProject();
  const newProfile = useProfiles();

  async function play(name, text, { profile = {}, flags = '', prepare = undefined } = {}) {
    project.write({ [name]: text });
    project.output(`h5elqc --format html ${flags} "$NAME" -o out.html`, { NAME: name });
    const page = await (await newProfile({ offline: true, ...profile })).newPage();
    await prepare?.(page);
    await page.goto(pathToFileURL(project.path('out.html')).href);
    return page;
  }

  it('is a console for text, from a file and with no other request', async () => {
    const requests = [];
    const prepare = (page) => page.on('request', (request) => requests.push(request.url()));
    const page = await play('echo.h5asm', ECHO, { prepare });
    await page.locator('.waiting').waitFor();
    await page.keyboard.type('a <b>é🐍 z\n');
    await shows(page, '.log', 'a <b>é🐍 z\n'.repeat(2));
    await page.keyboard.press('Control+d');
    await shows(page, '#status', 'The program has ended.');
    expect(requests.filter((address) => address !== page.url())).to.deep.equal([]);
  });

  it('reads and writes numbers, names bad input, and restarts', async () => {
    const page = await play('double.h5asm', 'more: set 0 _IN\nadd 0 0\nset _OU 0\njmp more\n');
    await page.getByLabel('Input', { exact: true }).fill('15 100');
    await page.keyboard.press('Enter');
    await shows(page, '.log', '15 100\n2A\n200\n');
    await page.keyboard.type('ten\n');
    await shows(page, '#status', "Error: the input 'ten' is not a hexadecimal number from 0 to FFFF");
    await page.getByRole('button', { name: 'Restart' }).click();
    await shows(page, '.log', '');
    await page.keyboard.type('1\n');
    await shows(page, '.log', '1\n02\n');
  });

  it('carries the drive, and names a trap', async () => {
    const page = await play('p.h5elq', '(write-line "from the drive") (car (if (zero? (peek (0 . 0))) (cons 1 2) 3))');
    await shows(page, '#status', /^Error: type trap at [0-9A-F]{4}: an operand of the wrong kind$/);
    await shows(page, '.log', 'from the drive\n');
  });

  it('fits a picture of 64 columns on a phone without wrapping it', async () => {
    const row = '# '.repeat(32);
    const page = await play('p.h5elq', `(write-string "${row}")`, { profile: phone });
    await shows(page, '.log', row);
    const rows = await page.locator('.log').evaluate((log) => {
      const range = document.createRange();
      range.selectNodeContents(log);
      return new Set([...range.getClientRects()].map(({ top }) => top)).size;
    });
    expect(rows).to.equal(1);
  });

  it('keeps a file name as text', async () => {
    const title = `<script>fail()<!-- "'&amp; $& <b>`;
    const page = await play(`${title}.h5asm`, 'halt');
    await shows(page, '#status', 'The program has ended.');
    await shows(page, 'h1', title);
    expect(await page.title()).to.equal(title);
  });

  it('stays alive, and keeps only the end, while a program prints for ever', async () => {
    const page = await play('flood.h5asm', 'more: add 0 =1\nset _OU 0\njmp more\n');
    await shows(page, '.log', /^[0-9A-F\n]{3000,4000}$/);
    await page.getByRole('button', { name: 'Restart' }).click();
    await shows(page, '.log', /^[0-9A-F\n]{3000,4000}$/);
  });

  it('has each button on its keys, for as long as they are down', async () => {
    const page = await play('lamps.h5asm', BUTTON_LAMPS);
    await eventually(async () => expect((await lamps(page)).frames).to.be.above(0));
    const keys = { ArrowUp: 'up', s: 'down', ArrowLeft: 'left', d: 'right', Space: 1, x: 2, c: 3, 4: 4 };
    let held = 0;
    for (const [key, button] of Object.entries(keys)) {
      await page.keyboard.down(key);
      await showsButtons(page, (held |= Button[button]));
    }
    await page.keyboard.up('s');
    await showsButtons(page, 0xff - Button.down);
    await page.evaluate("dispatchEvent(new Event('blur'))");
    await showsButtons(page, 0);
  });

  itInChromium('follows several fingers on a phone', async () => {
    const page = await play('lamps.h5asm', BUTTON_LAMPS, { profile: phone });
    const session = await page.context().newCDPSession(page);
    const touch = async (type, ...names) => {
      const boxes = await Promise.all(names.map((name) => page.getByLabel(name, { exact: true }).boundingBox()));
      const touchPoints = boxes.map(({ x, y }, id) => ({ x: x + 20, y: y + 20, id }));
      await session.send('Input.dispatchTouchEvent', { type, touchPoints });
    };
    await touch('touchStart', 'left', 'Button 2');
    await showsButtons(page, Button.left | Button[2]);
    await touch('touchMove', 'up', 'Button 2');
    await showsButtons(page, Button.up | Button[2]);
    await touch('touchEnd');
    await showsButtons(page, 0);
    expect(await page.evaluate('document.documentElement.scrollWidth')).to.equal(phone.viewport.width);
  });

  it('shows 30 frames a second by the clock, without the display, and sees the shortest tap', async () => {
    const prepare = async (page) => {
      await page.clock.install({ time: 0 });
      await page.clock.pauseAt(60_000);
      await page.addInitScript('requestAnimationFrame = undefined');
    };
    const page = await play('lamps.h5asm', BUTTON_LAMPS, { prepare });
    await eventually(async () => expect((await lamps(page)).frames).to.equal(1));
    await page.clock.runFor(4010);
    expect(await lamps(page)).to.deep.equal({ buttons: 0, frames: 121 });
    await page.keyboard.press('z');
    await page.clock.runFor(33);
    expect(await lamps(page)).to.deep.equal({ buttons: Button[1], frames: 122 });
    await page.clock.runFor(33);
    expect(await lamps(page)).to.deep.equal({ buttons: 0, frames: 123 });
  });

  it('scales each pixel to a sharp square, and shows a program that ends no frame', async () => {
    const stripes =
      '.target gear\nset 0 =8000\nnext: set *0 0\nadd 0 =1\ncmp 0 =9000\njz rest\njmp next\nrest: jmp rest\n';
    const page = await play('stripes.h5asm', stripes, { profile: { viewport: { width: 701, height: 555 } } });
    await eventually(async () =>
      expect(await pixels(page)).to.deep.equal(Array.from({ length: 4096 }, (_, at) => at % 16)),
    );
    const { x, y, width } = await page.locator('canvas').boundingBox();
    const scale = width / 64;
    expect(scale).to.equal(5);
    const { data, channels } = decode(
      await page.screenshot({ clip: { x: Math.round(x), y: y + 9, width, height: 1 } }),
    );
    const colourAt = (column) => data.slice(channels * column, channels * column + 3).join();
    for (let column = 0; column < width; column++)
      expect(colourAt(column)).to.equal(colourAt((column % (16 * scale)) - (column % scale)));
    expect(colourAt(scale)).to.equal('255,0,51');
  });

  it('plays a game without WebAssembly', async () => {
    const prepare = (page) => page.addInitScript('WebAssembly = undefined');
    const page = await play('snake.h5elq', readFileSync('examples/snake.h5elq'), { flags: '--target gear', prepare });
    await eventually(async () => expect(new Set(await pixels(page)).size).to.be.above(3));
    const title = await pixels(page);
    await page.keyboard.press('z');
    await eventually(async () => expect(await pixels(page)).to.not.deep.equal(title));
  });
});
