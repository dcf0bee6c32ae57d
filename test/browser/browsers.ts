/** Finds and starts the browsers. One of each serves all the suites that a process runs in a row. */
import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { launchFirefox, newFirefoxContext } from './firefox.js';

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

/** The headless shell comes first, since it opens a page in two thirds of the time. */
const CHROMIUMS = [
  'chromium-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'chrome',
  'chrome.exe',
];

/** A wrong CHROME_BIN or FIREFOX_BIN fails the tests, and does not leave them out. */
export const browsers = [
  {
    name: 'Chromium',
    advice: 'apt-get install chromium, or set CHROME_BIN',
    executablePath: process.env.CHROME_BIN || onPath(CHROMIUMS),
    launch: async (executablePath) =>
      (await import('playwright-core')).chromium.launch({
        executablePath,
        args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-sync'],
      }),
    newContext: (browser, options) => browser.newContext(options),
  },
  {
    name: 'Firefox',
    advice: 'apt-get install firefox-esr, or set FIREFOX_BIN',
    executablePath: process.env.FIREFOX_BIN || onPath(['firefox-esr', 'firefox', 'firefox.exe']),
    launch: launchFirefox,
    newContext: newFirefoxContext,
  },
];

const IDLE_MILLISECONDS = 2000;
const running = new Map();
let closing;

export function borrow(kind) {
  clearTimeout(closing);
  if (!running.has(kind)) running.set(kind, kind.launch(kind.executablePath));
  return running.get(kind);
}

/** The browsers are closed unless another suite soon asks for one. */
export function giveBack() {
  clearTimeout(closing);
  closing = setTimeout(() => {
    for (const launching of running.values()) launching.then((browser) => browser.close()).catch(() => {});
    running.clear();
  }, IDLE_MILLISECONDS);
}
