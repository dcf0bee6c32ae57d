/** A lexicon as CodeMirror's highlighting, indentation and completion. */
import type { CompletionSource } from '@codemirror/autocomplete';
import { HighlightStyle, indentUnit, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { Tag } from '@lezer/highlight';
import { advance, INDENT, indentationIn, type OpenList } from './indentation.js';
import { type Lexicon, styles } from './lexicon.js';

const ASSEMBLY_INDENT = 8;
const LABEL = /^\s*[\w.$]+:/;

/** CodeMirror has meanings of its own for names such as `builtin`. */
const tokenTable = Object.fromEntries(styles.map((style) => [`${style}Token`, Tag.define()]));
const colours = HighlightStyle.define(styles.map((style) => ({ tag: tokenTable[`${style}Token`], class: style })));

export function languageSupport(lexicon: Lexicon): Extension {
  const { isLisp } = lexicon;
  const rules = lexicon.rules.map(({ pattern, style }) => ({ pattern: new RegExp(pattern, 'y'), style }));
  const language = StreamLanguage.define<{ list?: OpenList }>({
    startState: () => ({}),
    tokenTable,
    token(stream, state) {
      if (stream.eatSpace()) return null;
      // Not `stream.match`, which hides from a pattern what comes before.
      const rule = rules.find(({ pattern }) => {
        pattern.lastIndex = stream.pos;
        return pattern.test(stream.string) && pattern.lastIndex > stream.pos;
      });
      stream.pos = rule?.pattern.lastIndex ?? stream.pos + 1;
      if (isLisp && rule?.style !== 'comment') {
        state.list = advance(state.list, {
          text: stream.current(),
          column: stream.column(),
          margin: stream.indentation(),
        });
      }
      return rule?.style ? `${rule.style}Token` : null;
    },
    indent: ({ list }, line) => (isLisp ? indentationIn(list) : LABEL.test(line) ? 0 : ASSEMBLY_INDENT),
    languageData: {
      commentTokens: { line: lexicon.comment },
      autocomplete: completion(lexicon),
      ...(isLisp ? {} : { indentOnInput: new RegExp(`${LABEL.source}$`) }),
    },
  });
  return [language, syntaxHighlighting(colours), indentUnit.of(' '.repeat(isLisp ? INDENT : ASSEMBLY_INDENT))];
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
