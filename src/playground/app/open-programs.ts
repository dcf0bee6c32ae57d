/** Which program is open, and keeping it. Opening one never writes over another. */
import { lexicons } from 'embedded:lexicons';
import { byId, element } from '../dom.js';
import { counted } from '../words.js';
import { readFragment } from '../work/link.js';
import { projectFile, textOf, workFromFiles } from '../work/project.js';
import type { GivenFile } from '../work/read-files.js';
import { SavedPrograms } from '../work/saved-programs.js';
import { isSameProgram, newWork, type Work } from '../work/work.js';
import { endings, examples, languages } from './catalogue.js';
import { notify } from './notices.js';

/** Holds the menu's choice: in the tab's own storage for a reload, and in the shared one for a new tab. */
const CHOICE_KEY = 'h5elq.open';
const SAVED = 'saved:';
const EXAMPLE = 'example:';
const BLANK = 'blank';
const FIRST_EXAMPLE = `${EXAMPLE}hello.h5elq`;

/** Gives nothing where a browser refuses storage. */
function quietly<Result>(use: () => Result): Result | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

/** Makes it what a new tab opens. */
function recommend(choice: string): void {
  quietly(() => localStorage.setItem(CHOICE_KEY, choice));
}

export class OpenPrograms {
  work = newWork('untitled', 'eloquent', '');
  private readonly saved = new SavedPrograms(() => localStorage, languages);
  private readonly menu = byId('programs', HTMLSelectElement);
  /** An example, or a blank page, is saved only once it is changed. */
  private choice = BLANK;

  /** `show` hears of each change that did not come through `change`, and whether it is another program. */
  constructor(private readonly show: (isAnother: boolean) => void) {}

  start(): void {
    const recalled = [
      quietly(() => sessionStorage.getItem(CHOICE_KEY)),
      quietly(() => localStorage.getItem(CHOICE_KEY)),
    ];
    [...recalled, this.firstSaved(), FIRST_EXAMPLE, BLANK].some((choice) => choice && this.open(choice));
    const unreadable = this.saved.countUnreadable();
    if (unreadable > 0) {
      notify(`${counted(unreadable, 'saved program')} cannot be read here: damaged, or from a later release.`);
    }
    this.followLink();
    this.menu.addEventListener('change', () => this.open(this.menu.value) || this.settle(this.choice));
    addEventListener('hashchange', () => this.followLink());
    addEventListener('storage', ({ key }) => key !== CHOICE_KEY && this.catchUp());
    addEventListener('pageshow', () => this.catchUp());
    addEventListener('beforeunload', (event) => this.saved.hasUnsaved && event.preventDefault());
  }

  change(changes: Partial<Work>): void {
    const { id } = this;
    this.work = { ...this.work, ...changes };
    const isEdit = 'text' in changes || 'files' in changes;
    if (id === undefined && !isEdit && changes.name === undefined) return;
    const entry = this.saved.save(id, this.work);
    this.work = entry.work;
    if (isEdit) recommend(SAVED + entry.id);
    if (entry.id === id && changes.name === undefined) return this.warnOfUnsaved();
    if (entry.id !== id && id !== undefined) {
      notify(`Another tab has changed this program, so this tab's version is kept as “${entry.work.name}”.`);
    }
    this.settle(SAVED + entry.id);
    this.show(false);
  }

  openBlank(): void {
    this.open(BLANK);
  }

  /** Opens the files as one project, if one of them is a source. Gives whether it is. */
  openProject(files: readonly GivenFile[]): boolean {
    const work = workFromFiles(
      files.map(({ name, bytes }) => projectFile(name, bytes, endings)),
      endings,
    );
    if (work) this.adopt(work);
    return work !== undefined;
  }

  /** A file whose ending is not known is taken for Eloquent, as by `h5elqc`. */
  openUnknown({ name, bytes }: GivenFile): void {
    const { text, reason } = textOf(bytes);
    if (text === undefined) notify(`Cannot open ${name}: ${reason}.`);
    else this.adopt(newWork(name.replace(/\.[^.]*$/, ''), 'eloquent', text));
  }

  remove(): void {
    const { id, work } = this;
    if (id === undefined) return;
    this.saved.remove(id);
    this.open(this.firstSaved() ?? BLANK);
    notify(`“${work.name}” has been deleted.`, { label: 'Undo', perform: () => this.adopt(work) });
  }

  private get id(): string | undefined {
    return this.choice.startsWith(SAVED) ? this.choice.slice(SAVED.length) : undefined;
  }

  private firstSaved(): string | undefined {
    return this.saved.entries().map(({ id }) => SAVED + id)[0];
  }

  private open(choice: string): boolean {
    const work = this.find(choice);
    if (!work) return false;
    this.work = work;
    recommend(choice);
    this.settle(choice);
    this.show(true);
    return true;
  }

  private find(choice: string): Work | undefined {
    if (choice.startsWith(SAVED)) return this.saved.open(choice.slice(SAVED.length));
    return choice === BLANK ? newWork('untitled', this.work.language, '') : examples.get(choice.slice(EXAMPLE.length));
  }

  /** Opens a program from outside, and saves it unless the same is saved already. */
  private adopt(work: Work): void {
    const same = this.saved.entries().find((entry) => isSameProgram(entry.work, work));
    this.open(SAVED + (same ?? this.saved.save(undefined, work)).id);
  }

  private followLink(): void {
    const read = readFragment(location.hash, languages);
    if (!read) return;
    if (!read.value) return notify(`The link cannot be opened: ${read.problem}. Your own programs are as they were.`);
    this.adopt(read.value);
    // Otherwise a reload would go back to the link's version.
    if (!this.saved.hasUnsaved) history.replaceState(null, '', location.href.split('#')[0]);
  }

  /** What this tab shows may now exist nowhere else, so it is saved at once. */
  private catchUp(): void {
    const { id } = this;
    if (id !== undefined && this.saved.isStale(id)) this.change({});
    else this.fillMenu();
  }

  private settle(choice: string): void {
    this.choice = choice;
    quietly(() => sessionStorage.setItem(CHOICE_KEY, choice));
    this.fillMenu();
    this.warnOfUnsaved();
    byId('delete', HTMLButtonElement).disabled = this.id === undefined;
  }

  private warnOfUnsaved(): void {
    byId('unsaved', HTMLElement).hidden = !this.saved.hasUnsaved;
  }

  private fillMenu(): void {
    const group = (label: string, options: readonly HTMLOptionElement[]): HTMLElement[] =>
      options.length > 0 ? [element('optgroup', { label }, ...options)] : [];
    const saved = this.saved.entries().map(({ id, work }) => new Option(work.name, SAVED + id));
    const isListed = this.choice.startsWith(EXAMPLE) || saved.some(({ value }) => value === this.choice);
    this.menu.replaceChildren(
      ...group('Your programs', isListed ? saved : [new Option(this.work.name, this.choice), ...saved]),
      ...languages.flatMap((language) => {
        const own = [...examples].filter(([, work]) => work.language === language);
        const options = own.map(([path]) => new Option(path, EXAMPLE + path));
        return group(`Examples in ${lexicons[language].title}`, options);
      }),
    );
    this.menu.value = this.choice;
  }
}
