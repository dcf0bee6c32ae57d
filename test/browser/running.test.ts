import { expect } from 'chai';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { entryOf } from '../../src/algorithms/maps.js';
import { Button } from '../../src/emulator/gear.js';
import { languageNames, languageOf } from '../../src/pipeline/languages.js';
import { useProject } from '../cli/support.js';
import { built, choose, download, enter, lines, press, SOURCE, usePlayground } from './playground.js';
import { BUTTON_LAMPS, describeInBrowser, eventually, lamps, pixels, shows, showsButtons } from './support.js';

/** What the command makes of each example, for the second browser. */
const commandRuns = new Map();

describeInBrowser('Running in the playground', () => {
  const { open, blank, newProfile } = usePlayground();
  const project = useProject();

  it('works from a file, with no network', async () => {
    const page = await (await newProfile({ offline: true })).newPage();
    await page.goto(pathToFileURL(resolve('dist/playground/index.html')).href);
    await press(page, 'Run');
    await shows(page, '.log', 'Hello, world!\n');
  });

  it('runs every example, in every language, as the command does', async () => {
    const page = await blank();
    const examples = await lines(page, 'optgroup[label^=Examples] option');
    expect(examples.map(languageOf)).to.include.members([...languageNames]);
    for (const example of examples) {
      await choose(page, example);
      expect(await lines(page, '#problems li'), example).to.deep.equal([]);
      await press(page, 'Run');
      await shows(page, '#state', /Running|Waiting for input|Finished/);
      if (await page.locator('canvas').isVisible()) {
        await eventually(async () => expect(new Set(await pixels(page)).size, example).to.be.above(1));
        continue;
      }
      await shows(page, '#state', /Waiting for input|Finished/);
      if (await page.locator('.waiting').isVisible()) await press(page, 'End input');
      await shows(page, '#state', 'Finished');
      const { stdout, stderr } = entryOf(commandRuns, example, () =>
        project.run(`h5elqc --run --stats "$FILE"`, { FILE: resolve('examples', example) }),
      );
      expect(await page.textContent('.log'), example).to.equal(stdout);
      expect(stderr).to.include(`steps: ${(await page.textContent('#steps')).replace(/\D/g, '')}\n`);
    }
  });

  it('plays the example in assembly', async () => {
    const page = await blank();
    await choose(page, 'weave/weave.h5asm');
    await press(page, 'Run');
    const frameAt = (time) => Array.from({ length: 4096 }, (_, at) => (((at + time) ^ (at >> 6)) >> 2) & 0xf);
    const frames = Array.from({ length: 64 }, (_, time) => frameAt(time).join());
    await eventually(async () => expect(frames.indexOf((await pixels(page)).join())).to.be.above(0));
  });

  it('goes on editing through an endless loop, and stops it', async () => {
    const page = await blank();
    for (const loop of ['((lambda % (self)))', '((lambda % (write-line "again") (self)))']) {
      await enter(page, loop);
      await press(page, 'Run');
      // Three million steps print more than the console keeps.
      await shows(page, '#steps', /([3-9]|\d\d),\d{3},\d{3} steps/);
      await enter(page, 'nameless');
      await shows(page, '#problems', /'nameless' is not defined/);
      await shows(page, '#state', 'Running');
      await press(page, 'Stop');
      await shows(page, '#state', 'Stopped');
    }
    await shows(page, '.log', /^\[earlier output is not kept\]\nagain\nagain\n/);
  });

  it('stops, and starts afresh, a program that waits for input', async () => {
    const page = await blank();
    await enter(page, '(write-line "name?") (write-line (reverse (read-line)))');
    await press(page, 'Run');
    await shows(page, '#state', 'Waiting for input');
    await page.keyboard.press('ControlOrMeta+.');
    await shows(page, '#state', 'Stopped');
    for (let run = 0; run < 2; run++) {
      await press(page, 'Run');
      await shows(page, '#state', 'Waiting for input');
    }
    await page.keyboard.type('drawer\n');
    await shows(page, '.log', 'name?\ndrawer\nreward\n');
  });

  it('shows a trap on its line, even if the line has moved since the run began', async () => {
    const page = await blank();
    await enter(page, '(define first (lambda (items)\n  (car items)))\n(first (read-line))');
    await press(page, 'Run');
    await shows(page, '#state', 'Waiting for input');
    await page.locator(SOURCE).press('ControlOrMeta+Home');
    await page.keyboard.type('; moved\n');
    await page.getByLabel('Input', { exact: true }).press('Enter');
    await shows(page, '.trapped', '  (car items)))');
    await shows(page, '.trap-message', 'type trap: expected a pair');
    await shows(page, '#verdict', /^2:3: type trap: expected a pair\n +#0 +first at/);
    await page.locator(SOURCE).press('Space');
    expect(await lines(page, '.trapped, .trap-message')).to.deep.equal([]);
  });

  it("shows each other language's failure on its line", async () => {
    const page = await blank();
    for (const [language, first, second, message] of [
      ['assembly', 'set 0 =E000', 'set *0 0', /^fault: /],
      ['hlisp', "'fine", "(car 'oak)", /oak/],
      ['prevsl', 'fine', '(oak 1)', /oak/],
      ['flisp', '(import console) (let:int n (:int (input)))', '(write (/ 1 (- n n)))', /zero/],
    ]) {
      await enter(page, `${first}\n${second}\n`, language);
      await press(page, 'Run');
      if (language === 'flisp') await page.getByLabel('Input', { exact: true }).pressSequentially('7\n');
      await shows(page, '.trapped', second);
      await shows(page, '.trap-message', message);
    }
  });

  it('gives keys to the Gear only while the screen has the focus', async () => {
    const page = await blank();
    await enter(page, BUTTON_LAMPS, 'assembly');
    await page.keyboard.press('ControlOrMeta+Enter');
    await eventually(async () => expect((await lamps(page)).frames).to.be.above(0));
    await page.keyboard.down('ArrowLeft');
    await showsButtons(page, Button.left);
    await page.keyboard.press('Escape');
    await page.keyboard.down('z');
    await page.keyboard.up('ArrowLeft');
    await showsButtons(page, 0);
    await shows(page, '#editor .cm-line:last-child', 'z');
  });

  it('finds that a program is for the Gear, unless the target is chosen', async () => {
    const page = await blank();
    await enter(page, '(plot 3 1 4)');
    await press(page, 'Run');
    await eventually(async () => expect((await pixels(page)).indexOf(4)).to.equal(64 + 3));
    await page.getByLabel('Target').selectOption('h5vm');
    await shows(page, '#problems', /'plot' works only with the target gear/);
  });

  it('compiles cons that is nested 1,000 levels deep, in the worker', async () => {
    const page = await open();
    await enter(page, `(length16 ${'(cons 1 '.repeat(1000)}%${')'.repeat(1001)}`);
    await press(page, 'Run');
    await shows(page, '#verdict', '=> (03 . E8)');
    expect(await page.evaluate('typeof buildInPage'), 'the compiler in the page').to.equal('undefined');
  });

  it('compiles if that is nested 1,000 levels deep, in the page if need be', async () => {
    const page = await open();
    await enter(page, `${'(if (same? (peek (0 . 0)) 1)\n'.repeat(1000)}2A${' 0)'.repeat(1000)}`);
    await press(page, 'Run');
    await shows(page, '#verdict', '=> 2A');
  });

  it("builds in the page what overflows a worker's stack", async () => {
    const profile = await newProfile();
    await profile.addInitScript(`const post = Worker.prototype.postMessage;
      Worker.prototype.postMessage = function (data) {
        if (data.work) setTimeout(() => this.onmessage({ data: { problems: [], hasCrashed: true } }));
        else post.call(this, data);
      };`);
    const page = await open(profile);
    await press(page, 'Run');
    await shows(page, '.log', 'Hello, world!\n');
  });

  it('downloads the source, the files that h5elqc writes, and a page that plays', async () => {
    const page = await open();
    await enter(page, '(write-line "sent")');
    await page.getByLabel('Name').fill('gift');
    await press(page, 'Download');
    await built(page);
    for (const name of ['Source', 'Image', 'Drive', 'Debug file', 'Page']) await download(page, name, project.path());
    expect(project.output('h5run gift.h5bin')).to.equal('sent\n');
    project.output('h5elqc gift.h5elq -o own.h5bin && h5elqc gift.h5elq --format html -o own.html');
    for (const ending of ['h5bin', 'h5drive', 'h5dbg', 'html']) {
      expect(project.text(`gift.${ending}`), ending).to.equal(project.text(`own.${ending}`));
    }

    const title = '</title></script><h2>';
    await page.keyboard.press('Escape');
    await page.getByLabel('Name').fill(title);
    await press(page, 'Download');
    await built(page);
    await page.goto(pathToFileURL(await download(page, 'Page', project.path())).href);
    await shows(page, '.log', 'sent\n');
    await shows(page, 'h1', title.replaceAll('/', '-'));
  });
});
