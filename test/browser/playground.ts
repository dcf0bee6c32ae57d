/** What a user does in the playground. */
import { eventually, serve, useProfiles } from './support.js';

export const SOURCE = '#editor .cm-content';

/** Serves the playground for a suite, and gives a way to open it, in a new profile or another tab of one. */
export function usePlayground() {
  const newProfile = useProfiles();
  let server;
  before(async () => (server = await serve()));
  after(() => server.stop());
  return {
    newProfile,
    async open(profile = undefined, fragment = '') {
      const page = await (profile ?? (await newProfile())).newPage();
      await page.goto(server.address + fragment);
      await built(page);
      return page;
    },
  };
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
