/** For each Lisp, what its tokens do not tell an editor: the names that only its later stages know. */
import { isInternal } from '../../../src/frontends/eloquent/messages/words.js';
import { predefinedSyntax } from '../../../src/frontends/eloquent/scopes/predefined.js';
import { userBuiltins } from '../../../src/frontends/eloquent/translate/builtins.js';
import { builtins as flispBuiltins } from '../../../src/frontends/flisp/bindings.js';
import { hlisp } from '../../../src/frontends/hlisp/language.js';
import { bundledLibrary } from '../../../src/library/library.js';
import { libraryReference } from '../../../src/library/reference.js';
import { texts } from '../../../src/library/texts.generated.js';
import type { LanguageName } from '../../../src/pipeline/languages.js';
import type { Word } from '../../../src/playground/editor/lexicon.js';

export interface Vocabulary {
  readonly title: string;
  /** The pattern of a character of a name. */
  readonly letter: string;
  readonly keywords: readonly string[];
  readonly builtins: readonly Word[];
  /** By name, patterns for the tokens that a function matches. */
  readonly patterns?: Readonly<Record<string, string>>;
}

const word = (label: string): Word => ({ label });

/** The names that `pattern` captures in a folder of the library. */
function definedIn(folder: string, pattern: RegExp): string[] {
  const files = [...texts].filter(([path]) => path.startsWith(`evaluators/${folder}/`));
  return files.flatMap(([, text]) => [...text.matchAll(pattern)].flatMap(([, names]) => names.split(' ')));
}

const libraryNames = (areMacros: boolean): string[] =>
  [...bundledLibrary.entries].flatMap(([name, { isMacro }]) => (isMacro === areMacros ? name : []));

/** Its detail is the call without the name. */
function libraryWord(label: string): Word {
  const call = libraryReference(label)?.call;
  return { label, detail: call?.startsWith('(') ? `(${call.slice(label.length + 1).trimStart()}` : undefined };
}

export const vocabularies: Readonly<Record<LanguageName, Vocabulary>> = {
  eloquent: {
    title: 'Eloquent',
    letter: String.raw`[^\s().;'"]`,
    keywords: ['self', ...predefinedSyntax.keys(), ...libraryNames(true)],
    builtins: [...[...userBuiltins.keys()].map(word), ...libraryNames(false).map(libraryWord)].filter(
      ({ label }) => !isInternal(label),
    ),
  },
  hlisp: {
    title: 'HLisp',
    letter: String.raw`[^\s()';]`,
    keywords: [...hlisp.keywords, 'defmacro', ...definedIn('hlisp', /^\(defmacro (\S+)/gm)],
    builtins: [
      ...definedIn('hlisp', /primitive-names \(%symbols "([^"]+)/g),
      ...definedIn('hlisp', /^\((?:label|defun) (?!defmacro)(\S+)/gm),
    ].map(word),
  },
  prevsl: {
    title: 'PREVSL',
    letter: String.raw`[^\s()]`,
    keywords: definedIn('prevsl', /^\(define-form! \(%symbol "([^"]+)/gm),
    builtins: definedIn('prevsl', /^\(define-(?!form!)\S+ \(%symbol "([^"]+)/gm).map(word),
  },
  flisp: {
    title: 'fLisp',
    letter: String.raw`[^\s(),:"#]`,
    keywords: [],
    builtins: [...flispBuiltins.keys()].map(word),
    patterns: { Star: String.raw`\*(?![\s)])`, Name: String.raw`(?![-+\d;/'“”„])[^\s(),:"#]+` },
  },
};
