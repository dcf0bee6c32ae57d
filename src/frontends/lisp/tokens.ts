/** From a text to its tokens, and from tokens back to their place in it. */
import type { IToken } from 'chevrotain';
import { lastToken } from '../../../grammar/brackets.js';
import { Excess, MAX_TOKENS, scan, type Vocabulary } from '../../../grammar/lisp-lexer.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import type { SourceFile, Span } from '../../source/source-file.js';

export function tokenise(
  vocabulary: Vocabulary,
  { file, start, end }: Span,
  diagnostics: Diagnostics,
): IToken[] | undefined {
  const tokens = scan(file.text.slice(start, end), vocabulary);
  if (start > 0) for (const token of tokens) token.startOffset += start;
  const last = tokens.at(-1);
  if (last?.tokenType !== Excess) return tokens;
  reportTooManyTokens(file.span(last.startOffset, last.startOffset + 1), diagnostics);
  return undefined;
}

export function reportTooManyTokens(place: Span, diagnostics: Diagnostics, note?: string): void {
  diagnostics.error('too-many-tokens', place, `this file is over the limit of ${MAX_TOKENS} tokens`, {
    notes: note === undefined ? [] : [{ message: note }],
  });
}

export function tokenSpan(file: SourceFile, { startOffset, image }: IToken): Span {
  return { file, start: startOffset, end: startOffset + image.length };
}

/** The whole of the form that starts with `form`, or of the forms from there to `last`. */
export function formSpan(file: SourceFile, form: IToken, last = form): Span {
  const { startOffset, image } = lastToken(last);
  return { file, start: form.startOffset, end: startOffset + image.length };
}
