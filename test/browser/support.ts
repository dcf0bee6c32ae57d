import { expect } from 'chai';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { accessSync, constants, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PALETTE } from '../../src/emulator/gear.js';

/** The headless shell comes first, since it opens a page in two thirds of the time. */
function isProgram(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

const onPath = (names) =>
  names
    .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
    .find(isProgram);

/** In Firefox, Playwright's `evaluate` is subject to the page's policy. So that alone is added to it on the way. */
async function allowEvaluation(context) {
  const allowing = (html) => html.replace(/script-src (?!'unsafe-eval')/, "$&'unsafe-eval' ");
  await context.route(
    ({ protocol, pathname }) => protocol === 'http:' && pathname === '/',
    async (route) =>
      route.fulfill({ contentType: 'text/html', body: allowing(await (await fetch(route.request().url())).text()) }),
  );
  context.on('page', (page) => {
    const goto = page.goto.bind(page);
    page.goto = (address) => {
      const path = address.startsWith('file:') && fileURLToPath(address);
      if (path && !path.startsWith(resolve('dist'))) writeFileSync(path, allowing(readFileSync(path, 'utf8')));
      return goto(address);
    };
  });
}

/** A wrong CHROME_BIN or FIREFOX_BIN fails the tests, and does not leave them out. */
const browsers = [
  {
    name: 'Chromium',
    advice: 'apt-get install chromium, or set CHROME_BIN',
    executablePath:
      process.env.CHROME_BIN ||
      onPath([
        'chromium-headless-shell',
        'chromium',
        'chromium-browser',
        'google-chrome',
        'google-chrome-stable',
        'chrome',
        'chrome.exe',
      ]),
    launch: async (executablePath) =>
      (await import('playwright-core')).chromium.launch({
        executablePath,
        args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-sync'],
      }),
  },
  {
    name: 'Firefox',
    advice: 'apt-get install firefox-esr, or set FIREFOX_BIN',
    executablePath: process.env.FIREFOX_BIN || onPath(['firefox-esr', 'firefox', 'firefox.exe']),
    // Playwright drives an ordinary Firefox through WebDriver BiDi. Its later releases ask for commands that ESR 140 lacks.
    launch: async (executablePath) =>
      (await import('playwright-esr')).default._bidiFirefox.launch({
        executablePath,
        // Without a display, Firefox would say that there is no mouse.
        firefoxUserPrefs: { 'ui.primaryPointerCapabilities': 6, 'ui.allPointerCapabilities': 6 },
      }),
    prepare: allowEvaluation,
  },
];

/** The browser of the suite that is being declared. */
let declaring;

/** Like `describe`, once for each browser. `body` gets `itInChromium`, for what Firefox's driver cannot do, or does too slowly. */
export function describeInBrowser(title, body) {
  for (const browser of browsers) {
    describe(`${title}, in ${browser.name}`, function () {
      this.timeout(180_000);
      declaring = browser;
      if (browser.executablePath) body({ itInChromium: browser.name === 'Chromium' ? it : () => undefined });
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
  const { launch, prepare, executablePath } = declaring;
  const contexts = [];
  const errors = [];
  let launching;
  afterEach(async () => {
    for (const context of contexts.splice(0)) await context.close();
    expect(errors.splice(0)).to.deep.equal([]);
  });
  after(async () => (await launching?.catch(() => undefined))?.close());
  return async ({ lasts = false, ...options } = {}) => {
    const browser = await (launching ??= launch(executablePath));
    const context = await browser.newContext({ viewport: { width: 1400, height: 800 }, ...options });
    context.setDefaultTimeout(60_000);
    context.on('weberror', (error) => errors.push(error.error().stack));
    context.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    await context.addInitScript(WITHOUT_ARIA_PROPERTIES);
    await prepare?.(context);
    if (!lasts) contexts.push(context);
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
