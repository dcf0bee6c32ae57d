import { lexicons } from 'embedded:lexicons';
import { byId } from '../dom.js';
import { SourceEditor } from '../editor/source-editor.js';
import { levels, targetChoices, tidyName, type Work } from '../work/work.js';
import type { Built } from '../workers/build.js';
import { Builder } from './builder.js';
import { fileNameOf, languages } from './catalogue.js';
import { CodePane } from './code-pane.js';
import { OpenPrograms } from './open-programs.js';
import { listProblems } from './problem-list.js';
import { Runner } from './runner.js';
import { offerFiles, offerLink } from './sharing.js';

const TYPING_PAUSE_MILLISECONDS = 250;

type Pane = 'source' | 'code' | 'run';

/** Ties the parts together: a change is saved and built, and a build is shown and, if that was asked for, run. */
export class Playground {
  private readonly builder = new Builder();
  private readonly runner = new Runner();
  private readonly programs = new OpenPrograms((isAnother) => (isAnother ? this.showAnother() : this.showRenamed()));
  private readonly editor = new SourceEditor(byId('editor', HTMLElement), {
    edited: (text) => this.change({ text }, TYPING_PAUSE_MILLISECONDS),
    moved: (line) => this.code.followLine(line),
  });
  private readonly code: CodePane = new CodePane(this.editor);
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
    name.onchange = () => this.change({ name: tidyName(name.value) });
    target.onchange = () => this.change({ target: targetChoices[target.selectedIndex] });
    level.onchange = () => this.change({ level: levels[level.selectedIndex] });
    language.onchange = () => {
      this.change({ language: languages[language.selectedIndex] });
      this.showSettings();
    };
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
      new: () => {
        this.programs.openBlank();
        this.visitSource();
      },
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
    const chooser = byId('file', HTMLInputElement);
    const open = async (files: FileList | null | undefined): Promise<void> => {
      for (const file of [...(files ?? [])]) await this.programs.openFile(file);
      chooser.value = '';
    };
    const drag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      event.stopPropagation();
      if (event.type === 'drop') void open(event.dataTransfer.files);
    };
    chooser.onchange = () => open(chooser.files);
    for (const type of ['dragover', 'drop'] as const) addEventListener(type, drag, { capture: true });
  }

  private showAnother(): void {
    this.wantsRun = false;
    this.runner.reset();
    this.editor.open(this.programs.work.text);
    this.code.clear();
    this.showSettings();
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
    this.level.selectedIndex = level;
    this.level.disabled = language === 'assembly';
    this.code.offerForms(language !== 'assembly');
    this.editor.speak(lexicons[language]);
  }

  /** A narrow window shows one pane at a time. */
  private showPane(pane: Pane): void {
    document.body.dataset.pane = pane;
    for (const tab of byId('tabs', HTMLElement).children) {
      tab.setAttribute('aria-pressed', String(tab.id === `show-${pane}`));
    }
  }

  private visitSource(offset?: number): void {
    this.showPane('source');
    this.editor.visit(offset);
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
    this.builder.order({ work: programs.work, fileName: fileNameOf(programs.work), form: this.code.form }, (built) => {
      if (revision === this.revision) this.showBuilt(built);
    });
  }

  private showBuilt(built: Built): void {
    this.built = built;
    this.editor.showProblems(built.problems);
    listProblems(built.problems, (offset) => this.visitSource(offset));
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
      this.visitSource(built.problems[0]?.range?.from);
    } else {
      const job = {
        program: built.program,
        name: programs.work.name,
        fileName: fileNameOf(programs.work),
        text: programs.work.text,
      };
      const isUnchanged = (): boolean => revision === this.revision;
      editor.beginRun();
      this.showPane('run');
      this.runner.start(job, isUnchanged, (outcome) => {
        if (isUnchanged()) this.code.showOutcome(outcome);
        if (outcome.problem) editor.showTrap(outcome.problem);
      });
    }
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
