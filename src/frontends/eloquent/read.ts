/** One text, from its characters to its forms. Includes are left to the caller. */
import type { IToken, Lexer } from 'chevrotain';
import { listAt } from '../../../grammar/brackets.js';
import { Parser } from '../../../grammar/eloquent/parser.js';
import * as token from '../../../grammar/eloquent/tokens.js';
import { createLexer } from '../../../grammar/lisp-lexer.js';
import { MAX_MALFORMED } from '../../../grammar/lisp-parser.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import type { Span } from '../../source/source-file.js';
import { hasOpenBracket, matchBrackets } from '../lisp/brackets.js';
import { parseInPieces } from '../lisp/pieces.js';
import { tokenise } from '../lisp/tokens.js';
import type { Expression } from './ast.js';
import { foldDottedTails, isDot } from './dots.js';
import { ExpressionVisitor, type Inclusion } from './expression-visitor.js';
import { isKeyword, reportMalformed } from './malformed.js';
import { rejectExtendedTokens, reportExtension } from './strict.js';
import { checkWords, isFalseName } from './words.js';

export interface Reading {
  readonly forms: readonly Expression[];
  /** In the order of the text. */
  readonly inclusions: readonly Inclusion[];
  /** Words that have been reported, and names that a malformed form may have been meant to define. */
  readonly doubtful: readonly string[];
  /** False if forms were left out for their brackets. */
  readonly whole: boolean;
}

// Made on first use: most commands never read Eloquent.
let lexer: Lexer | undefined;
let parser: Parser | undefined;

function theLexer(): Lexer {
  return (lexer ??= createLexer(token.skipped, token.tokens));
}

/** Gives what can be made of the text even if it has errors, as long as that helps to find others. */
export function readForms(span: Span, strict: boolean, depth: number, diagnostics: Diagnostics): Reading | undefined {
  const { file } = span;
  const words = tokenise(theLexer(), span, diagnostics);
  if (!words || !checkWords(file, words, diagnostics)) return undefined;
  const isStrict = strict && !file.bundled;
  if (isStrict) rejectExtendedTokens(file, words, diagnostics);

  const tokens = words.filter(({ tokenType }) => tokenType !== token.ForeignComment);
  const { forms, balanced } = matchBrackets(file, tokens, diagnostics, depth);
  foldDottedTails(forms);

  parser ??= new Parser();
  const { tree, pieces, malformed } = parseInPieces(
    parser,
    parser.program,
    withoutLooseWords(span, forms, diagnostics),
  );
  for (const form of malformed) reportMalformed(file, form.token, form.rule === parser.datum, diagnostics);
  if (!tree) return undefined;

  const reject = (place: Span, what: string, fix: string): void => reportExtension(place, what, diagnostics, fix);
  const visitor = new ExpressionVisitor(file, isStrict ? reject : undefined);
  for (const piece of pieces) (piece.rule === parser.datum ? visitor.data : visitor).addPiece(piece);
  const falseNames = tokens.filter((word) => isFalseName(file, word));
  return {
    forms: visitor.program(tree.children),
    inclusions: visitor.inclusions.sort((a, b) => a.place.start - b.place.start),
    doubtful: [...falseNames, ...tokensWithin(malformed.map((form) => form.token))].map(({ image }) => image),
    whole: balanced && !malformed.some((form) => listAt(form.token)?.items[0]?.tokenType === token.Include),
  };
}

/** Whether a REPL should wait for another line before it takes `text` as an entry. */
export function isUnfinished(text: string): boolean {
  const { tokens } = theLexer().tokenize(text);
  if (tokens.some(({ tokenType }) => tokenType === token.UnclosedText)) return false;
  return hasOpenBracket(tokens) || tokens.at(-1)?.tokenType === token.Quote;
}

/** No form starts with a keyword or a dot, so at the top level one would end the parse. */
function withoutLooseWords({ file }: Span, forms: readonly IToken[], diagnostics: Diagnostics): IToken[] {
  const isLoose = (form: IToken): boolean => isKeyword(form) || isDot(form);
  for (const form of forms.filter(isLoose).slice(0, MAX_MALFORMED)) reportMalformed(file, form, false, diagnostics);
  return forms.filter((form) => !isLoose(form));
}

function tokensWithin(forms: readonly IToken[]): Set<IToken> {
  const found = new Set(forms);
  for (const form of found) for (const item of listAt(form)?.items ?? []) found.add(item);
  return found;
}
