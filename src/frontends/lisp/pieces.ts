/** Parses a text of any depth with a stack of fixed size, by cutting deep lists out and parsing each on its own. */
import type { CstNode, IToken, TokenType } from 'chevrotain';
import { listAt, Nested, Open } from '../../../grammar/brackets.js';
import { type Encounter, type LispParser, MAX_MALFORMED, type Rule } from '../../../grammar/lisp-parser.js';

/** Chevrotain takes about 2 kB of stack for a level. */
const PIECE_DEPTH = 32;

export interface Piece extends Encounter {
  readonly tree: CstNode;
}

export interface Pieces {
  /** Absent if the parser gave up. */
  readonly tree: CstNode | undefined;
  /** The tree for each `Nested` token. A piece comes after all those inside it, so visit them in this order. */
  readonly pieces: readonly Piece[];
  readonly malformed: readonly Encounter[];
}

export function parseInPieces(parser: LispParser, rule: Rule, forms: readonly IToken[]): Pieces {
  const whole = parser.parse(flatten(forms), rule);
  const waiting = [...whole.nested];
  const malformed = [...whole.malformed];
  const pieces: Piece[] = [];
  for (const encounter of waiting) {
    const { tree, ...found } = parser.parse(flatten([retyped(encounter.token, Open)]), encounter.rule);
    malformed.push(...found.malformed);
    if (!tree || malformed.length > MAX_MALFORMED) return { tree: undefined, pieces: [], malformed };
    for (const inner of found.nested) waiting.push(inner);
    pieces.push({ ...encounter, tree });
  }
  return { tree: whole.tree, pieces: pieces.reverse(), malformed };
}

function flatten(forms: readonly IToken[], tokens: IToken[] = [], depth = 0): IToken[] {
  for (const form of forms) {
    const list = listAt(form);
    if (!list) tokens.push(form);
    else if (depth >= PIECE_DEPTH && list.items.some(listAt)) tokens.push(retyped(form, Nested));
    else {
      tokens.push(form);
      flatten(list.items, tokens, depth + 1).push(list.close);
    }
  }
  return tokens;
}

function retyped(token: IToken, tokenType: TokenType): IToken {
  return { ...token, tokenType, tokenTypeIdx: tokenType.tokenTypeIdx ?? 0 };
}
