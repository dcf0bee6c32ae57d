/** Finds where a bracket was forgotten or added, going by how the text is indented. */
import type { IToken } from 'chevrotain';
import { Close, lastToken, listAt, Open } from '../../../grammar/brackets.js';
import { MAX_MALFORMED } from '../../../grammar/lisp-parser.js';
import { type Diagnostics, replacing } from '../../source/diagnostics.js';
import { TAB_STOP } from '../../source/excerpt.js';
import type { SourceFile } from '../../source/source-file.js';
import { tokenSpan } from './tokens.js';

export function isUnmatched(form: IToken): boolean {
  return form.tokenType === Close || (form.tokenType === Open && !listAt(form));
}

/** Reports each paragraph of `forms` that has an unmatched bracket, and gives the forms of the others. */
export function dropUnbalanced(
  file: SourceFile,
  tokens: readonly IToken[],
  forms: readonly IToken[],
  diagnostics: Diagnostics,
): IToken[] {
  let next = 0;
  return paragraphs(file, forms).flatMap((paragraph) => {
    const first = next;
    next = tokens.indexOf(lastToken(paragraph[paragraph.length - 1]), first) + 1;
    const unmatched = paragraph.filter(isUnmatched);
    if (unmatched.length === 0) return paragraph;
    if (diagnostics.errorCount >= MAX_MALFORMED) return [];

    const unclosed = unmatched.filter(({ tokenType }) => tokenType === Open);
    if (unclosed.length < unmatched.length) reportStray(file, paragraph, unmatched[0], diagnostics);
    if (unclosed.length > 0) reportUnclosed(file, tokens.slice(first, next), unclosed, diagnostics);
    return [];
  });
}

/**
 * A bracket that is missing from `form` may be made up for by a stray one further down, and show only in that the next
 * top-level form has become an `extra` item. Reports that, and gives whether it is so.
 */
export function reportSwallowed(file: SourceFile, form: IToken, extra: IToken, diagnostics: Diagnostics): boolean {
  if (![form, extra].every((each) => each.tokenType === Open && indentation(file, each) === 0)) return false;
  const tokens: IToken[] = [];
  const waiting = [form];
  for (let token = waiting.pop(); token && token !== extra; token = waiting.pop()) {
    tokens.push(token);
    const list = listAt(token);
    if (list) for (const part of [list.close, ...list.items.toReversed()]) waiting.push(part);
  }
  reportUnclosed(file, tokens, [form], diagnostics);
  return true;
}

/** What the writer took for top-level forms: each starts with a bracket that is indented no more than the last. */
function paragraphs(file: SourceFile, forms: readonly IToken[]): IToken[][] {
  const all: IToken[][] = [];
  let margin = 0;
  for (const form of forms) {
    const indent = indentation(file, form);
    if (all.length === 0 || (form.tokenType === Open && indent !== undefined && indent <= margin)) {
      all.push([]);
      margin = indent ?? 0;
    }
    all[all.length - 1].push(form);
  }
  return all;
}

function reportStray(file: SourceFile, paragraph: readonly IToken[], stray: IToken, diagnostics: Diagnostics): void {
  const [first, second] = paragraph;
  const close = listAt(first)?.close;
  const endedEarly = close && second !== stray;
  const message = `the form that starts on line ${file.position(first.startOffset).line} has ended here already`;
  diagnostics.error('stray-parenthesis', tokenSpan(file, stray), 'this parenthesis closes nothing', {
    notes: endedEarly ? [{ message, place: tokenSpan(file, close) }] : [],
    ...(endedEarly ? {} : replacing(tokenSpan(file, stray), '', 'remove it')),
  });
}

function reportUnclosed(
  file: SourceFile,
  tokens: readonly IToken[],
  unclosed: readonly IToken[],
  diagnostics: Diagnostics,
): void {
  const outdent = firstOutdent(file, tokens);
  const culprit = outdent?.open ?? unclosed[unclosed.length - 1];
  const missing = unclosed.length === 1 ? 'a ) is' : `${unclosed.length} ) are`;
  const note = outdent
    ? { message: 'going by the indentation, it should be closed before this', place: tokenSpan(file, outdent.line) }
    : { message: `${missing} probably missing after this`, place: tokenSpan(file, tokens[tokens.length - 1]) };
  diagnostics.error('unclosed-parenthesis', tokenSpan(file, culprit), 'this parenthesis is unclosed', {
    notes: [note],
  });
}

/** The first line that is inside a list by its brackets, but outside it by its indentation. */
function firstOutdent(file: SourceFile, tokens: readonly IToken[]): { open: IToken; line: IToken } | undefined {
  const lists: { open: IToken; margin: number; column: number }[] = [];
  let margin = 0;
  let lineStart = tokens[0].startOffset;
  for (const token of tokens) {
    const indent = indentation(file, token);
    if (indent !== undefined) {
      const list = lists.at(-1);
      const isOutside = list && (indent <= list.margin || indent === list.column);
      if (isOutside && token.tokenType !== Close) return { open: list.open, line: token };
      [margin, lineStart] = [indent, token.startOffset - indent];
    }
    if (token.tokenType === Open) lists.push({ open: token, margin, column: token.startOffset - lineStart });
    else if (token.tokenType === Close) lists.pop();
  }
  return undefined;
}

/** The width of the white space before a token, if it is the first of its line. */
export function indentation({ text }: SourceFile, { startOffset }: IToken): number | undefined {
  let start = startOffset;
  for (; start > 0 && text[start - 1] !== '\n'; start--) if (!/\s/.test(text[start - 1])) return undefined;
  let width = 0;
  for (let at = start; at < startOffset; at++) {
    if (text[at] !== '\f') width += text[at] === '\t' ? TAB_STOP - (width % TAB_STOP) : 1;
  }
  return width;
}
