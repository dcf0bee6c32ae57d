/** Derives what editors know of each language from its tokens and its tables of names. */
import type { TokenType } from 'chevrotain';
import { statementNames } from '../../src/assembler/statements.js';
import * as assemblyToken from '../../grammar/assembly/tokens.js';
import { type LanguageName, languageNames, languages } from '../../src/build/languages.js';
import { userBuiltins } from '../../src/frontends/eloquent/builtins.js';
import { isInternal } from '../../src/frontends/eloquent/words.js';
import { bundledLibrary } from '../../src/library/library.js';
import { registerNames } from '../../src/machine/targets.js';
import type { LexicalRule, Lexicon, Style, Word } from '../../src/playground/editor/lexicon.js';
import type { Language } from '../../src/playground/work/work.js';

const titles = new Map(Object.entries({ eloquent: 'Eloquent', hlisp: 'HLisp', prevsl: 'PREVSL', flisp: 'fLisp' }));

/** By the name of a token, or of a category that it is in. */
const tokenStyles: readonly (readonly [RegExp, Style])[] = [
  [/^(Invalid|ForeignComment)$/, 'invalid'],
  [/^Comment$/, 'comment'],
  [/^Keyword$/, 'keyword'],
  [/^Text$/, 'string'],
  [/^(Scalar|Literal)$/, 'number'],
  [/^Nil$/, 'constant'],
];

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
const anyOf = (names: Iterable<string>): string => `(?:${[...names].map(escaped).join('|')})`;

/** Nothing for a category. `[^]` is JavaScript's alone, and within a line it is a dot. */
function ruleOf({ name, PATTERN, CATEGORIES = [] }: TokenType): LexicalRule[] {
  const source = typeof PATTERN === 'string' ? escaped(PATTERN) : PATTERN instanceof RegExp && PATTERN.source;
  if (!source || source === 'NOT_APPLICABLE') return [];
  const names = [name, ...CATEGORIES.map((category) => category.name)];
  const style = tokenStyles.find(([pattern]) => names.some((each) => pattern.test(each)))?.[1];
  return [{ pattern: source.replaceAll('[^]', '.'), style }];
}

function eloquentWords(): Word[] {
  const library = [...bundledLibrary.entries].map(([label, { span }]) => {
    const parameters = /^\(define \S+ \(lambda (\([^()]*\)|\S+)/.exec(span.file.text.slice(span.start))?.[1];
    const list = parameters === '%' ? '()' : parameters?.replace(/^[^(].*/, '($& ...)');
    return { label, detail: list };
  });
  return [...[...userBuiltins.keys()].map((label) => ({ label })), ...library].filter(
    ({ label }) => !isInternal(label),
  );
}

/** The predefined names that are not tokens of their own. */
const predefined: Partial<Record<LanguageName, () => Word[]>> = { eloquent: eloquentWords };

async function lispLexicon(language: LanguageName): Promise<Lexicon> {
  const { skipped, tokens }: Record<string, readonly TokenType[]> = await import(`../../grammar/${language}/tokens.js`);
  const words = predefined[language]?.() ?? [];
  const keywords = tokens.filter((token) => ruleOf(token)[0]?.style === 'keyword');
  const builtins = `${anyOf(words.map(({ label }) => label))}(?![^\\s().;'"])`;
  return {
    title: titles.get(language) ?? language,
    ending: languages[language].ending,
    isLisp: true,
    rules: [
      ...skipped.flatMap(ruleOf),
      ...(words.length > 0 ? [{ pattern: builtins, style: 'builtin' } as const] : []),
      ...tokens.flatMap(ruleOf),
    ],
    words: [...keywords.map(({ LABEL, name }) => ({ label: LABEL ?? name })), ...words],
  };
}

/** To the lexer these are all words, and only their place and spelling tell them apart. */
function assemblyLexicon(): Lexicon {
  const names = statementNames();
  const eitherCase = (some: readonly string[]): string => anyOf([...some, ...some.map((name) => name.toUpperCase())]);
  const end = String.raw`(?![\w.$])`;
  const mnemonics = eitherCase(names.filter((name) => !name.startsWith('.')));
  return {
    title: 'Assembly',
    ending: '.h5asm',
    isLisp: false,
    rules: [
      { pattern: String.raw`[\w.$]+:|(?<!\S)>[^\s<>;]+>(?!>)`, style: 'label' },
      { pattern: eitherCase(names.filter((name) => name.startsWith('.'))) + end, style: 'keyword' },
      { pattern: String.raw`#[di](?=\s)`, style: 'keyword' },
      // `add` is a number where it is an operand, but that is rare enough to go uncoloured.
      { pattern: mnemonics + end, style: 'builtin' },
      { pattern: anyOf(registerNames.keys()) + end, style: 'constant' },
      { pattern: String.raw`(?:0[xX]|\$)?[0-9A-Fa-f]+${end}`, style: 'number' },
      { pattern: String.raw`\\\w+` },
      ...assemblyToken.tokens.filter((token) => token !== assemblyToken.Stray).flatMap(ruleOf),
    ],
    words: [...names, ...registerNames.keys()].map((label) => ({ label })),
  };
}

export async function readLexicons(): Promise<Map<Language, Lexicon>> {
  const lexicons = new Map<Language, Lexicon>();
  for (const language of languageNames) lexicons.set(language, await lispLexicon(language));
  return lexicons.set('assembly', assemblyLexicon());
}
