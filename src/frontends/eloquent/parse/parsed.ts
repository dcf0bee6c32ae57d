/** What the visitor gives for one list: a form of the AST whose inner lists have yet to be parsed. */
import type { Span } from '../../../source/source-file.js';
import type * as ast from '../ast.js';
import { spanOf, type Token } from './token.js';

export type Parsed =
  | ast.Name
  | ast.Literal
  | ast.DottedPair<Parsed>
  | ast.If<Parsed>
  | ast.Begin<Parsed>
  | ast.Sequence<Parsed>
  | ast.Define<Parsed>
  | ast.Assign<Parsed>
  | ast.Lambda<Parsed>
  | ast.Call<Parsed>
  | ast.Let<Parsed>
  | ast.While<Parsed>
  | ast.Case<Parsed>
  | ast.Assert<Parsed>
  | ast.Extern
  | ast.DefineRecord<Parsed>
  | ast.RecordProcedure
  // The scope analyser leaves none of the rest in the tree.
  | { readonly kind: 'unparsed'; readonly form: Token }
  | { readonly kind: 'include'; readonly path: Token; readonly span: Span }
  | { readonly kind: 'picture'; readonly form: ast.PictureForm; readonly place: Span; readonly span: Span }
  | { readonly kind: 'define-syntax'; readonly name: ast.Name; readonly rules: Token; readonly span: Span }
  | { readonly kind: 'syntax-error'; readonly message: string; readonly span: Span };

export function unparsed(form: Token): Parsed {
  return { kind: 'unparsed', form };
}

export function nameOf(word: Token): ast.Name {
  const [{ image: text, marks }, span] = [word, spanOf(word)];
  return marks ? { kind: 'name', text, marks, span } : { kind: 'name', text, span };
}
