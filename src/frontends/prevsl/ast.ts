import type { Span } from '../../source/source-file.js';
import type { List, Name } from '../symbolic/language.js';

export type Expression = Name | List<Expression>;

/** `(source FILE …)`, at the top level. */
export interface Source {
  readonly kind: 'source';
  readonly files: readonly Name[];
  readonly span: Span;
}

export type TopLevelForm = Expression | Source;
