/** One text, from its characters to its forms. Includes are left to the caller. */
import type { IToken } from 'chevrotain';
import { listAt } from '../../../../grammar/brackets.js';
import { Parser } from '../../../../grammar/eloquent/parser.js';
import * as token from '../../../../grammar/eloquent/tokens.js';
import { scan } from '../../../../grammar/lisp-lexer.js';
import { MAX_MALFORMED } from '../../../../grammar/lisp-parser.js';
import type { Diagnostics } from '../../../source/diagnostics.js';
import type { SourceFile, Span } from '../../../source/source-file.js';
import { hasOpenBracket, matchBrackets } from '../../lisp/brackets.js';
import { checkEffects, type EffectRules } from '../../lisp/effects.js';
import { parseInBatches } from '../../lisp/pieces.js';
import { tokenise } from '../../lisp/tokens.js';
import type { Expression } from '../ast.js';
import { foldDottedTails, isDot } from './dots.js';
import { ExpressionVisitor, type Inclusion } from './expression-visitor.js';
import { isKeyword, reportMalformed } from '../messages/malformed.js';
import { rejectExtendedTokens, reportExtension } from '../messages/strict.js';
import { checkWords, isFalseName } from '../messages/words.js';

export interface Reading {
  readonly forms: readonly Expression[];
  /** In the order of the text. */
  readonly inclusions: readonly Inclusion[];
  /** Words that have been reported, and names that a malformed form may have been meant to define. */
  readonly doubtful: readonly string[];
  /** False if forms were left out for their brackets, or a file for a malformed `#include`. */
  readonly whole: boolean;
}

const effectRules: EffectRules = {
  effects: [
    ...['set', 'poke', 'read-byte', 'read-line', 'read-word', 'read-decimal', 'read-hex', 'next-frame'],
    ...['newline', 'write', 'display', 'write-byte', 'write-string', 'write-line', 'write-decimal', 'write-hex'],
    ...['clear-screen', 'plot', 'fill-rect', 'fill-circle'],
    ...['draw-rect', 'draw-line', 'draw-circle', 'draw-sprite', 'draw-text'],
  ],
  halt: 'halt',
  lambda: token.Lambda,
  conditionals: [token.If],
  inert: [token.Lambda],
  quote: token.Quote,
  procedureIn([head, name, value]) {
    const lambda = head?.tokenType === token.Define && value ? listAt(value)?.items : undefined;
    return lambda?.[0]?.tokenType === token.Lambda ? { name, body: lambda.slice(2) } : undefined;
  },
};

// Made on first use: most commands never read Eloquent.
let parser: Parser | undefined;

/** Gives what can be made of the text even if it has errors, as long as that helps to find others. */
export function readForms(span: Span, strict: boolean, depth: number, diagnostics: Diagnostics): Reading | undefined {
  const { file } = span;
  const errorsBefore = diagnostics.errorCount;
  const words = tokenise(token, span, diagnostics);
  if (!words || !checkWords(file, words, diagnostics)) return undefined;
  const isStrict = strict && !file.bundled;
  if (isStrict) rejectExtendedTokens(file, words, diagnostics);

  const isSound = diagnostics.errorCount === errorsBefore;
  const tokens = isSound ? words : words.filter(({ tokenType }) => tokenType !== token.ForeignComment);
  const { forms, balanced } = matchBrackets(file, tokens, diagnostics, depth);
  if (!checkEffects(file, tokens, forms, effectRules, diagnostics)) return undefined;
  foldDottedTails(forms);

  const reject = (place: Span, what: string, fix: string): void => reportExtension(place, what, diagnostics, fix);
  const visitor = new ExpressionVisitor(file, isStrict ? reject : undefined);
  const malformed: IToken[] = [];
  const built = build(withoutLooseWords(file, forms, diagnostics), visitor, (form, isDatum) => {
    malformed.push(form);
    reportMalformed(file, form, isDatum, diagnostics);
  });
  if (!built) return undefined;

  const falseNames = diagnostics.errorCount > 0 ? tokens.filter((word) => isFalseName(file, word)) : [];
  return {
    forms: built,
    inclusions: visitor.inclusions.sort((a, b) => a.place.start - b.place.start),
    doubtful: [...falseNames, ...tokensWithin(malformed)].map(({ image }) => image),
    whole: balanced && !malformed.some((form) => listAt(form)?.items[0]?.tokenType === token.Include),
  };
}

function build(
  forms: readonly IToken[],
  visitor: ExpressionVisitor,
  onMalformed: (form: IToken, isDatum: boolean) => void,
): Expression[] | undefined {
  parser ??= new Parser();
  const batches: Expression[][] = [];
  for (const { tree, pieces, malformed } of parseInBatches(parser, parser.program, forms)) {
    for (const form of malformed) onMalformed(form.token, form.rule === parser.datum);
    if (!tree) return undefined;
    for (const piece of pieces) (piece.rule === parser.datum ? visitor.data : visitor).addPiece(piece);
    batches.push(visitor.program(tree.children));
  }
  return batches.flat();
}

/** Whether a REPL should wait for another line before it takes `text` as an entry. */
export function isUnfinished(text: string): boolean {
  const tokens = scan(text, token);
  if (tokens.some(({ tokenType }) => tokenType === token.UnclosedText)) return false;
  return hasOpenBracket(tokens) || tokens.at(-1)?.tokenType === token.Quote;
}

/** No form starts with a keyword or a dot, so at the top level one would end the parse. */
function withoutLooseWords(file: SourceFile, forms: readonly IToken[], diagnostics: Diagnostics): IToken[] {
  const isLoose = (form: IToken): boolean => isKeyword(form) || isDot(form);
  for (const form of forms.filter(isLoose).slice(0, MAX_MALFORMED)) reportMalformed(file, form, false, diagnostics);
  return forms.filter((form) => !isLoose(form));
}

function tokensWithin(forms: readonly IToken[]): Set<IToken> {
  const found = new Set(forms);
  for (const form of found) for (const item of listAt(form)?.items ?? []) found.add(item);
  return found;
}
