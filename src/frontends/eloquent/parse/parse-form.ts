/** Takes one form through the grammar and the visitor. */
import type { CstNode, IToken, TokenType } from 'chevrotain';
import { listAt, Nested, Open } from '../../../../grammar/brackets.js';
import { Parser } from '../../../../grammar/eloquent/parser.js';
import type { Rule } from '../../../../grammar/lisp-parser.js';
import type { Diagnostics } from '../../../source/diagnostics.js';
import { MAX_NESTING } from '../../lisp/brackets.js';
import { reportMalformed } from '../messages/malformed.js';
import { ExpressionVisitor } from './expression-visitor.js';
import type { Parsed } from './parsed.js';
import { itemsOf, retyped, spanOf, type Token, withItems } from './token.js';

// Made on first use: most commands never read Eloquent.
let parser: Parser | undefined;

export interface ParseSettings {
  readonly strict: boolean;
  /** The type of the head, if that is the name of a predefined form. */
  readonly head?: TokenType;
  /** Hears of each list before it is parsed, and may stop the parse. A macro can make few lists stand for very many. */
  readonly mayParse: (tokens: number) => boolean;
}

/** Gives nothing once an error has been reported. */
export function parseForm(written: Token, settings: ParseSettings, diagnostics: Diagnostics): Parsed | undefined {
  parser ??= new Parser();
  const form = settings.head ? withHead(written, settings.head) : written;
  // The lists that are no expressions, such as parameters and data, are parsed along with their form.
  const lists = [{ list: form, rule: parser.expression as Rule, depth: 0 }];
  const trees = new Map<IToken, CstNode>();
  for (const { list, rule, depth } of lists) {
    const tokens = outline(list);
    if (!settings.mayParse(tokens.length)) return undefined;
    if (depth > MAX_NESTING) {
      return void diagnostics.error(
        'too-deep',
        spanOf(form),
        `this is over the limit of ${MAX_NESTING} levels of nesting`,
      );
    }
    const { tree, nested } = parser.parse(tokens, rule);
    if (!tree)
      return void reportMalformed(form, list, rule === parser.datumList || rule === parser.vectorItems, diagnostics);
    trees.set(list, tree);
    for (const inner of nested) {
      if (inner.rule !== parser.expression)
        lists.push({ list: inner.token as Token, rule: inner.rule, depth: depth + 1 });
    }
  }
  return new ExpressionVisitor(trees, settings.strict, diagnostics).build(form);
}

function withHead(form: Token, type: TokenType): Token {
  const items = itemsOf(form)!;
  return withItems(form, items.with(0, retyped(items[0], type)));
}

/** The tokens of a form, with a `Nested` one for each list inside it. */
function outline(form: Token): IToken[] {
  const list = listAt(form);
  const tokens: IToken[] = list ? [form.tokenType === Open ? form : retyped(form, Open)] : [];
  for (let item of list ? itemsOf(form)! : [form]) {
    for (; item.operand; item = item.operand) tokens.push(item);
    const inner = listAt(item);
    if (!inner) tokens.push(item);
    else if (inner.items.length === 0) tokens.push(item, inner.close);
    else tokens.push(retyped(item, Nested));
  }
  if (list) tokens.push(list.close);
  return tokens;
}
