import { lexicons } from 'embedded:lexicons';
import { byId } from '../dom.js';
import { SourceEditor } from '../editor/source-editor.js';
import { languageOfFile, placed, projectFile, withFiles } from '../work/project.js';
import { type GivenFile, readFiles } from '../work/read-files.js';
import { levels, type ProjectFile, targetChoices, tidyName, type Work } from '../work/work.js';
import type { Answers } from '../workers/answer.js';
import type { Built } from '../workers/build.js';
import type { Problem, Range } from '../workers/problems.js';
import { Adviser } from './adviser.js';
import { Builder } from './builder.js';
import { allFilesOf, endings, fileNameOf, languages } from './catalogue.js';
import { CodePane } from './code-pane.js';
import { FileTabs } from './file-tabs.js';
import { dismissNoticeOnProgram, notify } from './notices.js';
import { OpenPrograms } from './open-programs.js';
import { listProblems } from './problem-list.js';
import { Runner } from './runner.js';
import { offerFiles, offerLink } from './sharing.js';

const TYPING_PAUSE_MILLISECONDS = 250;
/** What the editor knows the main source by, whose name can change. No file's path starts so. */
const MAIN_KEY = '/main';

type Pane = 'source' | 'code' | 'run';

/** Ties the parts together: a change is saved and built, and a build is shown and, if that was asked for, run. */
export class Playground {
  private readonly builder = new Builder();
  private readonly adviser = new Adviser();
  private readonly runner = new Runner();
  private readonly programs = new OpenPrograms((isAnother) => (isAnother ? this.showAnother() : this.showRenamed()));
  private readonly editor = new SourceEditor(byId('editor', HTMLElement), {
    edited: (text) => this.edit(text),
    moved: (line) => this.code.followLine(line),
    ask: (topic, offset) => this.ask(topic, offset),
    goToDefinition: (offset) => this.goToDefinition(offset),
    format: () => this.format(),
  });
  private readonly code: CodePane = new CodePane(this.editor);
  private readonly tabs = new FileTabs({
    work: () => this.programs.work,
    filesChanged: (files) => this.change({ files }),
    switched: () => this.showFile(),
  });
  private readonly name = byId('name', HTMLInputElement);
  private readonly language = byId('language', HTMLSelectElement);
  private readonly target = byId('target', HTMLSelectElement);
  private readonly level = byId('level', HTMLSelectElement);
  /** Counts the changes, by which a late answer is known. */
  private revision = 0;
  /** Absent until the present revision has been built. */
  private built: Built | undefined;
  private wantsRun = false;
  private pause: ReturnType<typeof setTimeout> | undefined;

  start(): void {
    this.language.append(...languages.map((name) => new Option(lexicons[name].title, name)));
    this.listenToSettings();
    this.listenToCommands();
    this.listenForFiles();
    this.programs.start();
  }

  private listenToSettings(): void {
    const { name, language, target, level } = this;
    name.onchange = () => this.rename({ name: tidyName(name.value) });
    target.onchange = () => this.change({ target: targetChoices[target.selectedIndex] });
    level.onchange = () => this.change({ level: levels[level.selectedIndex] });
    language.onchange = () => this.rename({ language: languages[language.selectedIndex] });
    byId('form', HTMLSelectElement).onchange = () => this.build();
  }

  private listenToCommands(): void {
    const commands = {
      run: () => this.run(),
      stop: () => this.stop(),
      delete: () => this.programs.remove(),
      open: () => byId('file', HTMLInputElement).click(),
      share: () => offerLink(this.programs.work),
      download: () => this.download(),
      format: () => this.format(),
      new: () => {
        this.programs.openBlank();
        this.visitSource();
      },
      'choose-files': () => byId('added-files', HTMLInputElement).click(),
      'toggle-code': () => this.toggleCode(),
      'show-source': () => this.showPane('source'),
      'show-code': () => this.showPane('code'),
      'show-run': () => this.showPane('run'),
    };
    for (const [id, command] of Object.entries(commands)) byId(id, HTMLButtonElement).onclick = command;

    const shortcuts = new Map(Object.entries({ Enter: commands.run, '.': commands.stop, s: commands.download }));
    const obey = (event: KeyboardEvent): void => {
      const command = (event.ctrlKey || event.metaKey) && !event.altKey && shortcuts.get(event.key);
      if (!command || document.querySelector('dialog[open]')) return;
      event.preventDefault();
      event.stopPropagation();
      command();
    };
    addEventListener('keydown', obey, { capture: true });
    byId('stage', HTMLElement).addEventListener('keydown', ({ key }) => key === 'Escape' && this.visitSource());
  }

  /** A file that is dropped on the page would otherwise take the page's place. */
  private listenForFiles(): void {
    const choosers = {
      file: (files: GivenFile[]) => this.openFiles(files),
      'added-files': (files: GivenFile[]) => this.addFiles(files),
    };
    const take = async (files: FileList | null, use: (files: GivenFile[]) => void): Promise<void> => {
      const { value, problem } = await readFiles([...(files ?? [])]);
      if (problem) notify(problem);
      else if (value?.length) use(value);
    };
    for (const [id, use] of Object.entries(choosers)) {
      const chooser = byId(id, HTMLInputElement);
      chooser.onchange = () => take(chooser.files, use).then(() => (chooser.value = ''));
    }
    const drag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      event.stopPropagation();
      if (event.type === 'drop') void take(event.dataTransfer.files, choosers.file);
    };
    for (const type of ['dragover', 'drop'] as const) addEventListener(type, drag, { capture: true });
  }

  /** Pictures and maps without a source are for the project that is open. */
  private openFiles(files: readonly GivenFile[]): void {
    if (this.programs.openProject(files)) return;
    if (files.length > 1 || /\.(png|csv)$/i.test(files[0].name)) this.addFiles(files);
    else this.programs.openUnknown(files[0]);
  }

  private addFiles(given: readonly GivenFile[]): void {
    byId('file-dialog', HTMLDialogElement).close();
    const { work } = this.programs;
    const read = given.map(({ name, bytes }) => projectFile(name, bytes, endings));
    const added = placed(read, allFilesOf(work));
    if (added.some(({ name }) => name === fileNameOf(work))) {
      return notify(`Nothing was added: ${fileNameOf(work)} is the name of the main source.`);
    }
    const restore = (files: readonly ProjectFile[]): void => {
      this.change({ files: withFiles(this.programs.work, files).files });
      this.tabs.choose(files[0].name);
    };
    restore(added);
    const replaced = work.files?.filter((file) => added.some(({ name }) => name === file.name)) ?? [];
    const undo = { label: 'Undo', perform: () => restore(replaced), isForThisProgram: true };
    if (replaced.length > 0) notify(`Replaced ${replaced.map(({ name }) => name).join(', ')}.`, undo);
  }

  private edit(text: string): void {
    const { tabs, programs } = this;
    const edited = (): Partial<Work> => ({
      files: withFiles(programs.work, [{ ...tabs.current, contents: text }]).files,
    });
    this.change(tabs.isAtMain ? { text } : edited(), TYPING_PAUSE_MILLISECONDS);
  }

  /** The main source's name follows the program's name and language. */
  private rename(changes: Partial<Work>): void {
    const { work } = this.programs;
    const wanted = fileNameOf({ ...work, ...changes });
    if (work.files?.some(({ name }) => name === wanted)) notify(`The project has another file called ${wanted}.`);
    else this.change(changes);
    this.showSettings();
  }

  /** Puts the file of the chosen tab in the editor, with what the last build says of it. */
  private showFile(): void {
    const { name, contents } = this.tabs.current;
    if (typeof contents === 'string') this.editor.open(this.tabs.isAtMain ? MAIN_KEY : name, contents);
    this.showSettings();
    this.markProblems();
  }

  private markProblems(): void {
    const { problems = [] } = this.built ?? {};
    this.editor.showProblems(problems.filter(({ range }) => range?.file === this.tabs.current.name));
    this.tabs.markFaulty(problems.filter(({ severity }) => severity === 'error').map(({ range }) => range?.file));
  }

  /** In a window that has room for it beside the source. */
  private toggleCode(): void {
    const isOpen = document.body.classList.toggle('shows-code');
    byId('toggle-code', HTMLElement).setAttribute('aria-pressed', String(isOpen));
  }

  private showAnother(): void {
    this.wantsRun = false;
    this.runner.reset();
    this.built = undefined;
    dismissNoticeOnProgram();
    this.editor.forgetFiles();
    this.code.clear();
    this.tabs.choose();
    this.showPane('source');
    listProblems([], () => undefined);
    this.rebuild(0);
  }

  /** A program's name is in what is built from it. */
  private showRenamed(): void {
    this.showSettings();
    this.rebuild(0);
  }

  private showSettings(): void {
    const { name, language, target, level } = this.programs.work;
    document.title = `${name} · h5elq playground`;
    [this.name.value, this.language.value, this.target.value] = [name, language, target];
    this.level.selectedIndex = levels.indexOf(level);
    this.level.disabled = language === 'assembly';
    this.code.offerForms(language !== 'assembly');
    const { name: file } = this.tabs.current;
    const spoken = this.tabs.isAtMain ? language : languageOfFile(file, endings);
    this.editor.speak(spoken, spoken && lexicons[spoken]);
    this.tabs.render();
    this.code.followFile(file);
  }

  /** A narrow window shows one pane at a time. */
  private showPane(pane: Pane): void {
    document.body.dataset.pane = pane;
    for (const tab of byId('tabs', HTMLElement).children) {
      tab.setAttribute('aria-pressed', String(tab.id === `show-${pane}`));
    }
  }

  private visitSource(range?: Range): void {
    this.showPane('source');
    if (range && range.file !== this.tabs.current.name) this.tabs.choose(range.file);
    this.editor.visit(range?.from);
  }

  /** An answer that comes after a change, or after another file has been chosen, is dropped. */
  private async ask<Topic extends keyof Answers>(topic: Topic, offset: number): Promise<Answers[Topic] | undefined> {
    const { revision, programs, tabs } = this;
    const path = tabs.current.name;
    const answer = await this.adviser.ask({ topic, files: allFilesOf(programs.work), path, offset });
    // CodeMirror brings completions up to date itself.
    return topic === 'completions' || (revision === this.revision && path === tabs.current.name) ? answer : undefined;
  }

  private async goToDefinition(offset: number): Promise<void> {
    const place = await this.ask('definition', offset);
    if (!place) return;
    if (allFilesOf(this.programs.work).some(({ name }) => name === place.file)) this.visitSource(place);
    else notify(`That is defined in ${place.file}, which is no part of this project.`);
  }

  private async format(): Promise<void> {
    const { changes, problem } = (await this.ask('format', 0)) ?? {};
    if (problem) notify(`The file was not formatted: ${problem}.`);
    else if (changes) this.editor.apply(changes);
  }

  private change(changes: Partial<Work>, delay = 0): void {
    this.programs.change(changes);
    this.rebuild(delay);
  }

  private rebuild(delay: number): void {
    this.revision++;
    this.built = undefined;
    this.code.expire();
    document.body.dataset.build = 'pending';
    clearTimeout(this.pause);
    this.pause = setTimeout(() => this.build(), delay);
  }

  private build(): void {
    clearTimeout(this.pause);
    this.pause = undefined;
    const { revision, programs } = this;
    this.builder.order({ work: programs.work, files: allFilesOf(programs.work), form: this.code.form }, (built) => {
      if (revision === this.revision) this.showBuilt(built);
    });
  }

  private showBuilt(built: Built): void {
    this.built = built;
    this.markProblems();
    listProblems(built.problems, (range) => this.visitSource(range));
    this.code.show(built);
    if (built.program) this.runner.suit(built.program);
    if (byId('download-dialog', HTMLDialogElement).open) this.download();
    document.body.dataset.build = built.program ? 'sound' : 'faulty';
    if (this.wantsRun) this.run();
  }

  private run(): void {
    const { built, revision, programs, editor } = this;
    this.wantsRun = !built;
    if (!built) {
      this.runner.awaitBuild();
      if (this.pause !== undefined) this.build();
    } else if (!built.program) {
      this.runner.reset('Not run: the program has errors');
      this.visitSource(built.problems[0]?.range);
    } else {
      const job = {
        program: built.program,
        name: programs.work.name,
        files: allFilesOf(programs.work),
        profilesAll: this.code.showsProfile,
      };
      const isUnchanged = (): boolean => revision === this.revision;
      editor.beginRun();
      this.showPane('run');
      this.runner.start(job, isUnchanged, (outcome) => {
        if (isUnchanged()) this.code.showOutcome(outcome);
        if (outcome.problem) this.showTrap(outcome.problem, isUnchanged());
      });
    }
  }

  /** Another file is brought up only if the user has not been typing. */
  private showTrap(problem: Problem, isUnchanged: boolean): void {
    const file = problem.range?.file;
    if (file !== undefined && isUnchanged) {
      if (file !== this.tabs.current.name) this.tabs.choose(file);
      this.editor.beginRun();
    }
    if (file === this.tabs.current.name) this.editor.showTrap(problem);
  }

  private stop(): void {
    this.wantsRun = false;
    this.runner.stop();
  }

  private download(): void {
    const { built } = this;
    const note = !built ? 'Compiling…' : built.program ? '' : 'The page and the image need a program without errors.';
    offerFiles(this.programs.work, built?.program, note);
    const dialog = byId('download-dialog', HTMLDialogElement);
    if (!dialog.open) dialog.showModal();
  }
}
