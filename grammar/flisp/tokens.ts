import { createToken, Lexer, type TokenType } from 'chevrotain';
import { Close, Open } from '../brackets.js';

export { Close, Open };

/** A word runs up to white space or punctuation, so `iffy` is no keyword and `1x` is not two tokens. */
const WORD_CHARACTER = String.raw`[^\s(),:"#]`;
/** Neither a digit nor a sign of arithmetic, nor what belongs to the quotations and comments of other languages. */
const NAME_START = String.raw`[\p{L}_$?@&^~]`;

function word(name: string, pattern: RegExp, label: string, categories: TokenType[] = []): TokenType {
  return createToken({ name, label, categories, pattern: new RegExp(`(?:${pattern.source})(?!${WORD_CHARACTER})`) });
}

/** Chevrotain drops a pattern's `u` flag, so one that needs it is matched here. */
function unicode(name: string, source: string, label: string): TokenType {
  const pattern = new RegExp(source, 'uy');
  const match = (text: string, offset: number): RegExpExecArray | null => {
    pattern.lastIndex = offset;
    return pattern.exec(text);
  };
  return createToken({ name, label, pattern: match, line_breaks: false });
}

const WhiteSpace = createToken({ name: 'WhiteSpace', pattern: /\s+/, group: Lexer.SKIPPED });
const Comment = createToken({ name: 'Comment', pattern: /#[^\n]*/, group: Lexer.SKIPPED });

/** What can only stand first in a form. */
export const Keyword = createToken({ name: 'Keyword', pattern: Lexer.NA });
const keyword = (name: string, text: string): TokenType => word(name, new RegExp(text), text, [Keyword]);

export const Var = keyword('Var', 'var');
export const Let = keyword('Let', 'let');
export const If = keyword('If', 'if');
export const Else = keyword('Else', 'else');
export const While = keyword('While', 'while');
export const Fn = keyword('Fn', 'fn');
export const Import = keyword('Import', 'import');
export const Is = keyword('Is', 'is');
export const Not = keyword('Not', '!');
export const Operator = word('Operator', /[-+*/%=]|[<>]=?|and|or/, 'operator', [Keyword]);

/** A `*` that touches a name. Except at the start of a form, where that multiplies, it may also touch `(` or `"`. */
export const Star = unicode('Star', String.raw`\*(?:(?=${NAME_START})|(?=[("])(?<!\(\s*\*))`, '*');
export const Name = unicode('Name', `${NAME_START}${WORD_CHARACTER}*`, 'name');
export const Type = createToken({ name: 'Type', pattern: /:[^\s(),"#]*/, label: ':type' });
export const Int = word('Int', /-?\d+/, 'int');
export const Float = word('Float', /-?\d+\.\d+/, 'float');
export const Text = createToken({ name: 'Text', pattern: /"[^"\n]*"/, label: 'string' });
export const Comma = createToken({ name: 'Comma', pattern: ',', label: ',' });

/** The rest are mistakes. Once reported, an `Invalid` token passes for a name, so that parsing can go on. */
export const Invalid = createToken({ name: 'Invalid', pattern: Lexer.NA, categories: [Name] });
export const UnclosedText = createToken({ name: 'UnclosedText', pattern: /"[^\n]*/, categories: [Invalid] });
export const CurlyText = createToken({ name: 'CurlyText', pattern: /[“”„][^\n“”„"]*[“”"]/, categories: [Invalid] });
export const ForeignComment = createToken({ name: 'ForeignComment', pattern: /(?:;|\/\/)[^\n]*/ });
export const UnknownWord = createToken({
  name: 'UnknownWord',
  pattern: new RegExp(`${WORD_CHARACTER}+`),
  categories: [Invalid],
});

export const skipped = [WhiteSpace, Comment];

/** In the order that the lexer tries them. */
export const tokens = [
  ...[Open, Close, Comma, Int, Float, Text, Type, Star, Keyword, Operator, Not],
  ...[Var, Let, If, Else, While, Fn, Import, Is, Name],
  ...[Invalid, UnclosedText, CurlyText, ForeignComment, UnknownWord],
];
