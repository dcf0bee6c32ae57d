/** Matches a macro's use against a pattern. */
import { tokenMatcher } from 'chevrotain';
import { Open } from '../../../../grammar/brackets.js';
import { Scalar, Text } from '../../../../grammar/eloquent/tokens.js';
import { stringBytes } from '../parse/strings.js';
import { isDot, isName, itemsOf, type Token, withItems } from '../parse/token.js';
import type { ListPattern, Pattern } from './rules.js';

/** What a variable matched: a form, or for each ellipsis after it one more level of arrays. */
export type Match = Token | readonly Match[];
export type Matches = Map<string, Match>;

export interface MatchContext {
  /** Whether a name at the use means what a literal means where the macro was defined. */
  meanTheSame(used: Token, literal: Token): boolean;
  spend(tokens: number): void;
}

export function matchUse(pattern: ListPattern, use: Token, context: MatchContext): Matches | undefined {
  const matches: Matches = new Map();
  return matchItems(pattern, use, itemsOf(use)!, 1, matches, context) ? matches : undefined;
}

function match(pattern: Pattern, form: Token, matches: Matches, context: MatchContext): boolean {
  context.spend(1);
  switch (pattern.kind) {
    case 'anything':
      return true;
    case 'variable':
      matches.set(pattern.name, form);
      return true;
    case 'word':
      return isSameWord(pattern.word, form, context);
    case 'prefixed':
      return (
        form.tokenType === pattern.prefix.tokenType &&
        !!form.operand &&
        match(pattern.operand, form.operand, matches, context)
      );
    case 'list': {
      const items = itemsOf(form);
      if (items) return matchItems(pattern, form, items, 0, matches, context);
      // `(a ... . tail)` takes any other form as its tail.
      return pattern.tail !== undefined && matchItems(pattern, form, [], 0, matches, context);
    }
  }
}

function isSameWord(word: Token, form: Token, context: MatchContext): boolean {
  if (isName(word)) return isName(form) && context.meanTheSame(form, word);
  if (tokenMatcher(word, Scalar)) return form.value === word.value;
  if (word.tokenType !== form.tokenType) return false;
  return word.tokenType !== Text || String(stringBytes(word.image)) === String(stringBytes(form.image));
}

/** Matches the items of `list` from the index `first` on. */
function matchItems(
  { before, repeated, after, tail }: ListPattern,
  list: Token,
  items: readonly Token[],
  first: number,
  matches: Matches,
  context: MatchContext,
): boolean {
  const isDotted = items.length >= 3 && isDot(items[items.length - 2]);
  const end = items.length - (isDotted ? 2 : 0);
  const spare = end - first - before.length - after.length;
  if (spare < 0 || (!tail && (isDotted || (spare > 0 && !repeated)))) return false;

  let at = first;
  const next = (pattern: Pattern, into = matches): boolean =>
    !isDot(items[at]) && match(pattern, items[at++], into, context);
  if (!before.every((pattern) => next(pattern))) return false;
  if (repeated) {
    const columns = repeated.variables.map((): Match[] => []);
    const row: Matches = new Map();
    for (let count = 0; count < spare; count++) {
      if (!next(repeated.pattern, row)) return false;
      repeated.variables.forEach((name, index) => columns[index].push(row.get(name)!));
    }
    repeated.variables.forEach((name, index) => matches.set(name, columns[index]));
  }
  if (!after.every((pattern) => next(pattern))) return false;
  if (!tail) return true;
  context.spend((items.length - at) >> 3);
  const rest =
    list.tokenType !== Open ? list : isDotted && at === end ? items[end + 1] : withItems(list, items.slice(at));
  return match(tail, rest, matches, context);
}
