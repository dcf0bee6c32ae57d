/** What a user does in the playground. */
import { eventually, serve, useProfiles } from './support.js';

export const SOURCE = '#editor .cm-content';

/** Serves the playground for a suite, and gives ways to open it. */
export function usePlayground() {
  const newProfile = useProfiles();
  let server;
  let shared;
  before(async () => (server = await serve()));
  after(() => server.stop());
  afterEach(async function () {
    if (this.currentTest.state === 'passed') return;
    await shared?.context().close();
    shared = undefined;
  });

  /** A first visit in a new profile, or another tab of one. */
  async function open(profile = undefined, fragment = '') {
    const page = await (profile ?? (await newProfile())).newPage();
    await page.goto(server.address + fragment);
    await built(page);
    return page;
  }

  /**
   * A new, empty program in Eloquent, in the one tab that the suite shares until a test fails. Loading the page takes
   * longer than most tests, so this is for all that have no need of a first visit, and leave the tab open.
   */
  async function blank() {
    if (!shared) {
      shared = await open(await newProfile({ lasts: true }));
      await press(shared, 'Assembly');
    }
    await shared.bringToFront();
    await press(shared, 'New');
    await shared.getByLabel('Language').selectOption('eloquent');
    await shared.getByLabel('Form', { exact: true }).selectOption({ index: 0 });
    await built(shared);
    await shared.locator(SOURCE).focus();
    return shared;
  }

  return { newProfile, open, blank };
}

export function built(page) {
  return page.locator('body[data-build=sound], body[data-build=faulty]').waitFor();
}

/** Replaces the source. */
export async function enter(page, text, language = undefined) {
  if (language) await page.getByLabel('Language').selectOption(language);
  await page.locator(SOURCE).focus();
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.insertText(text);
  await built(page);
}

export function lines(page, selector) {
  return page.locator(selector).allTextContents();
}

/** Only for a source that fits in the window, since the editor draws no more. */
export async function source(page) {
  return (await lines(page, '#editor .cm-line')).join('\n');
}

export async function choose(page, label) {
  await eventually(() => page.getByLabel('Programs and examples').selectOption({ label }));
  await built(page);
}

export function savedNames(page) {
  return lines(page, 'optgroup[label="Your programs"] option');
}

export function press(page, name) {
  return page.getByRole('button', { name, exact: true }).click();
}

/** Gives the path of the file that a button of the open Download dialog saves in `folder`. */
export async function download(page, name, folder) {
  const [file] = await Promise.all([page.waitForEvent('download'), press(page.getByRole('dialog'), name)]);
  const path = `${folder}/${file.suggestedFilename()}`;
  await file.saveAs(path);
  return path;
}
