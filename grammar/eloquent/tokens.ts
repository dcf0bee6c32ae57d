import { createToken, Lexer, type TokenType } from 'chevrotain';
import { Close, Open } from '../brackets.js';

export { Close, Open };

/** A word runs up to white space or punctuation, so `iffy` is no keyword and `1f` is not two tokens. */
const WORD_CHARACTER = String.raw`[^\s().;'"]`;

function word(name: string, pattern: RegExp, label: string, categories: TokenType[] = []): TokenType {
  return createToken({ name, label, categories, pattern: new RegExp(`${pattern.source}(?!${WORD_CHARACTER})`) });
}

const WhiteSpace = createToken({ name: 'WhiteSpace', pattern: /\s+/, group: Lexer.SKIPPED });
const Comment = createToken({ name: 'Comment', pattern: /;[^\n]*/, group: Lexer.SKIPPED });

export const Keyword = createToken({ name: 'Keyword', pattern: Lexer.NA });
const keyword = (name: string, text: string): TokenType => word(name, new RegExp(text), text, [Keyword]);

export const If = keyword('If', 'if');
export const Begin = keyword('Begin', 'begin');
export const Define = keyword('Define', 'define');
export const Assign = keyword('Assign', 'assign');
export const Lambda = keyword('Lambda', 'lambda');
export const Include = keyword('Include', '#include');
export const Extern = keyword('Extern', '#extern');

/** Only a bundled file may start a name with `%`. */
export const Name = word('Name', /%?[a-z?][a-z?0-9!-]*/, 'name');
export const Scalar = word('Scalar', /[0-9A-F]+/, 'scalar');
export const Nil = word('Nil', /%/, '%');
export const Dot = createToken({ name: 'Dot', pattern: '.', label: '.' });
export const Quote = createToken({ name: 'Quote', pattern: "'", label: "'" });

/** A string ends at the first quotation mark that an odd number of backslashes does not precede. */
export const Text = createToken({ name: 'Text', pattern: /"[^\n]*?(?<!\\)(?:\\\\)*"/, label: 'string' });

/** The rest are mistakes. Once reported, an `Invalid` token passes for a name, so that parsing can go on. */
export const Invalid = createToken({ name: 'Invalid', pattern: Lexer.NA, categories: [Name] });
export const UnclosedText = createToken({ name: 'UnclosedText', pattern: /"[^\n]*/, categories: [Invalid] });
export const CurlyText = createToken({ name: 'CurlyText', pattern: /[“”„][^\n“”„"]*[“”"]/, categories: [Invalid] });
export const ForeignComment = createToken({
  name: 'ForeignComment',
  pattern: /(?:\/\/|#[ !]|#lang )[^\n]*|#\|[^]*?(?:\|#|(?![^]))|\/\*[^]*?(?:\*\/|(?![^]))/,
});
export const UnknownWord = createToken({
  name: 'UnknownWord',
  pattern: new RegExp(String.raw`#\\\S${WORD_CHARACTER}*|${WORD_CHARACTER}+`),
  categories: [Invalid],
});

export const skipped = [WhiteSpace, Comment];

/** In the order that the lexer tries them. */
export const tokens = [
  ...[Open, Close, Scalar, Keyword, If, Begin, Define, Assign, Lambda, Name, Nil, Dot, Quote, Text, Include, Extern],
  ...[Invalid, UnclosedText, CurlyText, ForeignComment, UnknownWord],
];
