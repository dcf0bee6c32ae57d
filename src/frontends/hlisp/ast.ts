import type { Span } from '../../source/source-file.js';
import type { List, Name } from '../symbolic/language.js';

/** `''a` is one node, with two quotes. */
export interface Quotation {
  readonly kind: 'quotation';
  readonly quotes: number;
  readonly datum: Name | List<Datum>;
  readonly span: Span;
}

export type Datum = Name | List<Datum> | Quotation;
