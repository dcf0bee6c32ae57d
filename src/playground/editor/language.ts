/** A lexicon as CodeMirror's highlighting, indentation and completion. */
import type { CompletionSource } from '@codemirror/autocomplete';
import { HighlightStyle, indentService, indentUnit, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import { EditorState, type Extension } from '@codemirror/state';
import { Tag } from '@lezer/highlight';
import { INDENT, indentationAt, STATEMENT_COLUMN } from '../../editor/format/indenter.js';
import type { Language } from '../work/work.js';
import { type Assistant, scopedCompletion } from './assistance.js';
import { type Lexicon, styles } from './lexicon.js';

const LABEL = /^\s*[\w.$]+:/;

/** CodeMirror has meanings of its own for names such as `builtin`. */
const tokenTable = Object.fromEntries(styles.map((style) => [`${style}Token`, Tag.define()]));
const colours = HighlightStyle.define(styles.map((style) => ({ tag: tokenTable[`${style}Token`], class: style })));

/** Highlighting alone. */
export function colouring(lexicon: Lexicon): Extension {
  const rules = lexicon.rules.map(({ pattern, style }) => ({ pattern: new RegExp(pattern, 'y'), style }));
  const language = StreamLanguage.define({
    tokenTable,
    token(stream) {
      if (stream.eatSpace()) return null;
      // Not `stream.match`, which hides from a pattern what comes before.
      const rule = rules.find(({ pattern }) => {
        pattern.lastIndex = stream.pos;
        return pattern.test(stream.string) && pattern.lastIndex > stream.pos;
      });
      stream.pos = rule?.pattern.lastIndex ?? stream.pos + 1;
      return rule?.style ? `${rule.style}Token` : null;
    },
  });
  return [language, syntaxHighlighting(colours)];
}

export function languageSupport(name: Language, lexicon: Lexicon, assistant: Assistant): Extension {
  const { isLisp } = lexicon;
  const data = {
    commentTokens: { line: lexicon.comment },
    autocomplete: name === 'eloquent' ? scopedCompletion(assistant, lexicon.letter) : completion(lexicon),
    ...(isLisp ? {} : { indentOnInput: new RegExp(`${LABEL.source}$`) }),
  };
  const indentation = indentService.of((context, offset) => {
    if (name !== 'assembly') return indentationAt(context.state.doc.toString(), offset, name);
    return LABEL.test(context.textAfterPos(offset)) ? 0 : STATEMENT_COLUMN;
  });
  return [
    colouring(lexicon),
    EditorState.languageData.of(() => [data]),
    indentation,
    indentUnit.of(' '.repeat(isLisp ? INDENT : STATEMENT_COLUMN)),
  ];
}

/** Offers the predefined names, and the other words of the program. */
function completion({ words, letter, comment }: Lexicon): CompletionSource {
  const name = `${letter}+`;
  const predefined = new Set(words.map(({ label }) => label));
  const prose = new RegExp(String.raw`"(?:[^"\\\n]|\\.)*"?|${comment}.*`, 'g');
  const namesIn = (text: string): string[] => text.replace(prose, ' ').match(new RegExp(name, 'g')) ?? [];
  return (context) => {
    const { state, pos, explicit } = context;
    const typed = context.matchBefore(new RegExp(name)) ?? { from: pos, text: '' };
    const isInProse = !`${state.sliceDoc(state.doc.lineAt(pos).from, pos)}?`.replace(prose, ' ').endsWith('?');
    if (isInProse || (!explicit && !/^[a-z.#_]./.test(typed.text))) return null;
    const others = new Set(namesIn(`${state.sliceDoc(0, typed.from)} ${state.sliceDoc(pos)}`));
    const own = [...others].filter((word) => /[a-z]/.test(word) && !predefined.has(word));
    return {
      from: typed.from,
      options: [...words, ...own.map((label) => ({ label }))],
      validFor: new RegExp(`^${name}$`),
    };
  };
}
