/**
 * Settles the notations that the grammar and macros need not know: a prefix and its operand become one form, and
 * `(a . (b . %))` becomes `(a b)`.
 */
import { listAt } from '../../../../grammar/brackets.js';
import { Hash, Quote } from '../../../../grammar/eloquent/tokens.js';
import { changed, isDot, itemsOf, type Token } from './token.js';

/** Changes the lists in place. What is misplaced stays for the parser to refuse. */
export function foldNotation(topLevel: readonly Token[]): readonly Token[] {
  const forms = withOperands(topLevel);
  const waiting = [forms];
  for (let items = waiting.pop(); items; items = waiting.pop()) {
    for (let form of items) {
      while (form.operand) form = form.operand;
      const list = listAt(form);
      if (list) waiting.push((list.items = withoutDottedTail(withOperands(itemsOf(form)!), withOperands)));
    }
  }
  return forms;
}

const isPrefix = ({ tokenType, operand }: Token): boolean => (tokenType === Quote || tokenType === Hash) && !operand;

function withOperands(items: readonly Token[]): readonly Token[] {
  if (!items.some(isPrefix)) return items;
  const reversed: Token[] = [];
  for (const item of items.toReversed()) {
    const hasOperand = isPrefix(item) && reversed.length > 0 && !isDot(reversed[reversed.length - 1]);
    reversed.push(hasOperand ? changed(item, { operand: reversed.pop() }) : item);
  }
  return reversed.reverse();
}

/** `prepare` is applied to the items of each tail. */
export function withoutDottedTail(
  items: readonly Token[],
  prepare = (tail: readonly Token[]) => tail,
): readonly Token[] {
  const parts: (readonly Token[])[] = [];
  for (let tail = listTail(items); tail; tail = listTail(items)) {
    parts.push(items.slice(0, -2));
    items = prepare(tail);
  }
  return parts.length === 0 ? items : ([] as Token[]).concat(...parts, items);
}

/** The items of the list that follows the one dot of `items`. */
function listTail(items: readonly Token[]): readonly Token[] | undefined {
  const dot = items.length - 2;
  if (dot < 1 || !isDot(items[dot]) || items.findIndex(isDot) !== dot || isPrefix(items[dot - 1])) return undefined;
  const tail = itemsOf(items[dot + 1]);
  return tail && tail.length > 0 && isDot(tail[0]) ? undefined : tail;
}
