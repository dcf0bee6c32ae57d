/** Derives what editors know of each language from its tokens and its tables of names. */
import { Lexer, type TokenType } from 'chevrotain';
import * as assemblyToken from '../../../grammar/assembly/tokens.js';
import { statementNames } from '../../../src/assembler/encode/statements.js';
import { registerNames } from '../../../src/machine/targets.js';
import { type LanguageName, languageNames, languages } from '../../../src/pipeline/languages.js';
import type { LexicalRule, Lexicon, Style } from '../../../src/playground/editor/lexicon.js';
import type { Language } from '../../../src/playground/work/work.js';
import { vocabularies, type Vocabulary } from './vocabularies.js';

/** By the name of a token, or of a category that it is in. */
const tokenStyles: readonly (readonly [RegExp, Style])[] = [
  [/^(Invalid|ForeignComment|Dotted)$/, 'invalid'],
  [/^Comment$/, 'comment'],
  [/^Keyword$/, 'keyword'],
  [/^Text$/, 'string'],
  [/^(Scalar|Literal|Int|Float)$/, 'number'],
  [/^(Nil|Type)$/, 'constant'],
];

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
const anyOf = (names: Iterable<string>): string => `(?:${[...names].map(escaped).join('|')})`;

/** Nothing for a category. `[^]` is JavaScript's alone, and within a line it is a dot. */
function ruleOf({ name, PATTERN, CATEGORIES = [] }: TokenType, patterns: Vocabulary['patterns'] = {}): LexicalRule[] {
  if (PATTERN === Lexer.NA) return [];
  const source =
    PATTERN instanceof RegExp ? PATTERN.source : typeof PATTERN === 'string' ? escaped(PATTERN) : patterns[name];
  if (source === undefined)
    throw new Error(`a function matches the token ${name}: give it a pattern in vocabularies.ts`);
  const names = [name, ...CATEGORIES.map((category) => category.name)];
  const style = tokenStyles.find(([pattern]) => names.some((each) => pattern.test(each)))?.[1];
  return [{ pattern: source.replaceAll('[^]', '.'), style }];
}

async function lispLexicon(language: LanguageName): Promise<Lexicon> {
  const { skipped, tokens }: Record<string, readonly TokenType[]> = await import(
    `../../../grammar/${language}/tokens.js`
  );
  const { title, letter, keywords, builtins, patterns } = vocabularies[language];
  const rulesOf = (types: readonly TokenType[]): LexicalRule[] => types.flatMap((type) => ruleOf(type, patterns));
  const named = (names: readonly string[], style: Style): LexicalRule[] =>
    names.length > 0 ? [{ pattern: `${anyOf(names)}(?!${letter})`, style }] : [];
  const rules = [
    ...rulesOf(skipped),
    ...named(keywords, 'keyword'),
    ...named(
      builtins.map(({ label }) => label),
      'builtin',
    ),
    ...rulesOf(tokens),
  ];
  const reserved = tokens.flatMap((type) => {
    const [rule] = ruleOf(type, patterns);
    return rule?.style === 'keyword' && type.LABEL && new RegExp(rule.pattern).test(type.LABEL) ? type.LABEL : [];
  });
  return {
    title,
    ending: languages[language].ending,
    isLisp: true,
    comment: rules.find(({ style }) => style === 'comment')!.pattern[0],
    letter,
    rules,
    words: [...[...reserved, ...keywords].map((label) => ({ label })), ...builtins],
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
    comment: ';',
    letter: String.raw`[\w.$]`,
    rules: [
      { pattern: String.raw`[\w.$]+:|(?<!\S)>[^\s<>;]+>(?!>)`, style: 'label' },
      { pattern: eitherCase(names.filter((name) => name.startsWith('.'))) + end, style: 'keyword' },
      { pattern: String.raw`#[di](?=\s)`, style: 'keyword' },
      // `add` is a number where it is an operand, but that is rare enough to go uncoloured.
      { pattern: mnemonics + end, style: 'builtin' },
      { pattern: anyOf(registerNames.keys()) + end, style: 'constant' },
      { pattern: String.raw`(?:0[xX]|\$)?[0-9A-Fa-f]+${end}`, style: 'number' },
      { pattern: String.raw`\\\w+` },
      ...assemblyToken.tokens.filter((token) => token !== assemblyToken.Stray).flatMap((token) => ruleOf(token)),
    ],
    words: [...names, ...registerNames.keys()].map((label) => ({ label })),
  };
}

export async function readLexicons(): Promise<Map<Language, Lexicon>> {
  const lexicons = new Map<Language, Lexicon>();
  for (const language of languageNames) lexicons.set(language, await lispLexicon(language));
  return lexicons.set('assembly', assemblyLexicon());
}
