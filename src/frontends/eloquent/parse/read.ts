/** One text, from its characters to bracketed tokens. Includes are left to the caller. */
import { type IToken, tokenMatcher } from 'chevrotain';
import * as token from '../../../../grammar/eloquent/tokens.js';
import { scan } from '../../../../grammar/lisp-lexer.js';
import type { Diagnostics } from '../../../source/diagnostics.js';
import type { Span } from '../../../source/source-file.js';
import { hasOpenBracket, matchBrackets } from '../../lisp/brackets.js';
import { checkEffects } from '../../lisp/effects.js';
import { mendBrackets } from '../../lisp/mend.js';
import { tokenise } from '../../lisp/tokens.js';
import { rejectExtendedTokens } from '../messages/strict.js';
import { checkWords, isFalseName } from '../messages/words.js';
import { effectRules } from './effect-rules.js';
import { foldNotation } from './notation.js';
import { valueOf } from './numbers.js';
import { changed, type Token } from './token.js';

export interface ReadOptions {
  readonly strict?: boolean;
  /** How many lists are around the text, as an included one. */
  readonly depth?: number;
  /** Whether `(#decimal)` holds from the start, as in a later entry of the REPL. */
  readonly isDecimal?: boolean;
  /** For an editor: mend the brackets, and go on after any mistake. The errors then differ from the compiler's. */
  readonly tolerant?: boolean;
}

export interface Reading {
  readonly forms: readonly Token[];
  readonly isDecimal: boolean;
  /** Words that have been reported. */
  readonly doubtful: readonly string[];
  /** False if forms were left out for their brackets. */
  readonly whole: boolean;
}

/** Gives what can be made of the text even if it has errors, as long as that helps to find others. */
export function readForms(span: Span, options: ReadOptions, diagnostics: Diagnostics): Reading | undefined {
  const { file } = span;
  const errorsBefore = diagnostics.errorCount;
  const words = tokenise(token, span, diagnostics);
  if (!words || !(checkWords(file, words, diagnostics) || options.tolerant)) return undefined;
  if (options.strict && !file.bundled) rejectExtendedTokens(file, words, diagnostics);

  const isSound = diagnostics.errorCount === errorsBefore;
  const code = isSound ? words : words.filter(({ tokenType }) => tokenType !== token.ForeignComment);
  const saysDecimal = [token.Open, token.Decimal, token.Close].every((type, at) => code[at]?.tokenType === type);
  const isDecimal = saysDecimal || options.isDecimal === true;
  const rest = code.slice(saysDecimal ? 3 : 0);
  const mended = options.tolerant ? mendBrackets(file, rest) : rest;
  if (mended !== rest) diagnostics.error('unbalanced', span, 'the brackets had to be mended');
  const tokens = mended.map((word: IToken): Token => {
    const value = tokenMatcher(word, token.Scalar) ? valueOf(word, file, isDecimal, diagnostics) : undefined;
    return changed(word, { file, value });
  });
  const { forms, balanced } = matchBrackets(file, tokens, diagnostics, options.depth);
  if (!checkEffects(file, tokens, forms, effectRules, diagnostics)) return undefined;
  const doubtful = isSound ? [] : tokens.filter((word) => isFalseName(file, word)).map(({ image }) => image);
  return { forms: foldNotation(forms as readonly Token[]), isDecimal, doubtful, whole: balanced };
}

/** Whether a REPL should wait for another line before it takes `text` as an entry. */
export function isUnfinished(text: string): boolean {
  const tokens = scan(text, token);
  if (tokens.some(({ tokenType }) => tokenType === token.UnclosedText)) return false;
  return hasOpenBracket(tokens) || tokens.at(-1)?.tokenType === token.Quote;
}
