import { standardKeymap } from '@codemirror/commands';
import { search, searchKeymap } from '@codemirror/search';
import { Compartment, EditorState } from '@codemirror/state';
import { drawSelection, EditorView, keymap } from '@codemirror/view';
import { lexicons } from 'embedded:lexicons';
import { colouring } from './language.js';
import { LineView } from './line-view.js';

const assembly = colouring(lexicons.assembly);

/** Generated code, to be read. It has a cursor, so that the keyboard can choose a line. */
export class CodeView extends LineView {
  private readonly language = new Compartment();
  private text = '';

  constructor(
    private readonly parent: HTMLElement,
    moved: (line: number) => void,
  ) {
    super(parent);
    const extensions = [
      this.lineExtensions('Generated code'),
      this.language.of([]),
      EditorState.readOnly.of(true),
      EditorView.contentAttributes.of({ inputmode: 'none' }),
      EditorView.updateListener.of(({ selectionSet }) => selectionSet && moved(this.cursorLine)),
      [drawSelection(), search({ top: true }), keymap.of([...standardKeymap, ...searchKeymap])],
    ];
    this.view.setState(EditorState.create({ extensions }));
  }

  show(text: string, isAssembly: boolean, isStale: boolean): void {
    const { view } = this;
    this.parent.classList.toggle('stale', isStale);
    if (text === this.text) return;
    // What is the same at the start is left alone, so that the view stays where it was.
    let from = 0;
    while (from < text.length && text[from] === this.text[from]) from++;
    this.text = text;
    view.dispatch({
      changes: { from, to: view.state.doc.length, insert: text.slice(from) },
      effects: this.language.reconfigure(isAssembly ? assembly : []),
    });
  }
}
