/** Reports the mistakes that a single token shows. */
import type { IToken } from 'chevrotain';
import * as token from '../../../grammar/flisp/tokens.js';
import { MAX_TOKENS } from '../../../grammar/lisp-lexer.js';
import { MAX_MALFORMED } from '../../../grammar/lisp-parser.js';
import { numberOf, parseFloatBits } from '../../runtime/flisp/numbers.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import type { SourceFile, Span } from '../../source/source-file.js';
import { nearestName } from '../../source/suggest.js';
import { reportStray } from '../lisp/stray.js';
import { reportTooManyTokens, tokenSpan } from '../lisp/tokens.js';
import { habits } from './habits.js';
import { depthOf, MAX_VECTOR_DEPTH, parseType, simpleTypes } from './types.js';

/** The tokens in which any character may stand. */
const FREE_TEXT = [token.Text, token.UnclosedText, token.CurlyText, token.ForeignComment];

/** Gives whether the tokens are worth parsing. */
export function checkWords(file: SourceFile, tokens: readonly IToken[], diagnostics: Diagnostics): boolean {
  const giveUpAt = diagnostics.errorCount + MAX_MALFORMED;
  let size = tokens.length;
  for (const word of tokens) {
    const span = tokenSpan(file, word);
    if (word.tokenType === token.Text && (size += word.image.length) > MAX_TOKENS) {
      reportTooManyTokens(span, diagnostics, 'each character of a string counts as one');
      return false;
    }
    if (FREE_TEXT.includes(word.tokenType) || !reportStray(file, word, diagnostics)) checkWord(word, span, diagnostics);
    if (diagnostics.errorCount >= giveUpAt) return false;
  }
  return true;
}

function checkWord({ tokenType, image }: IToken, span: Span, diagnostics: Diagnostics): void {
  switch (tokenType) {
    case token.Int:
      if (Number(image) === (Number(image) | 0)) return;
      return diagnostics.error('int-out-of-range', span, 'an int runs from -2147483648 to 2147483647', {
        fix: 'for a float, add .0',
      });
    case token.Float:
      if (Number.isFinite(numberOf('float', parseFloatBits(image)))) return;
      return diagnostics.warning('infinite-float', span, 'this is beyond the largest float, and rounds to infinity');
    case token.Type:
      return checkType(image, span, diagnostics);
    case token.UnclosedText:
      return diagnostics.error('unclosed-string', span, 'this string is not closed on its line', {
        fix: 'end it with ". There are no escapes: (newline) writes a line break',
      });
    case token.CurlyText:
      return diagnostics.error('curly-quotes', span, 'these quotation marks are curly', { fix: 'write them as "' });
    case token.ForeignComment:
      return diagnostics.error('foreign-comment', span, 'this is not a comment in fLisp', {
        fix: 'start a comment with #',
      });
    case token.UnknownWord:
      return diagnostics.error('unknown-word', span, 'this is neither a number, a name nor an operator', {
        fix: habits.get(image) ?? adviceOn(image),
      });
    default:
  }
}

function adviceOn(word: string): string {
  if (/^[-+]?\.?\d/.test(word))
    return 'write a number in decimal, as 12, -12 or 0.5, with digits on both sides of a point';
  if (/^-\p{L}/u.test(word)) return 'to negate, subtract from zero: (- 0 x)';
  if (/^[-+*/%<=>!]/.test(word)) return 'put a space after an operator';
  return word.startsWith("'")
    ? 'write a string between " and ", and a vector as (1,2,3)'
    : 'start a name with a letter';
}

function checkType(text: string, span: Span, diagnostics: Diagnostics): void {
  const type = parseType(text);
  if (type) {
    if (depthOf(type) > MAX_VECTOR_DEPTH) reportDeepVector(span, diagnostics);
    return;
  }
  const near = nearestName(text.slice(text.lastIndexOf(':') + 1), simpleTypes);
  const all = simpleTypes.map((each) => `:${each}`).join(', ');
  diagnostics.error('unknown-type', span, 'this is not a type', {
    fix: near ? `did you mean ':${near}'?` : `the types are ${all}, and vectors such as :vec:int`,
  });
}

export function reportDeepVector(span: Span, diagnostics: Diagnostics): void {
  diagnostics.error('too-deep', span, `this is over the limit of ${MAX_VECTOR_DEPTH} vectors within each other`);
}
