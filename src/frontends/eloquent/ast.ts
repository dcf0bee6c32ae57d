import type { Span } from '../../source/source-file.js';

/** A name as it stands in the source. The scope analyser says which variable it means. */
export interface Name {
  readonly kind: 'name';
  readonly text: string;
  readonly span: Span;
}

export type Datum =
  | { readonly kind: 'scalar'; readonly value: number }
  | { readonly kind: 'nil' }
  /** At least one item. `tail` is not a list. */
  | { readonly kind: 'list'; readonly items: readonly Datum[]; readonly tail: Datum };

/** A scalar, `%`, quoted data or a string. */
export interface Literal {
  readonly kind: 'literal';
  readonly datum: Datum;
  readonly span: Span;
}

/** `(high . low)`: the core `cons` of two scalars or names, whatever `cons` means here. */
export interface DottedPair {
  readonly kind: 'pair';
  readonly car: Expression;
  readonly cdr: Expression;
  readonly span: Span;
}

export interface If {
  readonly kind: 'if';
  readonly test: Expression;
  readonly onFalse: Expression;
  readonly onTrue: Expression;
  readonly span: Span;
}

export interface Begin {
  readonly kind: 'begin';
  readonly forms: readonly Expression[];
  readonly span: Span;
}

export interface Define {
  readonly kind: 'define';
  readonly name: Name;
  readonly value: Expression;
  readonly span: Span;
}

export interface Assign {
  readonly kind: 'assign';
  readonly name: Name;
  readonly value: Expression;
  readonly span: Span;
}

export interface Lambda {
  readonly kind: 'lambda';
  readonly parameters: readonly Name[];
  readonly rest?: Name;
  readonly forms: readonly Expression[];
  readonly span: Span;
}

export interface Call {
  readonly kind: 'call';
  readonly operator: Expression;
  readonly operands: readonly Expression[];
  readonly span: Span;
}

/** The procedure that `(#extern name arity)` stands for. That form is a `Define` with this as its value. */
export interface Extern {
  readonly kind: 'extern';
  readonly name: string;
  readonly arity: number;
  readonly span: Span;
}

/** `(#include "file")`: that file's forms, in the scope of the include. Empty, and `%`, for a file seen before. */
export interface Include {
  readonly kind: 'include';
  readonly forms: readonly Expression[];
  readonly span: Span;
}

export type Expression = Name | Literal | DottedPair | If | Begin | Define | Assign | Lambda | Call | Extern | Include;

export interface Program {
  readonly kind: 'program';
  readonly forms: readonly Expression[];
  readonly span: Span;
}
