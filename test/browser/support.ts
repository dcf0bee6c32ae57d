import { expect } from 'chai';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { PALETTE } from '../../src/emulator/gear.js';
import { borrow, browsers, giveBack } from './browsers.js';

/** The browser of the suite that is being declared. */
let declaring;

/** Like `describe`, once for each browser. `body` gets `itInChromium`, for what Firefox's driver cannot do. */
export function describeInBrowser(title, body) {
  for (const browser of browsers) {
    describe(`${title}, in ${browser.name}`, function () {
      this.timeout(180_000);
      declaring = browser;
      const isChromium = browser.name === 'Chromium';
      if (browser.executablePath) body({ isChromium, itInChromium: isChromium ? it : () => undefined });
      else it(`needs ${browser.name}, which was not found: ${browser.advice}`);
    });
  }
}

export const phone = { viewport: { width: 360, height: 700 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true };

/** As in Firefox before 119. Every test that finds an element by its role or label then shows that it is an attribute. */
const WITHOUT_ARIA_PROPERTIES = `for (const name of Object.getOwnPropertyNames(Element.prototype)) {
  if (/^(role|aria[A-Z].*)$/.test(name)) delete Element.prototype[name];
}`;

/**
 * Gives a maker of profiles in one browser. No page may meet an error. A profile is closed after its test, or after the
 * suite if it `lasts`.
 */
export function useProfiles() {
  const kind = declaring;
  const [contexts, lasting] = [[], []];
  const errors = [];
  afterEach(async () => {
    for (const context of contexts.splice(0)) await context.close();
    expect(errors.splice(0)).to.deep.equal([]);
  });
  after(async () => {
    for (const context of lasting) await context.close();
    giveBack();
  });
  return async ({ lasts = false, ...options } = {}) => {
    const context = await kind.newContext(await borrow(kind), { viewport: { width: 1400, height: 800 }, ...options });
    context.setDefaultTimeout(60_000);
    context.on('weberror', (error) => errors.push(error.error().stack));
    context.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    await context.addInitScript(WITHOUT_ARIA_PROPERTIES);
    (lasts ? lasting : contexts).push(context);
    return context;
  };
}

/** Starts `h5elqc --playground` on a free port. */
export async function serve() {
  const command = [resolve('dist/bin/h5elqc.cjs'), '--playground', '--port', '0'];
  const child = spawn(process.execPath, command, { stdio: ['ignore', 'pipe', 'inherit'] });
  const exit = once(child, 'exit');
  const [greeting] = await Promise.race([once(child.stdout, 'data'), exit]);
  const [address] = /http:\S+/.exec(greeting);
  return { address, stop: () => child.kill() && exit };
}

/** Retries a check until it holds, and in the end fails as it does. */
export async function eventually(check) {
  for (const deadline = Date.now() + 60_000; ; await new Promise((resolve) => setTimeout(resolve, 25))) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export function shows(page, selector, wanted) {
  return eventually(async () => {
    const text = await page.locator(selector).first().textContent();
    if (wanted instanceof RegExp) expect(text, selector).to.match(wanted);
    else expect(text, selector).to.equal(wanted);
  });
}

/** The screen, as indexes into the palette. */
export async function pixels(page) {
  // Playwright is slow to carry a long array out of a page, and quick with a string.
  const joined = await page
    .locator('canvas')
    .evaluate((canvas) => canvas.getContext('2d').getImageData(0, 0, 64, 64).data.join());
  const bytes = joined.split(',').map(Number);
  return Array.from({ length: 64 * 64 }, (_, at) =>
    PALETTE.indexOf((bytes[4 * at] << 16) | (bytes[4 * at + 1] << 8) | bytes[4 * at + 2]),
  );
}

/** A Gear program that shows the buttons in its first two pixels, and counts frames in the next two. */
export const BUTTON_LAMPS = `        .target gear
loop:   set 8001 _IN
        set 8000 8001
        shift 8000 =14
        add 8003 =1
        set 8002 8003
        shift 8002 =14
        set FFFA =1
        jmp loop
`;

export async function lamps(page) {
  const [high, low, sixteens, ones] = await pixels(page);
  return { buttons: 16 * high + low, frames: 16 * sixteens + ones };
}

export function showsButtons(page, wanted) {
  return eventually(async () => expect((await lamps(page)).buttons).to.equal(wanted));
}
