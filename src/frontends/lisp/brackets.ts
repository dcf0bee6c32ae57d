/** Matches brackets before parsing, since Chevrotain reports an unclosed one at no position, and knows no depth. */
import type { IToken } from 'chevrotain';
import { Close, type List, Open } from '../../../grammar/brackets.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import type { SourceFile } from '../../source/source-file.js';
import { tokenSpan } from './tokens.js';
import { dropUnbalanced, isUnmatched } from './unbalanced.js';

export const MAX_NESTING = 1200;

export interface Matched {
  /** The first token of each top-level form whose brackets are in order. */
  readonly forms: readonly IToken[];
  /** Whether that is all of them. */
  readonly balanced: boolean;
}

/** Gives each opening bracket its `List`. `depth` is how many lists are around the whole text, as an included one. */
export function matchBrackets(
  file: SourceFile,
  tokens: readonly IToken[],
  diagnostics: Diagnostics,
  depth = 0,
): Matched {
  const forms: IToken[] = [];
  const openAt: number[] = [];
  for (const token of tokens) {
    const at = token.tokenType === Close ? openAt.pop() : undefined;
    if (at !== undefined) {
      forms[at].payload = {
        items: forms.splice(at + 1),
        close: token,
        depth: depth + openAt.length + 1,
      } satisfies List;
      continue;
    }
    if (token.tokenType === Open && depth + openAt.push(forms.length) > MAX_NESTING) {
      diagnostics.error(
        'too-deep',
        tokenSpan(file, token),
        `this is over the limit of ${MAX_NESTING} levels of nesting`,
        {
          fix: 'give some of the inner parts names of their own',
        },
      );
      return { forms: [], balanced: false };
    }
    forms.push(token);
  }
  if (!forms.some(isUnmatched)) return { forms, balanced: true };
  return { forms: dropUnbalanced(file, tokens, forms, diagnostics), balanced: false };
}

/** Whether more text could close all the brackets. After a stray one it cannot, so a REPL should not wait for more. */
export function hasOpenBracket(tokens: readonly IToken[]): boolean {
  let depth = 0;
  for (const { tokenType } of tokens) {
    if (tokenType === Open) depth++;
    else if (tokenType === Close && --depth < 0) return false;
  }
  return depth > 0;
}
