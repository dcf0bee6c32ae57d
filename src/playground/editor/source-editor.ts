import { acceptCompletion, autocompletion, moveCompletionSelection } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap, isolateHistory } from '@codemirror/commands';
import { bracketMatching, indentOnInput } from '@codemirror/language';
import { nextDiagnostic, setDiagnostics } from '@codemirror/lint';
import { search, searchKeymap } from '@codemirror/search';
import { type ChangeDesc, Compartment, EditorState, type Extension } from '@codemirror/state';
import {
  Decoration,
  drawSelection,
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
  type ViewUpdate,
  WidgetType,
} from '@codemirror/view';
import type { LineChange } from '../../editor/format/changes.js';
import { element } from '../dom.js';
import type { Language } from '../work/work.js';
import type { Problem } from '../workers/problems.js';
import { assistance, type Assistant } from './assistance.js';
import { languageSupport } from './language.js';
import type { Lexicon } from './lexicon.js';
import { LineView, rangeField } from './line-view.js';

export interface Listener extends Assistant {
  edited(text: string): void;
  moved(line: number): void;
}

class TrapMessage extends WidgetType {
  constructor(private readonly message: string) {
    super();
  }

  toDOM(): HTMLElement {
    return element('div', { className: 'trap-message' }, this.message);
  }
}

const trap = rangeField<Decoration>();

/** Nothing in the list of completions is chosen at first, so that Enter always starts a line. */
const complete = (view: EditorView): boolean =>
  acceptCompletion(view) || (moveCompletionSelection(true)(view) && acceptCompletion(view));

/** Tab is not taken for indenting, so that the keyboard can always leave. */
const editing: Extension = [
  [lineNumbers(), highlightSpecialChars(), drawSelection(), history(), indentOnInput(), search({ top: true })],
  bracketMatching({ brackets: '()', maxScanDistance: 100_000 }),
  autocompletion({ selectOnOpen: false, interactionDelay: 0, icons: false }),
  placeholder('Write a program here, and press Ctrl-Enter to run it.'),
  keymap.of([
    { key: 'Tab', run: complete },
    { key: 'F8', run: nextDiagnostic },
  ]),
  keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
  [trap.field, EditorView.decorations.from(trap.field)],
];

export class SourceEditor extends LineView {
  private readonly language = new Compartment();
  private lexicon: Lexicon | undefined;
  /** The files that have been shown, each with its history and its cursor, by a key of the caller's. */
  private readonly hidden = new Map<string, EditorState>();
  private key = '';
  /** The edits since the run in hand began, through which its places are found. */
  private sinceRun: ChangeDesc | undefined;

  constructor(
    parent: HTMLElement,
    private readonly listener: Listener,
  ) {
    super(parent);
  }

  /** Starts afresh, so that undoing never turns one program into another. */
  forgetFiles(): void {
    this.hidden.clear();
    this.key = '';
  }

  /** Shows a file as it was left, unless its text has changed since. */
  open(key: string, text: string): void {
    if (this.key) this.hidden.set(this.key, this.view.state);
    const left = this.hidden.get(key);
    [this.key, this.lexicon, this.sinceRun] = [key, undefined, undefined];
    const updates = EditorView.updateListener.of((update) => this.hear(update));
    const extensions = [
      editing,
      assistance(this.listener),
      this.lineExtensions('Source'),
      this.language.of([]),
      updates,
    ];
    this.view.setState(left?.doc.toString() === text ? left : EditorState.create({ doc: text, extensions }));
    this.clearTrap();
    this.view.dispatch({ effects: EditorView.scrollIntoView(this.view.state.selection.main.head, { y: 'center' }) });
  }

  /** Without a language the text is plain. */
  speak(language: Language | undefined, lexicon: Lexicon | undefined): void {
    if (lexicon && lexicon === this.lexicon) return;
    this.lexicon = lexicon;
    const support = language && lexicon ? languageSupport(language, lexicon, this.listener) : [];
    this.view.dispatch({ effects: this.language.reconfigure(support) });
  }

  /** As one step of the history. */
  apply(changes: readonly LineChange[]): void {
    const { view } = this;
    const offsetOf = (line: number, column: number): number => view.state.doc.line(line + 1).from + column;
    view.dispatch({
      changes: changes.map(({ line, start, end, text }) => ({
        from: offsetOf(line, start),
        to: offsetOf(line, end),
        insert: text,
      })),
      annotations: isolateHistory.of('full'),
    });
    view.focus();
  }

  visit(offset?: number): void {
    const { view } = this;
    if (offset !== undefined) view.dispatch({ selection: { anchor: this.within(offset) }, scrollIntoView: true });
    view.focus();
  }

  showProblems(problems: readonly Problem[]): void {
    const marks = problems.flatMap(({ severity, message, details, range }) => {
      if (!range) return [];
      const [from, to] = [this.within(range.from), this.within(range.to)];
      return {
        from,
        to,
        severity: severity === 'note' ? ('info' as const) : severity,
        message: [message, ...details].join('\n'),
      };
    });
    this.view.dispatch(setDiagnostics(this.view.state, marks));
  }

  beginRun(): void {
    this.clearTrap();
    this.sinceRun = this.view.state.changes().desc;
  }

  showTrap({ range, message }: Problem): void {
    const { view, sinceRun } = this;
    if (!range || !sinceRun) return;
    const [from, to] = [range.from, range.to].map((offset) => sinceRun.mapPos(Math.min(offset, sinceRun.length)));
    const line = view.state.doc.lineAt(from);
    const marks = [
      Decoration.line({ class: 'trapped' }).range(line.from),
      ...(to > from ? [Decoration.mark({ class: 'trap-site' }).range(from, to)] : []),
      Decoration.widget({ widget: new TrapMessage(message), block: true, side: 1 }).range(line.to),
    ];
    const scroll = sinceRun.empty ? [EditorView.scrollIntoView(from, { yMargin: 80 })] : [];
    view.dispatch({ effects: [trap.set(Decoration.set(marks, true)), ...scroll] });
  }

  private clearTrap(): void {
    if (this.view.state.field(trap.field).size > 0) this.view.dispatch({ effects: trap.set(Decoration.none) });
  }

  private within(offset: number): number {
    return Math.min(offset, this.view.state.doc.length);
  }

  private hear({ docChanged, selectionSet, changes, state }: ViewUpdate): void {
    if (docChanged) {
      this.sinceRun = this.sinceRun?.composeDesc(changes);
      this.listener.edited(state.doc.toString());
      this.clearTrap();
    } else if (selectionSet) this.listener.moved(this.cursorLine);
  }
}
