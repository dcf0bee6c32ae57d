/** Reports the mistakes that a single token shows. */
import { type IToken, tokenMatcher } from 'chevrotain';
import * as token from '../../../../grammar/eloquent/tokens.js';
import { MAX_TOKENS } from '../../../../grammar/lisp-lexer.js';
import { MAX_MALFORMED } from '../../../../grammar/lisp-parser.js';
import { type Diagnostics, replacing } from '../../../source/diagnostics.js';
import type { SourceFile, Span } from '../../../source/source-file.js';
import { reportStray } from '../../lisp/stray.js';
import { reportTooManyTokens, tokenSpan } from '../../lisp/tokens.js';
import { stringBytes } from '../parse/strings.js';
import { habits, offeredWord, scalarAdvice } from './habits.js';

const NAME_RULE = 'a name is made of a to z and ?, and after its first character also of digits, -, !, * and >';

const UNSEEN = /[\p{Cc}\p{Cf}\p{Cs}\uFFFD]/u;

export function isInternal(name: string): boolean {
  return name.startsWith('%');
}

/** Whether a token passes for a name with the parser, though `checkWords` has reported it. */
export function isFalseName(file: SourceFile, word: IToken): boolean {
  return (
    tokenMatcher(word, token.Invalid) || (word.tokenType === token.Name && isInternal(word.image) && !file.bundled)
  );
}

/** Gives whether the tokens are worth parsing. */
export function checkWords(file: SourceFile, tokens: readonly IToken[], diagnostics: Diagnostics): boolean {
  const giveUpAt = diagnostics.errorCount + MAX_MALFORMED;
  let defined: ReadonlySet<string> | undefined;
  let size = tokens.length;
  let isClosed = true;
  for (const word of tokens) {
    const { tokenType } = word;
    if (tokenType === token.Open || tokenType === token.Close) continue;
    if (tokenType === token.Name && !isInternal(word.image)) continue;
    if (diagnostics.errorCount >= giveUpAt) return false;
    switch (tokenType) {
      case token.Text:
        size += word.image.length;
        if (size <= MAX_TOKENS) checkEscapes(file, word, diagnostics);
        else {
          reportTooManyTokens(tokenSpan(file, word), diagnostics, 'each character of a string counts as one');
          return false;
        }
        break;
      case token.UnclosedText:
        isClosed = false;
        diagnostics.error('unclosed-string', tokenSpan(file, word), 'this string is not closed on its line', {
          fix: 'end it with ", and write \\n for a line break inside it',
        });
        break;
      case token.CurlyText:
        reportCurlyQuotes(tokenSpan(file, word), diagnostics);
        break;
      case token.ForeignComment:
        diagnostics.error('foreign-comment', tokenSpan(file, word), 'this is not a comment in Eloquent', {
          fix: 'start each line of a comment with ;',
        });
        break;
      default:
        if (!isFalseName(file, word)) break;
        defined ??= new Set(tokens.filter((_, at) => tokens[at - 1]?.tokenType === token.Define).map((t) => t.image));
        reportWord(file, word, defined.has(word.image), diagnostics);
    }
  }
  // An unclosed string has swallowed the brackets on the rest of its line.
  return isClosed && diagnostics.errorCount < giveUpAt;
}

function checkEscapes(file: SourceFile, { image, startOffset }: IToken, diagnostics: Diagnostics): void {
  const reported = new Set<string>();
  stringBytes(image, (escape, offset) => {
    if (reported.has(escape)) return;
    reported.add(escape);
    const place = file.span(startOffset + offset, startOffset + offset + escape.length);
    const message = escape === '\\x' ? '\\x needs two hexadecimal digits' : `unknown escape ${escape}`;
    diagnostics.error('unknown-escape', place, message, { fix: 'the escapes are \\n \\r \\t \\0 \\\\ \\" and \\x41' });
  });
}

function reportCurlyQuotes(place: Span, diagnostics: Diagnostics): void {
  diagnostics.error('curly-quote', place, 'curly quotes mean nothing in Eloquent', {
    fix: `write straight ones: " around a string, and ' before constant data`,
  });
}

function reportWord(file: SourceFile, falseName: IToken, isDefined: boolean, diagnostics: Diagnostics): void {
  const [place, word] = [tokenSpan(file, falseName), falseName.image];
  if (/[‘’“”„´]/.test(word)) return reportCurlyQuotes(place, diagnostics);
  if (reportStray(file, falseName, diagnostics, UNSEEN)) return;
  const fix = (isDefined ? undefined : (habits.get(word)?.fix ?? scalarAdvice(word, file))) ?? spellingAdvice(word);
  diagnostics.error(
    'invalid-word',
    place,
    `'${word}' is neither a name nor a scalar`,
    replacing(place, offeredWord(fix), fix),
  );
}

function spellingAdvice(word: string): string {
  if (/[[\]{}]/.test(word)) return 'only round parentheses make a list';
  if (word.startsWith('`')) return "there is no quasiquote; write ' before constant data, and build the rest with cons";
  if (word.includes(',')) return 'separate items with white space alone';
  if (word.startsWith('#\\')) return 'a character is #\\ and one of ASCII, or #\\space, #\\newline or #\\tab';
  if (/^#[dxb]-?[\dA-F]/i.test(word))
    return 'write #d and decimal digits, #x and hexadecimal ones, or #b and binary ones';
  if (/^#\w/.test(word)) return 'the forms that start with # are #decimal, #include, #extern, #image, #tiles and #map';
  const respelt = word
    .replace(/(?<=[a-z])(?=[A-Z])|_/g, '-')
    .replace(/^[-*]+|\*+$/g, '')
    .toLowerCase();
  return /^[a-z?][a-z?\d!*>-]*$/.test(respelt) ? `write ${respelt}: ${NAME_RULE}` : NAME_RULE;
}
