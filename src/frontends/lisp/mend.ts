/** Balances the brackets of a text that is still being typed, so that an editor can analyse it. */
import { createTokenInstance, type IToken } from 'chevrotain';
import { Close, Open } from '../../../grammar/brackets.js';
import type { SourceFile } from '../../source/source-file.js';
import { indentation } from './unbalanced.js';

/**
 * Takes each bracket in the margin for the start of a top-level form. Within such a form it drops stray brackets, and
 * closes open ones where the indentation has left them, or else at its end. A balanced text is left alone.
 */
export function mendBrackets(file: SourceFile, tokens: readonly IToken[]): readonly IToken[] {
  const { kept, missing } = withoutStrays(tokens);
  if (missing === 0 && kept.length === tokens.length) return tokens;
  const starts = tokens.flatMap((token, at) =>
    at === 0 || (token.tokenType === Open && indentation(file, token) === 0) ? at : [],
  );
  return starts.flatMap((start, at) => {
    const next = tokens.at(starts[at + 1] ?? tokens.length);
    return mendForm(file, tokens.slice(start, starts[at + 1]), next ? next.startOffset - 1 : file.text.length);
  });
}

function withoutStrays(tokens: readonly IToken[]): { kept: IToken[]; missing: number } {
  let depth = 0;
  const kept = tokens.filter(({ tokenType }) => {
    if (tokenType === Close && depth === 0) return false;
    depth += Number(tokenType === Open) - Number(tokenType === Close);
    return true;
  });
  return { kept, missing: depth };
}

function mendForm(file: SourceFile, tokens: readonly IToken[], end: number): IToken[] {
  const { kept, missing } = withoutStrays(tokens);
  const mended: IToken[] = [];
  /** For each open list, the indentation of the line that it opens on. */
  const margins: number[] = [];
  let [margin, owed] = [0, missing];
  const close = (offset: number): void => {
    mended.push(createTokenInstance(Close, '', offset, offset, NaN, NaN, NaN, NaN));
    margins.pop();
    owed--;
  };
  for (const token of kept) {
    const indent = token.tokenType === Close ? undefined : indentation(file, token);
    while (indent !== undefined && owed > 0 && margins.length > 1 && indent <= margins.at(-1)!)
      close(token.startOffset - indent - 1);
    margin = indent ?? margin;
    if (token.tokenType === Open) margins.push(margin);
    if (token.tokenType === Close && margins.pop() === undefined) continue;
    mended.push(token);
  }
  while (margins.length > 0) close(end);
  return mended;
}
