/** Formats a Lisp from its tokens, a line at a time. */
import type { IToken } from 'chevrotain';
import { Close, Open } from '../../../grammar/brackets.js';
import { scan } from '../../../grammar/lisp-lexer.js';
import { matchBrackets } from '../../frontends/lisp/brackets.js';
import { tokenise, tokenSpan } from '../../frontends/lisp/tokens.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import type { SourceFile } from '../../source/source-file.js';
import { bare, columnAfter, joinRows, onlyComment, type Row, withComment } from './columns.js';
import type { Dialect } from './dialects.js';
import { Indenter, isAny } from './indenter.js';

/** Gives as many lines as the file has, or nothing once it has reported why not. */
export function formatLisp(file: SourceFile, dialect: Dialect, diagnostics: Diagnostics): string[] | undefined {
  const tokens = tokenise(dialect.vocabulary, file.span(0, file.text.length), diagnostics);
  if (!tokens) return undefined;
  const refuse = (token: IToken, why: string): undefined =>
    void diagnostics.error('unformattable', tokenSpan(file, token), why);
  const unclosed = tokens.find(({ tokenType }) => tokenType.name === 'UnclosedText');
  if (unclosed) return refuse(unclosed, 'this string is not closed on its line');
  const long = tokens.find(({ image }) => image.includes('\n'));
  if (long) return refuse(long, 'this is not a comment in this language');
  if (!matchBrackets(file, tokens, diagnostics).balanced) return undefined;

  const lines = joinRows(rowsOf(file.text, tokens, dialect));
  // Without the space after it, a malformed word such as `#\` would swallow a bracket.
  const after = scan(lines.join('\n'), dialect.vocabulary);
  const changed = tokens.find(({ image, tokenType }, at) => {
    return image.trimEnd() !== after[at]?.image.trimEnd() || tokenType !== after[at].tokenType;
  });
  return changed ? refuse(changed, 'this is malformed, and its meaning would change with the spacing') : lines;
}

function rowsOf(text: string, tokens: readonly IToken[], dialect: Dialect): Row[] {
  const indenter = new Indenter(tokens, dialect);
  let [next, lineStart] = [0, 0];
  return text.split('\n').map((written) => {
    const [start, first] = [lineStart, next];
    lineStart += written.length + 1;
    const { indentation } = indenter;
    indenter.startLine(indentation);
    let [code, column] = [' '.repeat(indentation), indentation];
    for (; next < tokens.length && tokens[next].startOffset < lineStart; next++) {
      const gap = next === first ? '' : gapBetween(tokens[next - 1], tokens[next], dialect);
      indenter.take(next, column + gap.length);
      code += gap + tokens[next].image;
      column = columnAfter(gap + tokens[next].image, column);
    }
    if (next > first) {
      const end = endOf(tokens[next - 1]) - start;
      return withComment(code.trimEnd(), written, written.length - written.slice(end).trimStart().length);
    }
    if (written.trim() === '') return bare(written.includes('\f') ? '\f' : '');
    // Three semicolons in the margin make a heading.
    return onlyComment(written, written.startsWith(';;;') ? 0 : indentation);
  });
}

const endOf = ({ startOffset, image }: IToken): number => startOffset + image.length;

function gapBetween(left: IToken, right: IToken, { quotes, prefixes, suffixes }: Dialect): string {
  if (left.tokenType === Open || right.tokenType === Close || right.image === ',') return '';
  if (isAny(left, quotes) || isAny(left, prefixes)) return '';
  if (endOf(left) < right.startOffset) return ' ';
  const isJoined = isAny(right, suffixes) || left.image === ',';
  return !isJoined && (left.tokenType === Close || right.tokenType === Open) ? ' ' : '';
}
