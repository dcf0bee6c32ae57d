/** One file, from its characters to its forms. Imports are left to the caller. */
import { type IToken, tokenMatcher, type TokenType } from 'chevrotain';
import { type List, listAt } from '../../../grammar/brackets.js';
import { Parser } from '../../../grammar/flisp/parser.js';
import * as token from '../../../grammar/flisp/tokens.js';
import { MAX_MALFORMED } from '../../../grammar/lisp-parser.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import type { SourceFile } from '../../source/source-file.js';
import { matchBrackets } from '../lisp/brackets.js';
import { checkEffects, type EffectRules } from '../lisp/effects.js';
import { mendBrackets } from '../lisp/mend.js';
import { parseInBatches } from '../lisp/pieces.js';
import { tokenise } from '../lisp/tokens.js';
import type { Expression, Name } from './ast.js';
import { isLoose, reportMalformed } from './malformed.js';
import { Visitor } from './visitor.js';
import { checkWords } from './words.js';

export interface Reading {
  readonly forms: readonly Expression[];
  /** The libraries that it imports, in the order of the text. */
  readonly libraries: readonly Name[];
  /** Words that have been reported, and names that a malformed form may have been meant to declare. */
  readonly doubtful: readonly string[];
}

const effectRules: EffectRules = {
  effects: ['write', 'newline', 'input'],
  lambda: token.Fn,
  conditionals: [token.If, token.While],
  inert: [token.Fn, token.Else],
  procedureIn(items) {
    const name = items[0]?.tokenType === token.Fn && items[1] ? listAt(items[1])?.items[0] : undefined;
    return name && { name, body: items.slice(2) };
  },
};

// Made on first use: most commands never read fLisp.
let parser: Parser | undefined;

/**
 * Gives what can be made of a text that has errors too, unless whole forms are lost. An editor is `tolerant`
 * even of that, and has the brackets mended.
 */
export function readFile(file: SourceFile, diagnostics: Diagnostics, tolerant = false): Reading | undefined {
  parser ??= new Parser();
  const words = tokenise(token, file.span(0, file.text.length), diagnostics);
  if (!words || !checkWords(file, words, diagnostics)) return undefined;
  // Such a string has swallowed the brackets after it.
  if (!tolerant && words.some(({ tokenType }) => tokenType === token.UnclosedText)) return undefined;
  const code = words.filter(({ tokenType }) => tokenType !== token.ForeignComment);
  const tokens = tolerant ? mendBrackets(file, code) : code;
  const { forms, balanced } = matchBrackets(file, tokens, diagnostics);
  if (!checkEffects(file, tokens, forms, effectRules, diagnostics)) return undefined;
  for (const list of tokens.toReversed().map(listAt)) if (list) list.items = pairElses(list.items);

  // At the top level a loose word would end the parse.
  const malformed = forms.filter(isLoose).slice(0, MAX_MALFORMED);
  const visitor = new Visitor(file);
  const batches: Expression[][] = [];
  let isWhole = balanced;
  for (const batch of parseInBatches(parser, parser.program, pairElses(forms.filter((form) => !isLoose(form))))) {
    for (const encounter of batch.malformed) malformed.push(encounter.token);
    for (const piece of batch.pieces) visitor.addPiece(piece);
    if (batch.tree) batches.push(visitor.program(batch.tree.children));
    else isWhole = false;
  }
  for (const form of malformed) reportMalformed(file, form, diagnostics);
  if (!tolerant && (!isWhole || malformed.some((form) => startsWith(form, token.Import)))) return undefined;

  const doubtful = new Set([...malformed, ...tokens.filter((word) => tokenMatcher(word, token.Invalid))]);
  for (const form of doubtful) for (const item of listAt(form)?.items ?? []) doubtful.add(item);
  return {
    forms: batches.flat(),
    libraries: visitor.libraries.sort((a, b) => a.span.start - b.span.start),
    doubtful: [...doubtful].map(({ image }) => image),
  };
}

function startsWith(form: IToken | undefined, keyword: TokenType): boolean {
  return form !== undefined && listAt(form)?.items[0]?.tokenType === keyword;
}

/**
 * Makes one form of each `if` and the `else` after it, so that they are parsed, or skipped, together. The brackets
 * between them become plain items, and the parser still meets the tokens just as they were written.
 */
function pairElses(forms: readonly IToken[]): IToken[] {
  return forms.filter((form, at) => {
    const before = forms[at - 1];
    if (!startsWith(form, token.Else) || !startsWith(before, token.If)) return true;
    const [first, second] = [listAt(before)!, listAt(form)!];
    const items = [...first.items, first.close, { ...form, payload: undefined }, ...second.items];
    before.payload = { ...second, items } satisfies List;
    return false;
  });
}
