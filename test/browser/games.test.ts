/** Pictures, sound, saves and live reload in a page. */
import { expect } from 'chai';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { get } from 'node:http';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { SLOTS } from '../../src/machine/devices.js';
import { encodeSaveFile } from '../../src/machine/formats/save-file.js';
import { useProject } from '../cli/support.js';
import { png } from '../devices/pictures.js';
import { FRAME, pitchOf } from '../devices/support.js';
import { describeInBrowser, eventually, pixels, shows, useProfiles } from './support.js';

const BEEP =
  '.target gear\n.device sound\nset C001 =45\nset C002 =FFFF\nset C000 =1\nidle: add 0 =1\nset _OU 0\nset FFFA =1\njmp idle';
const COUNT_RUNS = '.target gear\n.device saves\nadd E000 =1\nset _OU E000\nhalt';

/** Notes what is connected and started. A computer without a sound card never starts a context, so a clock stands in. */
const SPY = `window.audio = { contexts: 0, gains: [], starts: [] };
  window.AudioContext = class extends AudioContext {
    constructor(options) { super(options); audio.contexts++; }
    get state() { return 'running'; }
    get currentTime() { return performance.now() / 1000; }
  };
  const { connect } = AudioNode.prototype;
  AudioNode.prototype.connect = function (node) {
    if (node instanceof AudioDestinationNode) audio.gains.push(this);
    this.into = node;
    return connect.call(this, node);
  };
  AudioBufferSourceNode.prototype.start = function (when) {
    const [samples, lead] = [[...this.buffer.getChannelData(0)], when - this.context.currentTime];
    audio.starts.push({ when, lead, samples, isHeard: audio.gains.includes(this.into) });
  };`;

describeInBrowser("A game's page", () => {
  const project = useProject();
  const newProfile = useProfiles();
  let server;
  afterEach(() => server?.kill());

  async function play(text, prepare = undefined) {
    project.write({ 'game.h5asm': text });
    project.output('h5asm --format html game.h5asm');
    const page = await (await newProfile()).newPage();
    await prepare?.(page);
    await page.goto(pathToFileURL(project.path('game.html')).href);
    return page;
  }
  const restart = (page) => page.getByRole('button', { name: 'Restart' }).click();

  it('starts its sound at the first key, in step with its frames, and can be muted', async () => {
    const page = await play(BEEP, async (page) => {
      await page.clock.install({ time: 0 });
      await page.clock.pauseAt(60_000);
      await page.addInitScript(SPY);
    });
    await shows(page, '.log', /^01\n/);
    await page.clock.runFor(210);
    expect(await page.evaluate('[audio.contexts, audio.starts.length]')).to.deep.equal([0, 0]);
    await page.keyboard.press('z');
    await page.clock.runFor(1000);
    const starts = await page.evaluate('audio.starts');
    expect(starts).to.have.length(30);
    starts.forEach(({ when, lead, isHeard }, frame) => {
      expect([Math.round((when - starts[0].when) * 44100), isHeard]).to.deep.equal([frame * FRAME, true]);
      expect(lead).to.be.within(0.05, 0.07);
    });
    expect(pitchOf(starts.flatMap(({ samples }) => samples))).to.be.closeTo(440, 0.5);
    for (const gain of [0, 1]) {
      await page.getByRole('button', { name: 'Mute' }).click();
      expect(await page.evaluate('audio.gains.map(({ gain }) => gain.value)')).to.deep.equal([gain]);
    }
  });

  it('keeps saves over a reload, sets a damaged one aside, and holds what storage refuses', async () => {
    const page = await play(COUNT_RUNS);
    await shows(page, '.log', '01\n');
    await page.reload();
    await shows(page, '.log', '02\n');

    await page.evaluate(`window.store = Storage.prototype.setItem;
      void (Storage.prototype.setItem = () => { throw new DOMException('full', 'QuotaExceededError'); })`);
    for (const count of ['03\n', '04\n']) {
      await restart(page);
      await shows(page, '.log', count);
      await shows(page, '.save-warning', /only while this page is open: this browser's storage is full/);
    }
    expect(await page.evaluate("localStorage.getItem('h5elq.save.game')")).to.contain('[[0,2]]');
    await page.evaluate('void (Storage.prototype.setItem = store)');
    await restart(page);
    await shows(page, '.log', '05\n');
    await shows(page, '.save-warning', '');

    await page.goto('about:blank');
    await page.addInitScript("localStorage.setItem('h5elq.save.game', 'h5save 1 cut')");
    await page.goto(pathToFileURL(project.path('game.html')).href);
    await shows(page, '.log', '01\n');
    await shows(page, '.save-warning', /cut short or damaged. It has been set aside/);
    expect(await page.evaluate("localStorage.getItem('h5elq.damaged-save.1.game')")).to.equal('h5save 1 cut');
  });

  it('stores a slot again that another tab, saving at the same moment, has not yet seen', async () => {
    const page = await play(COUNT_RUNS, (page) =>
      page.context().addInitScript('window.now = 0; performance.now = () => now'),
    );
    await shows(page, '.log', '01\n');
    const other = await page.context().newPage();
    await other.goto(page.url());
    await shows(other, '.log', '02\n');
    const textOf = (slots) =>
      new TextDecoder().decode(encodeSaveFile(Uint16Array.from({ length: SLOTS }, (_, at) => slots[at] ?? 0)));
    const store = (slots) => other.evaluate((text) => localStorage.setItem('h5elq.save.game', text), textOf(slots));
    const holds = (slots) =>
      eventually(async () => expect(await page.evaluate("localStorage['h5elq.save.game']")).to.equal(textOf(slots)));
    await store([0, 7]);
    await holds([2, 7]);

    // Much later, it can only be meant.
    await restart(page);
    await holds([3, 7]);
    await page.evaluate("now = 9000; addEventListener('storage', () => (window.hasHeard = true))");
    await store([2, 7]);
    await eventually(async () => expect(await page.evaluate('window.hasHeard')).to.equal(true));
    await holds([2, 7]);
  });

  it('plays with storage switched off', async () => {
    const refuse =
      "Object.defineProperty(window, 'localStorage', { get() { throw new DOMException('no', 'SecurityError'); } })";
    const page = await play(COUNT_RUNS, (page) => page.addInitScript(refuse));
    await shows(page, '.save-warning', /full or switched off/);
    await restart(page);
    await shows(page, '.log', '02\n');
  });

  it('follows --serve through a new picture, an error and a trap', async () => {
    const game = '(draw-image 0 0 (#image "dot.png"))\n(each-frame (lambda () (plot 1 0 (low-byte (frame-count)))))';
    project.write({ 'game.h5elq': game, 'dot.png': png([[3]]) });
    const command = [resolve('dist/bin/h5elqc.cjs'), '--target', 'gear', '--serve', '--port', '0', 'game.h5elq'];
    server = spawn(process.execPath, command, { cwd: project.path(), stdio: ['ignore', 'pipe', 'ignore'] });
    const [address] = /http:\/\/127\.0\.0\.1:\d+\//.exec((await once(server.stdout, 'data'))[0]);
    const page = await (await newProfile()).newPage();
    await page.goto(address);
    const showsDot = (colour) => eventually(async () => expect((await pixels(page))[0]).to.equal(colour));
    await showsDot(3);
    project.write({ 'dot.png': png([[4]]) });
    await showsDot(4);

    project.write({ 'game.h5elq': `${game}\n(<b>)` });
    await shows(page, '#problems', /^game.h5elq:3:2: error: .*\n\(<b>\)\n/);
    const [dot, tick] = await pixels(page);
    expect(dot).to.equal(4);
    await eventually(async () => expect((await pixels(page))[1]).to.not.equal(tick));

    project.write({ 'game.h5elq': '(tone (add (buttons) 4) 1 1)' });
    await shows(page, '#status', /^game.h5elq:1:1: error: range/);
    await shows(page, '#problems', '');
    const [response] = await once(get(`${address}builds`, { headers: { host: 'elsewhere.test' } }), 'response');
    expect(response.resume().statusCode).to.equal(403);
    await page.close();
  });
});
