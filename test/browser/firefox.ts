/**
 * Playwright drives an ordinary Firefox through WebDriver BiDi. Its later releases ask for commands that ESR 140 lacks, so
 * this uses an earlier one, and fills in what that cannot do there.
 */
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

let downloads;

export async function launchFirefox(executablePath) {
  if (!downloads) process.once('exit', () => rmSync(downloads, { recursive: true }));
  downloads ??= mkdtempSync(join(tmpdir(), 'h5elq-downloads-'));
  const firefoxUserPrefs = {
    // Without a display, Firefox would say that there is no mouse.
    'ui.primaryPointerCapabilities': 6,
    'ui.allPointerCapabilities': 6,
    'dom.events.testing.asyncClipboard': true,
    'browser.download.folderList': 2,
    'browser.download.dir': downloads,
    'browser.download.alwaysOpenPanel': false,
    // Fewer processes to start.
    'fission.autostart': false,
    'dom.ipc.processCount': 1,
    'dom.ipc.keepProcessesAlive.web': 1,
    'dom.ipc.processPrelaunch.enabled': false,
    'network.process.enabled': false,
    'extensions.webextensions.remote': false,
    'ui.prefersReducedMotion': 1,
  };
  return (await import('playwright-esr')).default._bidiFirefox.launch({ executablePath, firefoxUserPrefs });
}

/** The clipboard needs no permission, given the preference above. */
export async function newFirefoxContext(browser, options) {
  const context = await browser.newContext({ ...options, permissions: undefined });
  await context.route(
    ({ protocol, pathname }) => protocol === 'http:' && pathname === '/',
    async (route) => {
      const page = await (await fetch(route.request().url())).text();
      await route.fulfill({ contentType: 'text/html', body: allowingEvaluation(page) });
    },
  );
  context.on('page', (page) => {
    const [goto, waitForEvent] = [page.goto.bind(page), page.waitForEvent.bind(page)];
    page.goto = (address) => {
      const path = address.startsWith('file:') && fileURLToPath(address);
      if (path && !path.startsWith(resolve('dist')))
        writeFileSync(path, allowingEvaluation(readFileSync(path, 'utf8')));
      return goto(address);
    };
    page.waitForEvent = (name) => (name === 'download' ? nextDownload() : waitForEvent(name));
    // The driver would press a key for each character.
    page.keyboard.insertText = (text) => page.evaluate(paste(text));
  });
  return context;
}

/** Playwright's `evaluate` is subject to the page's policy. So that alone is added to it on the way. */
const allowingEvaluation = (html) => html.replace(/script-src (?!'unsafe-eval')/, "$&'unsafe-eval' ");

const paste = (text) => `void document.activeElement.dispatchEvent(Object.assign(
  new Event('paste', { bubbles: true, cancelable: true }),
  { clipboardData: { getData: () => ${JSON.stringify(text)} } },
))`;

/** The driver tells of no download. Firefox makes an empty file, and fills it by renaming another. */
async function nextDownload() {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await sleep(25)) {
    const [name, ...others] = readdirSync(downloads);
    const path = name && others.length === 0 && !name.endsWith('.part') && join(downloads, name);
    if (!path || !statSync(path, { throwIfNoEntry: false })?.size) continue;
    const bytes = readFileSync(path);
    rmSync(path);
    return { suggestedFilename: () => name, saveAs: (copy) => writeFileSync(copy, bytes) };
  }
  throw new Error('nothing was downloaded');
}
