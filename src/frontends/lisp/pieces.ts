/** Parses a text of any depth with a stack of fixed size, by cutting deep lists out and parsing each on its own. */
import type { CstNode, IToken, TokenType } from 'chevrotain';
import { listAt, Nested, Open } from '../../../grammar/brackets.js';
import { type Encounter, type LispParser, MAX_MALFORMED, type Rule } from '../../../grammar/lisp-parser.js';

/** Chevrotain takes about 2 kB of stack for a level. */
const PIECE_DEPTH = 32;

const BATCH_TOKENS = 256;

export interface Piece extends Encounter {
  readonly tree: CstNode;
}

export interface Batch {
  /** Absent if the parser gave up. Then this batch is the last. */
  readonly tree: CstNode | undefined;
  /** The tree for each `Nested` token. A piece comes after all those inside it, so visit them in this order. */
  readonly pieces: readonly Piece[];
  readonly malformed: readonly Encounter[];
}

/** `rule` takes any number of forms. Visit each batch before asking for the next: a CST takes much memory. */
export function* parseInBatches(parser: LispParser, rule: Rule, forms: readonly IToken[]): Generator<Batch> {
  let malformed = 0;
  let tokens: IToken[] = [];
  for (const [at, form] of forms.entries()) {
    flatten(form, tokens);
    // After a list a form has ended for sure. Another token may be a prefix, such as a quote.
    if (at < forms.length - 1 && (tokens.length < BATCH_TOKENS || !listAt(form))) continue;
    const batch = parseInPieces(parser, rule, tokens);
    malformed += batch.malformed.length;
    yield malformed > MAX_MALFORMED ? { ...batch, tree: undefined } : batch;
    if (!batch.tree || malformed > MAX_MALFORMED) return;
    tokens = [];
  }
}

function parseInPieces(parser: LispParser, rule: Rule, tokens: IToken[]): Batch {
  const whole = parser.parse(tokens, rule);
  const waiting = [...whole.nested];
  const malformed = [...whole.malformed];
  const pieces: Piece[] = [];
  for (const encounter of waiting) {
    const { tree, ...found } = parser.parse(flatten(retyped(encounter.token, Open), []), encounter.rule);
    malformed.push(...found.malformed);
    if (!tree || malformed.length > MAX_MALFORMED) return { tree: undefined, pieces: [], malformed };
    for (const inner of found.nested) waiting.push(inner);
    pieces.push({ ...encounter, tree });
  }
  return { tree: whole.tree, pieces: pieces.reverse(), malformed };
}

function flatten(form: IToken, tokens: IToken[], depth = 0): IToken[] {
  const list = listAt(form);
  if (!list) tokens.push(form);
  else if (depth >= PIECE_DEPTH && list.items.some(listAt)) tokens.push(retyped(form, Nested));
  else {
    tokens.push(form);
    for (const item of list.items) {
      if (item.tokenType === Open) flatten(item, tokens, depth + 1);
      else tokens.push(item);
    }
    tokens.push(list.close);
  }
  return tokens;
}

function retyped(token: IToken, tokenType: TokenType): IToken {
  return { ...token, tokenType, tokenTypeIdx: tokenType.tokenTypeIdx ?? 0 };
}
