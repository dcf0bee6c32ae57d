/** The two ways out of the playground: a link, and files. */
import { zipSync } from 'fflate';
import { encodeDebugFile } from '../../machine/formats/debug-file.js';
import { encodeDrive } from '../../machine/formats/image.js';
import { normalisePath } from '../../source/paths.js';
import { byId, element } from '../dom.js';
import { playerPage } from '../player/page.js';
import { fragmentOf } from '../work/link.js';
import type { Work } from '../work/work.js';
import type { Program } from '../workers/build.js';
import { allFilesOf, fileNameOf } from './catalogue.js';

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
  const rows = [
    work.files?.length
      ? row('Project', `${name}.zip`, 'has all the files, and opens here again.', () => archiveOf(work))
      : row('Source', fileNameOf(work), 'is the text in the editor.', () => work.text),
  ];
  if (program) {
    const { image, drive, graphics, debug } = program;
    const roms = [
      { label: 'Drive', ending: 'h5drive', use: 'holds the data of the image.', cells: drive },
      { label: 'Graphics', ending: 'h5grom', use: 'holds its pictures and maps.', cells: graphics },
    ].filter(({ cells }) => cells.length > 0);
    const needs = roms.length > 0 ? `, with its ${roms.map(({ label }) => label.toLowerCase()).join(' and ')}` : '';
    rows.push(
      row('Page', `${name}.html`, 'plays in any browser, with no network.', () => playerPage(program, name)),
      row('Image', `${name}.h5bin`, `runs on any H5VM${needs}.`, () => image),
      ...roms.map(({ label, ending, use, cells }) => row(label, `${name}.${ending}`, use, () => encodeDrive(cells))),
      row('Debug file', `${name}.h5dbg`, 'tells h5run the target and the source.', () => encodeDebugFile(debug)),
    );
  }
  const list = byId('files', HTMLElement);
  const hadFocus = list.contains(document.activeElement);
  list.replaceChildren(...rows);
  if (hadFocus) list.querySelector('button')?.focus();
  byId('files-note', HTMLElement).textContent = note;
}

/** The sources are in a folder of the program's name, as deep as keeps any `../` within the archive. */
function archiveOf(work: Work): Uint8Array {
  const files = allFilesOf(work);
  const depth = Math.max(...files.map(({ name }) => name.split('../').length));
  const folder = `${work.name.replace(/^\./, '_')}/`.repeat(depth);
  const bytesOf = (contents: string | Uint8Array): Uint8Array =>
    typeof contents === 'string' ? new TextEncoder().encode(contents) : contents;
  return zipSync(
    Object.fromEntries(files.map(({ name, contents }) => [normalisePath(folder + name), bytesOf(contents)])),
  );
}

function saveFile(download: string, contents: string | Uint8Array): void {
  const part = typeof contents === 'string' ? contents : contents.slice();
  const href = URL.createObjectURL(new Blob([part], { type: 'application/octet-stream' }));
  element('a', { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
