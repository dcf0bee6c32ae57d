import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { workFromFiles } from '../../src/playground/work/project.js';
import { useProject } from '../cli/support.js';
import { png } from '../devices/pictures.js';
import { built, choose, download, enter, lines, press, SOURCE, source, usePlayground } from './playground.js';
import { describeInBrowser, eventually, pixels, shows } from './support.js';

describe('A project from loose files', () => {
  const endings = new Map(Object.entries({ eloquent: '.h5elq', flisp: '.fl', assembly: '.h5asm' }));
  const outline = (files) => {
    const work = workFromFiles(
      Object.entries(files).map(([name, contents]) => ({ name, contents })),
      endings,
    );
    return work && [work.name, ...(work.files ?? []).map(({ name }) => name)];
  };

  it('starts from the source that takes in the others, and puts them where it looks', () => {
    const files = {
      'a.png': Uint8Array.of(1),
      'art.h5elq': '(#image "a.png")',
      'game.h5elq': '(#include "art/art.h5elq")',
      'crc.h5asm': '',
    };
    expect(outline(files)).to.deep.equal(['game', 'art/a.png', 'art/art.h5elq', 'crc.h5asm']);
    expect(outline({ 'p/lib.fl': '', 'p/main.fl': '(import lib)', 'other.txt': '' })).to.deep.equal([
      'main',
      '../other.txt',
      'lib.fl',
    ]);
    expect(outline({ 'a.png': Uint8Array.of(1) })).to.equal(undefined);
  });
});

describeInBrowser('Projects in the playground', () => {
  const project = useProject();
  const { newProfile, open, blank } = usePlayground();
  const tabs = (page) => lines(page, '#file-tabs button');
  const give = (page, files) =>
    page.setInputFiles(
      '#file',
      Object.entries(files).map(([name, contents]) => ({ name, mimeType: '', buffer: Buffer.from(contents) })),
    );

  async function drawsDot(page, colour) {
    await press(page, 'Run');
    await eventually(async () => expect((await pixels(page))[0]).to.equal(colour));
  }

  it('opens several files as one, and carries them all in a link and a download', async () => {
    const page = await blank();
    const names = ['game.h5elq', 'art/dot.png', 'show.h5elq'];
    await give(page, {
      'dot.png': png([[3]]),
      'show.h5elq': '(draw-image 0 0 (#image "art/dot.png"))',
      'game.h5elq': '(#include "show.h5elq")',
    });
    await eventually(async () => expect(await tabs(page)).to.deep.equal(names));
    await drawsDot(page, 3);
    const twins = [1, 2].map((colour) => ({ name: 'dot.png', mimeType: '', buffer: Buffer.from(png([[colour]])) }));
    await page.setInputFiles('#file', twins);
    await shows(page, '#notice', /^Cannot open two files called dot.png/);
    await give(page, { 'dot.png': png([[4]]) });
    await shows(page, '#preview', /^1 by 1 pixels/);
    await drawsDot(page, 4);

    await press(page, 'Share');
    const link = await page.getByLabel('Link').inputValue();
    await page.keyboard.press('Escape');
    await press(page, 'Download');
    const archive = await download(page, 'Project', project.path());
    await page.keyboard.press('Escape');

    const other = await open(undefined, link.slice(link.indexOf('#')));
    expect(await tabs(other)).to.deep.equal(names);
    await drawsDot(other, 4);
    await press(other, 'Delete');
    await give(other, { 'game.zip': readFileSync(archive) });
    await eventually(async () => expect(await tabs(other)).to.deep.equal(names));
    await drawsDot(other, 4);
  });

  it('adds, edits and removes a file, and leads to the errors in each', async () => {
    const page = await blank();
    await enter(page, '(#include "more.h5elq")\n(#extern twice 1)\n(twice n)');
    await shows(page, '#problems', /no such filefix: check the name, or add the file to the project with Add file$/);
    for (const [name, text] of Object.entries({
      'twice.h5asm':
        '.import elq_arg1, elq_result, elq_return\n.export twice\ntwice: set elq_result elq_arg1\nadd elq_result elq_arg1\njmp elq_return',
      'more.h5elq': '(define n oops)',
    })) {
      await press(page, 'Add file');
      await page.locator('#file-name').fill(name);
      await page.keyboard.press('Enter');
      await enter(page, text);
    }
    await page.locator('#file-tabs button').first().click();
    await page.locator('#problems button', { hasText: 'more.h5elq:1:11: error' }).click();
    await shows(page, '.cm-lintRange-error', 'oops');
    await enter(page, '(define n 15)');
    await press(page, 'Remove');
    await shows(page, '#problems', /cannot read more.h5elq/);
    await press(page, 'Undo');
    expect(await source(page)).to.equal('(define n 15)');
    await press(page, 'Run');
    await shows(page, '#verdict', '=> 2A');
  });

  it('gives the source 100 columns at 1280 pixels and the menu its names at 390, and has the manual', async () => {
    const page = await open(await newProfile({ viewport: { width: 1280, height: 720 } }));
    await enter(page, `; ${'x'.repeat(98)}`);
    const overflow = await page.locator('#editor .cm-scroller').evaluate((each) => each.scrollWidth - each.clientWidth);
    expect([overflow, await page.locator('#code').isVisible(), await page.locator(SOURCE).isVisible()]).to.deep.equal([
      0,
      false,
      true,
    ]);
    await page.setViewportSize({ width: 390, height: 700 });
    expect((await page.locator('#programs').boundingBox()).width).to.be.above(220);

    await choose(page, 'ember/ember.h5elq');
    await built(page);
    expect(await page.getAttribute('body', 'data-build')).to.equal('sound');
    expect(await tabs(page)).to.include.members(['hero.h5elq', 'level.csv', 'tiles.png']);

    await page.goto(new URL(await page.getByRole('link', { name: 'Library' }).getAttribute('href'), page.url()).href);
    await shows(page, 'main', /\(draw-map scroll-x scroll-y map tiles\)/);
    await page.locator('nav').getByRole('link', { name: 'Pictures, sound and saves' }).click();
    await shows(page, 'main strong', 'A frame has no budget of steps.');
  });
});

describe("The playground's manual", () => {
  it('has no link that leads nowhere', () => {
    const read = (name) => readFileSync(`dist/playground/${name}`, 'utf8');
    const pages = new Set(['manual.html']);
    for (const page of pages) {
      for (const [, file, anchor] of read(page).matchAll(/<a href="(?!https?:)([^"#]*)(?:#([^"]*))?"/g)) {
        if (file.startsWith('manual')) pages.add(file);
        expect(read(file || page).includes(anchor ? `id="${anchor}"` : ''), `${page}: ${file}#${anchor}`).to.equal(
          true,
        );
      }
    }
    expect(pages).to.include('manual-tutorial.html');
  });
});
