/** The language service's answers as CodeMirror's tooltips, completions and commands. */
import type { Completion, CompletionSource } from '@codemirror/autocomplete';
import { type Extension, Prec } from '@codemirror/state';
import { EditorView, hoverTooltip, keymap } from '@codemirror/view';
import type { Reference } from '../../editor/survey.js';
import { element } from '../dom.js';
import type { Answers } from '../workers/answer.js';

export interface Assistant {
  /** About the file that is shown. */
  ask<Topic extends keyof Answers>(topic: Topic, offset: number): Promise<Answers[Topic] | undefined>;
  goToDefinition(offset: number): void;
  format(): void;
}

export function assistance(assistant: Assistant): Extension {
  const tooltips = hoverTooltip(async (_, offset) => {
    const found = await assistant.ask('hover', offset);
    return found ? { pos: found.from, end: found.to, create: () => ({ dom: referenceCard(found.reference) }) } : null;
  });
  const keys = keymap.of([
    { key: 'F12', run: ({ state }) => (assistant.goToDefinition(state.selection.main.head), true) },
    ...['Shift-Alt-f', 'Mod-Alt-\\'].map((key) => ({ key, run: () => (assistant.format(), true) })),
  ]);
  const clicks = EditorView.domEventHandlers({
    mousedown(event, view) {
      const offset = (event.ctrlKey || event.metaKey) && event.button === 0 ? view.posAtCoords(event) : null;
      if (offset !== null) assistant.goToDefinition(offset);
      return offset !== null;
    },
  });
  return [tooltips, Prec.high(keys), clicks];
}

/** Offers what is in scope. `letter` is the pattern of a character of a name. */
export function scopedCompletion(assistant: Assistant, letter: string): CompletionSource {
  return async (context) => {
    const typed = context.matchBefore(new RegExp(`${letter}+`))?.text ?? '';
    const found =
      context.explicit || /^[a-z#]./.test(typed) ? await assistant.ask('completions', context.pos) : undefined;
    if (!found) return null;
    const options = found.names.map(({ name, reference }): Completion => ({
      label: name,
      detail: reference?.call.startsWith('(') ? reference.call.slice(name.length + 1, -1).trim() : undefined,
      info: reference?.text ? () => referenceCard(reference) : undefined,
    }));
    return { from: found.from, options, validFor: new RegExp(`^${letter}+$`) };
  };
}

/** Of the comment's Markdown, only code spans are set apart. */
function referenceCard({ call, text, value }: Reference): HTMLElement {
  const prose = text.split('`').map((part, at) => (at % 2 === 1 ? element('code', {}, part) : part));
  const heading = element('code', {}, value === undefined ? call : `${call} = ${value}`);
  return element('div', { className: 'reference' }, heading, ...(text ? [element('p', {}, ...prose)] : []));
}
