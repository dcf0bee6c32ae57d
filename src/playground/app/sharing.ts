/** The two ways out of the playground: a link, and files. */
import { encodeDebugFile } from '../../machine/formats/debug-file.js';
import { encodeDrive } from '../../machine/formats/image.js';
import { byId, element } from '../dom.js';
import { playerPage } from '../player/page.js';
import { fragmentOf } from '../work/link.js';
import type { Work } from '../work/work.js';
import type { Program } from '../workers/build.js';
import { fileNameOf } from './catalogue.js';

export function offerLink(work: Work): void {
  const field = byId('link', HTMLInputElement);
  const status = byId('copied', HTMLElement);
  const copy = async (): Promise<void> => {
    field.select();
    try {
      await navigator.clipboard.writeText(field.value);
      status.textContent = 'The link is on the clipboard.';
    } catch {
      status.textContent = 'Copy the selected link.';
    }
  };
  field.value = location.href.split('#')[0] + fragmentOf(work);
  byId('local', HTMLElement).hidden = !['', 'localhost', '127.0.0.1', '[::1]'].includes(location.hostname);
  byId('copy', HTMLButtonElement).onclick = copy;
  byId('share-dialog', HTMLDialogElement).showModal();
  void copy();
}

/** `program` is absent while the source does not build. */
export function offerFiles(work: Work, program: Program | undefined, note: string): void {
  const { name } = work;
  const row = (label: string, fileName: string, use: string, contents: () => string | Uint8Array): HTMLElement =>
    element(
      'li',
      {},
      element('button', { onclick: () => saveFile(fileName, contents()) }, label),
      element('span', {}, element('code', {}, fileName), ` ${use}`),
    );
  const rows = [row('Source', fileNameOf(work), 'is the text in the editor.', () => work.text)];
  if (program) {
    const { image, drive, debug } = program;
    const needsDrive = drive.length > 0;
    rows.push(
      row('Page', `${name}.html`, 'plays in any browser, with no network.', () => playerPage(program, name)),
      row('Image', `${name}.h5bin`, `runs on any H5VM${needsDrive ? ', with its drive' : ''}.`, () => image),
      ...(needsDrive
        ? [row('Drive', `${name}.h5drive`, 'holds the data of the image.', () => encodeDrive(drive))]
        : []),
      row('Debug file', `${name}.h5dbg`, 'tells h5run the target and the source.', () => encodeDebugFile(debug)),
    );
  }
  const list = byId('files', HTMLElement);
  const hadFocus = list.contains(document.activeElement);
  list.replaceChildren(...rows);
  if (hadFocus) list.querySelector('button')?.focus();
  byId('files-note', HTMLElement).textContent = note;
}

function saveFile(download: string, contents: string | Uint8Array): void {
  const part = typeof contents === 'string' ? contents : contents.slice();
  const href = URL.createObjectURL(new Blob([part], { type: 'application/octet-stream' }));
  element('a', { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
