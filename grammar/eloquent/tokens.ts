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
export const Image = keyword('Image', '#image');
export const Tiles = keyword('Tiles', '#tiles');
export const TileMap = keyword('TileMap', '#map');
export const Decimal = keyword('Decimal', '#decimal');

/**
 * The heads of the predefined forms. In a text they are names, which a program may eclipse. The scope analyser gives
 * one this type where it has its predefined meaning.
 */
const predefined = (name: string, label: string): TokenType => createToken({ name, label, pattern: Lexer.NA });

export const Let = predefined('Let', 'let');
export const While = predefined('While', 'while');
export const Case = predefined('Case', 'case');
export const Assert = predefined('Assert', 'assert');
export const DefineRecord = predefined('DefineRecord', 'define-record');
export const DefineSyntax = predefined('DefineSyntax', 'define-syntax');
export const ErrorInSyntax = predefined('ErrorInSyntax', 'syntax-error');
export const predefinedHeads = [Let, While, Case, Assert, DefineRecord, DefineSyntax, ErrorInSyntax];

/** Only a bundled file may start a name with `%`. */
export const Name = word('Name', /%?[a-z?][a-z?0-9!*>-]*/, 'name');
export const Scalar = word('Scalar', /[0-9A-F]+/, 'number');
export const Negative = word('Negative', /-[0-9A-F]+/, 'negative number', [Scalar]);
export const Based = word('Based', /#(?:d-?\d+|x-?[\dA-Fa-f]+|b-?[01]+)/, 'number with a base', [Scalar]);
export const Character = word('Character', /#\\(?:space|newline|tab|[!-~])/, 'character', [Scalar]);
export const Nil = word('Nil', /%/, '%');
export const Dot = createToken({ name: 'Dot', pattern: '.', label: '.' });
export const Quote = createToken({ name: 'Quote', pattern: "'", label: "'" });
export const Hash = createToken({ name: 'Hash', pattern: /#(?=\()/, label: '#' });

/** These two mean something only in `syntax-rules`. */
export const Ellipsis = createToken({ name: 'Ellipsis', pattern: '...', label: '...' });
export const Underscore = word('Underscore', /_/, '_');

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
  ...[Open, Close, Scalar, Keyword, If, Begin, Define, Assign, Lambda, Name, Nil, Ellipsis, Dot, Quote, Text],
  ...[
    Include,
    Extern,
    Image,
    Tiles,
    TileMap,
    Decimal,
    Negative,
    Based,
    Character,
    Hash,
    Underscore,
    ...predefinedHeads,
  ],
  ...[Invalid, UnclosedText, CurlyText, ForeignComment, UnknownWord],
];
