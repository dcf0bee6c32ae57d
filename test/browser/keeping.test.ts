import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { built, choose, enter, press, savedNames, source, usePlayground } from './playground.js';
import { describeInBrowser, eventually, shows } from './support.js';

const LINK = readFileSync('test/fixtures/playground/version-1.link', 'utf8').trim();
const RECORD = readFileSync('test/fixtures/playground/version-1.h5work', 'utf8');
const FIXTURE_TEXT = '; “Ünïcode” 🐍\n(add 20 A)\n';

describeInBrowser('Keeping work in the playground', ({ isChromium }) => {
  const { open, newProfile } = usePlayground();

  async function write(page, text) {
    await press(page, 'New');
    await enter(page, text);
  }

  const settings = (page) =>
    Promise.all(['#name', '#language', '#target', '#level'].map((selector) => page.inputValue(selector)));

  it('keeps the last key and the settings through a reload, and for a new tab', async () => {
    const page = await open();
    await write(page, '(add 1 2');
    await page.getByLabel('Optimisation').selectOption('1');
    await page.locator('#editor .cm-content').press(')');
    await page.reload();
    for (const tab of [page, await open(page.context())]) {
      await eventually(async () => expect(await source(tab)).to.equal('(add 1 2)'));
      expect(await settings(tab)).to.deep.equal(['untitled', 'eloquent', 'auto', '1']);
    }
  });

  it('loses nothing to an example, and saves a changed example beside the original', async () => {
    const page = await open();
    const hello = await source(page);
    await write(page, '(cons 1 2)');
    for (const text of ['1', '2']) {
      await choose(page, 'hello.h5elq');
      expect(await source(page)).to.equal(hello);
      await enter(page, text);
    }
    await page.reload();
    await built(page);
    expect(await savedNames(page)).to.deep.equal(['hello', 'hello 2', 'untitled']);
    for (const [name, text] of Object.entries({ hello: '1', 'hello 2': '2', untitled: '(cons 1 2)' })) {
      await choose(page, name);
      expect(await source(page)).to.equal(text);
    }
  });

  it('shares a link that opens beside the work of whoever gets it, once', async () => {
    const sender = await open(await newProfile({ permissions: ['clipboard-read', 'clipboard-write'] }));
    await write(sender, '; </script> ✓\nhalt');
    await sender.getByLabel('Language').selectOption('assembly');
    await press(sender, 'Share');
    await shows(sender, '#copied', 'The link is on the clipboard.');
    const link = await sender.evaluate('navigator.clipboard.readText()');

    const page = await open();
    await write(page, '7');
    for (let time = 0; time < 2; time++) {
      await page.evaluate(`void (location.href = ${JSON.stringify(link)})`);
      await eventually(async () => expect(await page.evaluate('location.href')).to.equal(link.split('#')[0]));
    }
    expect(await source(page)).to.equal('; </script> ✓\nhalt');
    expect(await settings(page)).to.deep.equal(['untitled 2', 'assembly', 'auto', '2']);
    await enter(page, 'halt ; mine');
    await page.reload();
    await built(page);
    expect(await source(page)).to.equal('halt ; mine');
    expect(await savedNames(page)).to.deep.equal(['untitled', 'untitled 2']);
    await choose(page, 'untitled');
    expect(await source(page)).to.equal('7');
  });

  it('opens a link and a saved program of version 1', async () => {
    const linked = await open(undefined, LINK);
    const saved = await open();
    await saved.evaluate((record) => localStorage.setItem('h5elq.work.old', record), RECORD);
    await saved.reload();
    await choose(saved, 'größe ✓');
    for (const page of [linked, saved]) {
      expect(await source(page)).to.equal(FIXTURE_TEXT);
      expect(await settings(page)).to.deep.equal(['größe ✓', 'eloquent', 'gear', '1']);
    }
  });

  it('says that a link or a record is damaged, and leaves all as it was', async () => {
    const page = await open();
    await write(page, '7');
    const other = await open(page.context(), LINK.slice(0, -9));
    await shows(other, '#notice', /^The link cannot be opened: it is cut short or damaged\./);
    expect(await source(other)).to.equal('7');

    const later = RECORD.replace('h5work 1', 'h5work 3');
    await page.evaluate((record) => localStorage.setItem('h5elq.work.later', record), later);
    await page.reload();
    await shows(page, '#notice', /^1 saved program cannot be read here/);
    await enter(page, '8');
    expect(await page.evaluate("localStorage['h5elq.work.later']")).to.equal(later);
  });

  it('keeps both versions when two tabs have one program', async () => {
    const first = await open();
    await write(first, '1');
    const second = await open(first.context());
    await enter(second, '2');
    await shows(first, '#notice', /this tab's version is kept as “untitled 2”/);
    await enter(first, '3');
    for (const [page, text] of [
      [first, '3'],
      [second, '2'],
    ]) {
      await page.reload();
      await built(page);
      expect(await source(page)).to.equal(text);
      expect(await savedNames(page)).to.deep.equal(['untitled', 'untitled 2']);
    }
  });

  it('warns while storage is full, holds the work, and saves it once there is room', async () => {
    const page = await open();
    await page.evaluate(`for (let size = 1 << 22, count = 0; size > 0; ) {
      try { localStorage['filler' + count++] = 'x'.repeat(size); } catch { size >>= 1; }
    }`);
    await write(page, '(cons 1 2)');
    expect(await page.isVisible('#unsaved')).to.equal(true);
    await choose(page, 'hello.h5elq');
    await page.evaluate('localStorage.clear()');
    await enter(page, '5');
    expect(await page.isVisible('#unsaved')).to.equal(false);
    await page.reload();
    await choose(page, 'untitled');
    expect(await source(page)).to.equal('(cons 1 2)');
  });

  it('works without storage, and asks before the tab is closed', async () => {
    const profile = await newProfile();
    await profile.addInitScript(`for (const name of ['localStorage', 'sessionStorage']) {
      Object.defineProperty(window, name, { get() { throw new DOMException('denied', 'SecurityError'); } });
    }`);
    const page = await open(profile, LINK);
    expect(page.url()).to.include(LINK);
    await write(page, '7');
    await choose(page, 'größe ✓');
    expect(await source(page)).to.equal(FIXTURE_TEXT);
    expect(await page.isVisible('#unsaved')).to.equal(true);
    expect(await page.evaluate("dispatchEvent(new Event('beforeunload', { cancelable: true }))")).to.equal(false);
    // Firefox's driver answers the question itself.
    if (!isChromium) return;
    const [dialog] = await Promise.all([page.waitForEvent('dialog'), page.close({ runBeforeUnload: true })]);
    expect(dialog.type()).to.equal('beforeunload');
    await dialog.accept();
  });

  it('deletes a program, and undoes that', async () => {
    const page = await open();
    await write(page, '7');
    await press(page, 'Delete');
    expect(await page.evaluate("Object.keys(localStorage).filter((key) => key.includes('work'))")).to.deep.equal([]);
    await press(page, 'Undo');
    await page.reload();
    await built(page);
    expect(await source(page)).to.equal('7');
  });

  it('opens a file however it was saved, and refuses one that is not text', async () => {
    const page = await open();
    const give = (name, buffer) => page.setInputFiles('#file', { name, buffer, mimeType: 'text/plain' });
    await give('Old.H5ASM', Buffer.from('\uFEFF; é\r\nhalt', 'utf16le'));
    await eventually(async () => expect(await source(page)).to.equal('; é\nhalt'));
    expect(await settings(page)).to.deep.equal(['Old', 'assembly', 'auto', '2']);
    await give('old.h5bin', readFileSync('test/fixtures/formats/version-1.h5bin'));
    await shows(page, '#notice', /^Cannot open old\.h5bin: it is a binary file, not text\./);
  });
});
