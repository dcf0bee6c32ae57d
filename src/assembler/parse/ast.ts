/** One line of assembly. Offsets count from the start of the line, so lines with the same text share one tree. */
import type { Operator } from '../../machine/arithmetic.js';
import type { Mode } from '../../machine/instructions.js';

export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface ParsedLine {
  readonly labels: readonly Label[];
  /** In the order of their effect: the debug directives that trail an instruction come before it. */
  readonly statements: readonly Statement[];
}

export interface Label extends Range {
  readonly name: string;
  /** Written `>NAME>`, which allows any name. */
  readonly isMark: boolean;
}

/** An instruction or directive. The range covers its name alone. */
export interface Statement extends Range {
  readonly name: string;
  readonly operands: readonly Operand[];
}

export type Operand = Range &
  (
    | { readonly kind: 'value'; readonly mode: Mode; readonly value: Expression }
    /** `raw` is the text between the quotation marks, with its escapes unread. */
    | { readonly kind: 'string'; readonly raw: string }
    | { readonly kind: 'distance'; readonly label: string }
    | { readonly kind: 'attribute'; readonly name: string; readonly value: Expression }
  );

/** A prefix operator becomes an operation too: `-x` is `0 - x`. */
export type Expression = Range &
  (
    | { readonly kind: 'word'; readonly text: string }
    | { readonly kind: 'number'; readonly value: number }
    | { readonly kind: 'operation'; readonly operator: Operator; readonly left: Expression; readonly right: Expression }
  );
