/** The tabs of a project's files, the dialog that adds and renames them, and the view of a file that is no text. */
import { toBase64 } from '../base64.js';
import { byId, element } from '../dom.js';
import { counted } from '../words.js';
import { withFiles } from '../work/project.js';
import { type ProjectFile, tidyPath, type Work } from '../work/work.js';
import { allFilesOf, fileNameOf } from './catalogue.js';
import { notify } from './notices.js';

export interface TabListener {
  /** The project as it is now. */
  work(): Work;
  filesChanged(files: Work['files']): void;
  /** Another file is to be shown. */
  switched(): void;
}

export class FileTabs {
  /** The name of the file that is shown, unless that is the main source, whose name follows the program's. */
  private chosen: string | undefined;
  private faulty: ReadonlySet<string | undefined> = new Set();
  private readonly dialog = byId('file-dialog', HTMLDialogElement);
  private readonly field = byId('file-name', HTMLInputElement);

  constructor(private readonly listener: TabListener) {
    byId('add-file', HTMLButtonElement).onclick = () => this.askForName(undefined);
    byId('rename-file', HTMLButtonElement).onclick = () => this.askForName(this.current);
    byId('remove-file', HTMLButtonElement).onclick = () => this.remove(this.current);
    byId('file-cancel', HTMLButtonElement).onclick = () => this.dialog.close();
    this.field.oninput = () => this.field.setCustomValidity('');
  }

  get current(): ProjectFile {
    const files = allFilesOf(this.listener.work());
    return files.find(({ name }) => name === this.chosen) ?? files[0];
  }

  get isAtMain(): boolean {
    return this.current.name === fileNameOf(this.listener.work());
  }

  /** Without a name, or with one that the project does not have, it goes to the main source. */
  choose(name?: string): void {
    this.chosen = name === fileNameOf(this.listener.work()) ? undefined : name;
    this.render();
    this.listener.switched();
    byId('file-tabs', HTMLElement).querySelector('[aria-pressed=true]')?.scrollIntoView({ block: 'nearest' });
  }

  markFaulty(names: Iterable<string | undefined>): void {
    this.faulty = new Set(names);
    this.renderTabs();
  }

  render(): void {
    this.renderTabs();
    const { name, contents } = this.current;
    for (const id of ['rename-file', 'remove-file']) byId(id, HTMLElement).hidden = this.isAtMain;
    byId('editor', HTMLElement).hidden = typeof contents !== 'string';
    byId('preview', HTMLElement).hidden = typeof contents === 'string';
    if (typeof contents !== 'string') byId('preview', HTMLElement).replaceChildren(...previewOf(name, contents));
  }

  private renderTabs(): void {
    const list = byId('file-tabs', HTMLElement);
    const hadFocus = list.contains(document.activeElement);
    const current = this.current.name;
    const tabs = allFilesOf(this.listener.work()).map(({ name }) => {
      const tab = element(
        'button',
        { className: this.faulty.has(name) ? 'error' : '', onclick: () => this.choose(name) },
        name,
      );
      tab.setAttribute('aria-pressed', String(name === current));
      return tab;
    });
    list.replaceChildren(...tabs);
    if (hadFocus) tabs.find(({ textContent }) => textContent === current)?.focus();
  }

  /** For a new file, or for `renamed`. */
  private askForName(renamed: ProjectFile | undefined): void {
    const { dialog, field, listener } = this;
    byId('file-title', HTMLElement).textContent = renamed ? 'Rename the file' : 'Add a file';
    byId('from-disk', HTMLElement).hidden = renamed !== undefined;
    field.value = renamed?.name ?? '';
    field.setCustomValidity('');
    byId('file-form', HTMLFormElement).onsubmit = (event) => {
      const [name, work] = [tidyPath(field.value), listener.work()];
      if (name === renamed?.name) return;
      if (allFilesOf(work).some((file) => file.name === name)) {
        event.preventDefault();
        field.setCustomValidity('The project has a file of that name.');
        return void field.reportValidity();
      }
      const others = { ...work, files: work.files?.filter((file) => file.name !== renamed?.name) };
      listener.filesChanged(withFiles(others, [{ name, contents: renamed?.contents ?? '' }]).files);
      this.choose(name);
    };
    dialog.showModal();
  }

  private remove(file: ProjectFile): void {
    const { listener } = this;
    const files = listener.work().files?.filter(({ name }) => name !== file.name);
    listener.filesChanged(files?.length ? files : undefined);
    this.choose();
    const perform = (): void => {
      listener.filesChanged(withFiles(listener.work(), [file]).files);
      this.choose(file.name);
    };
    notify(`${file.name} has been removed.`, { label: 'Undo', perform, isForThisProgram: true });
  }
}

/** A picture is enlarged by a whole number. */
function previewOf(name: string, bytes: Uint8Array): HTMLElement[] {
  const caption = element('p', {}, counted(bytes.length, 'byte'));
  if (!/\.png$/i.test(name)) return [caption];
  const base64 = toBase64(bytes).replaceAll('-', '+').replaceAll('_', '/');
  const picture = element('img', { src: `data:image/png;base64,${base64}`, alt: name });
  picture.onload = () => {
    const { naturalWidth: width, naturalHeight: height } = picture;
    picture.width = width * Math.max(1, Math.floor(384 / Math.max(width, height)));
    caption.prepend(`${width} by ${height} pixels, `);
  };
  return [picture, caption];
}
