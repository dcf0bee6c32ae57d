/** What `--strict` says about the extensions. Those that a token shows are found here. */
import type { IToken } from 'chevrotain';
import * as token from '../../../../grammar/eloquent/tokens.js';
import type { Diagnostics } from '../../../source/diagnostics.js';
import type { SourceFile, Span } from '../../../source/source-file.js';
import { formSpan, tokenSpan } from '../../lisp/tokens.js';

export function reportExtension(place: Span, what: string, diagnostics: Diagnostics, fix?: string): void {
  diagnostics.error('extension', place, `${what} is an extension, which --strict does not allow`, { fix });
}

const readingFiles = [token.Include, token.Image, token.Tiles, token.TileMap];

const literals = new Map([
  [token.Negative, 'a negative number'],
  [token.Based, 'a number with a base'],
  [token.Character, 'a character'],
  [token.Hash, 'a vector'],
]);

/** Comments, and each name, are reported once: they would crowd out everything else. */
export function rejectExtendedTokens(file: SourceFile, tokens: readonly IToken[], diagnostics: Diagnostics): void {
  const comment = firstComment(file, tokens);
  if (comment) reportExtension(comment, 'a comment', diagnostics);

  const names = new Set<string>();
  tokens.forEach((word, at) => {
    const report = (what: string, fix?: string, last = word): void =>
      reportExtension(formSpan(file, word, last), what, diagnostics, fix);
    const { tokenType, image } = word;
    if (tokenType === token.Open && tokens[at + 1]?.tokenType === token.Close) report('()', 'write %', tokens[at + 1]);
    else if (tokenType === token.Quote && tokens[at + 1]?.tokenType === token.Name) report('a symbol');
    else if (literals.has(tokenType)) report(literals.get(tokenType)!);
    else if (tokenType === token.Quote) report('quoted data', 'build it with cons');
    else if (tokenType === token.Text && !readingFiles.includes(tokens[at - 1]?.tokenType)) report('a string');
    else if ([...readingFiles, token.Extern, token.Decimal].includes(tokenType)) report(image);
    else if (tokenType === token.Name && /[\d!*>-]/.test(image) && !names.has(image)) {
      names.add(image);
      report(
        `${/[*>]/.test(image) ? '* or >' : 'a digit, - or !'} in a name such as '${image}'`,
        'use only a to z and ?',
      );
    }
  });
}

/** The lexer drops comments, so the first is at the first semicolon outside the tokens. */
function firstComment(file: SourceFile, tokens: readonly IToken[]): Span | undefined {
  let start = file.text.indexOf(';');
  for (const word of tokens) {
    if (start < word.startOffset) break;
    const { end } = tokenSpan(file, word);
    if (start < end) start = file.text.indexOf(';', end);
  }
  return start < 0 ? undefined : file.span(start, start + 1);
}
