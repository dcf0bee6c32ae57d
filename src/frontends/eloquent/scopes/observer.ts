/** What an editor wants to know of an analysis, beyond the variables of its names. */
import { listAt } from '../../../../grammar/brackets.js';
import { Nil } from '../../../../grammar/eloquent/tokens.js';
import type { Span } from '../../../source/source-file.js';
import type { Name } from '../ast.js';
import { itemsOf, retyped, type Token, withItems } from '../parse/token.js';
import type { Binding, Scope } from './binding.js';

/** With an observer, the analyser also does what it can with a malformed form, since that may be half typed. */
export interface ScopeObserver {
  /** `span` is that of the form which makes the scope. */
  scope(scope: Scope, span: Span): void;
  use(name: Name, scope: Scope): void;
  /** `rules` is the `syntax-rules`, and `span` that of the whole definition. */
  macro(binding: Binding, rules: Token, span: Span): void;
}

/** No form lacks more than an `(if)` does. */
const MOST_FILLERS = 3;

/** A malformed list with one more `%` at its end, unless it has had enough of those. */
export function filledOut(form: Token): Token | undefined {
  const [list, items = []] = [listAt(form), itemsOf(form)];
  if (!list || items.length === 0 || items.at(-MOST_FILLERS)?.image === '') return undefined;
  const filler = { ...form, image: '', startOffset: list.close.startOffset, payload: undefined };
  return withItems(form, [...items, retyped(filler, Nil)]);
}
