/** Turns dotted notation into list notation, so that the grammar need not know that `(a . (b . %))` is `(a b)`. */
import type { IToken } from 'chevrotain';
import { listAt } from '../../../../grammar/brackets.js';
import { Dot, Nil, Quote } from '../../../../grammar/eloquent/tokens.js';

/** Changes the lists in place. A dot that is misplaced, or whose tail is no list, stays for the parser. */
export function foldDottedTails(forms: readonly IToken[]): void {
  const waiting = [forms];
  for (let items = waiting.pop(); items; items = waiting.pop()) {
    for (const form of items) {
      const list = listAt(form);
      if (!list) continue;
      if (list.items.at(-2)?.tokenType === Dot) list.items = folded(list.items);
      waiting.push(list.items);
    }
  }
}

function folded(items: readonly IToken[]): readonly IToken[] {
  const parts: (readonly IToken[])[] = [];
  for (let tail = listTail(items); tail; tail = listTail(items)) {
    parts.push(items.slice(0, -2));
    items = tail;
  }
  return parts.length === 0 ? items : [...parts, items].flat();
}

/** The items of the list that follows the one dot of `items`. */
function listTail(items: readonly IToken[]): readonly IToken[] | undefined {
  const dot = items.length - 2;
  if (dot < 1 || items.findIndex(isDot) !== dot || items[dot - 1].tokenType === Quote) return undefined;
  const tail = items[dot + 1].tokenType === Nil ? [] : listAt(items[dot + 1])?.items;
  return tail && tail.length > 0 && isDot(tail[0]) ? undefined : tail;
}

export function isDot({ tokenType }: IToken): boolean {
  return tokenType === Dot;
}
