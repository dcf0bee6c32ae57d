/** What the formatter knows of each Lisp. */
import type { TokenType } from 'chevrotain';
import * as eloquent from '../../../grammar/eloquent/tokens.js';
import * as flisp from '../../../grammar/flisp/tokens.js';
import * as hlisp from '../../../grammar/hlisp/tokens.js';
import type { Vocabulary } from '../../../grammar/lisp-lexer.js';
import * as prevsl from '../../../grammar/prevsl/tokens.js';
import type { LanguageName } from '../../pipeline/languages.js';

/**
 * As in Emacs: how many operands of a form come before its body. The body of a `definition` is indented even when it
 * starts on the first line.
 */
export type Shape = number | 'definition';

export interface Dialect {
  readonly vocabulary: Vocabulary;
  readonly shapes: ReadonlyMap<string, Shape>;
  /** The heads of anonymous procedures. */
  readonly lambdas: readonly string[];
  /** Tokens that are a part of the next form. A list after a quote is data. */
  readonly quotes: readonly TokenType[];
  readonly prefixes?: readonly TokenType[];
  /** Tokens that are a part of the form before them, when they touch it. */
  readonly suffixes?: readonly TokenType[];
  /** A list that starts with one of these is data. */
  readonly literals?: readonly TokenType[];
}

const shapes = (table: Record<string, Shape>): Map<string, Shape> => new Map(Object.entries(table));

export const dialects: Readonly<Record<LanguageName, Dialect>> = {
  eloquent: {
    vocabulary: eloquent,
    shapes: shapes({
      begin: 0,
      lambda: 1,
      let: 1,
      'let*': 1,
      when: 1,
      unless: 1,
      while: 1,
      case: 1,
      match: 1,
      'syntax-rules': 1,
    }),
    lambdas: ['lambda'],
    quotes: [eloquent.Quote, eloquent.Hash],
    literals: [eloquent.Scalar, eloquent.Text, eloquent.Nil],
  },
  hlisp: {
    vocabulary: hlisp,
    shapes: shapes({ label: 'definition', lambda: 1, macro: 1, let: 1 }),
    lambdas: ['lambda', 'macro'],
    quotes: [hlisp.Quote],
  },
  prevsl: {
    vocabulary: prevsl,
    shapes: shapes({ fun: 'definition', block: 0, lam: 1, while: 1 }),
    lambdas: ['lam'],
    quotes: [],
  },
  flisp: {
    vocabulary: flisp,
    shapes: shapes({ fn: 'definition', else: 0, if: 1, while: 1 }),
    lambdas: [],
    quotes: [],
    prefixes: [flisp.Star],
    suffixes: [flisp.Type, flisp.Comma],
    literals: [flisp.Int, flisp.Float, flisp.Text],
  },
};
