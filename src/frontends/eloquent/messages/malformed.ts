/** Says what is wrong with a form that the grammar refused, in the language's terms rather than the parser's. */
import { type IToken, tokenMatcher, type TokenType } from 'chevrotain';
import { listAt } from '../../../../grammar/brackets.js';
import * as token from '../../../../grammar/eloquent/tokens.js';
import type { Diagnostics } from '../../../source/diagnostics.js';
import type { SourceFile } from '../../../source/source-file.js';
import { formSpan } from '../../lisp/tokens.js';
import { reportSwallowed } from '../../lisp/unbalanced.js';
import { isDot } from '../parse/dots.js';

interface Fault {
  readonly id: string;
  readonly form: IToken;
  readonly message: string;
  readonly fix?: string;
  /** The first part that a form has no room for. */
  readonly extra?: IToken;
}

interface Shape {
  readonly usage: string;
  readonly least: number;
  readonly most: number;
}

const shapes: ReadonlyMap<TokenType, Shape> = new Map([
  [token.If, { usage: '(if test onfalse ontrue): the false arm comes first, and either may be %', least: 3, most: 3 }],
  [token.Begin, { usage: '(begin form ...)', least: 1, most: Infinity }],
  [token.Define, { usage: '(define name value)', least: 2, most: 2 }],
  [token.Assign, { usage: '(assign name value)', least: 2, most: 2 }],
  [token.Lambda, { usage: '(lambda (parameter ...) body), with % for no parameters', least: 2, most: Infinity }],
  [token.Include, { usage: '(#include "file")', least: 1, most: 1 }],
  [token.Extern, { usage: '(#extern name arity)', least: 2, most: 2 }],
]);

export function reportMalformed(file: SourceFile, form: IToken, isDatum: boolean, diagnostics: Diagnostics): void {
  const items = listAt(form)?.items ?? [form];
  // A word that has been reported, such as a curly quote, is the likely reason.
  if (items.some((item) => tokenMatcher(item, token.Invalid))) return;
  const fault: Fault = (isDatum ? datumFault(items) : expressionFault(form)) ?? {
    id: 'malformed-form',
    form,
    message: 'this form is malformed',
  };
  const { id, message, fix, extra } = fault;
  if (extra && reportSwallowed(file, form, extra, diagnostics)) return;
  const notes = extra && [{ message: 'this is the first part too many', place: formSpan(file, extra) }];
  diagnostics.error(id, formSpan(file, fault.form), message, { fix, notes });
}

export function isKeyword(form: IToken): boolean {
  return tokenMatcher(form, token.Keyword);
}

const isName = (form: IToken): boolean => tokenMatcher(form, token.Name);
const isQuote = (form: IToken): boolean => form.tokenType === token.Quote;

/** One token for each part of a list: a quotation is known by its quote. */
function partsOf(items: readonly IToken[]): IToken[] {
  return items.filter((item, at) => at === 0 || !isQuote(items[at - 1]) || isDot(item));
}

function datumFault(items: readonly IToken[]): Fault | undefined {
  const form = items.find((item) => isName(item) || isKeyword(item) || isQuote(item));
  if (!form) return dotFault(items);
  if (isQuote(form)) return { id: 'invalid-datum', form, message: 'this is quoted already', fix: 'remove this quote' };
  const fix = 'quoted data is made of scalars, %, strings and lists; build anything else with cons';
  return { id: 'invalid-datum', form, message: `'${form.image}' cannot be quoted: Eloquent has no symbols`, fix };
}

function expressionFault(form: IToken): Fault | undefined {
  const list = listAt(form);
  if (isQuote(form)) return { id: 'invalid-datum', form, message: 'there is nothing to quote here' };
  if (!list) return isKeyword(form) ? keywordFault(form) : dotFault([form]);

  const all = partsOf(list.items);
  const [head, ...parts] = all;
  const keyword = parts.find(isKeyword);
  const fault = dotFault(all) ?? (keyword && keywordFault(keyword));
  if (fault) return fault;
  const dot = parts.find(isDot);
  if (dot) {
    const message = 'only two scalars or names can be a dotted pair in code';
    return { id: 'misplaced-dot', form: dot, message, fix: 'make a pair with cons, or pass a list with apply' };
  }
  const shape = shapes.get(head.tokenType);
  return shape && (headerFault(head, parts) ?? countFault(form, head, parts, shape) ?? partFault(head, parts, shape));
}

function keywordFault(form: IToken): Fault {
  return { id: 'keyword-as-variable', form, message: `'${form.image}' is a keyword, and cannot be a variable` };
}

function dotFault(parts: readonly IToken[]): Fault | undefined {
  const [dot, second] = parts.filter(isDot);
  if (!dot) return undefined;
  const [id, at] = ['misplaced-dot', parts.indexOf(dot)];
  const [before, after] = [parts[at - 1], parts[at + 1]];
  if (before?.tokenType === token.Scalar && after?.tokenType === token.Scalar) {
    const isFraction = after.startOffset === before.startOffset + before.image.length + 1;
    if (isFraction) return { id, form: dot, message: 'scalars have no fractions' };
  }
  if (second) return { id, form: second, message: 'a list can have only one dot' };
  if (at > 0 && at === parts.length - 2) return undefined;
  return { id, form: dot, message: 'a dot must stand in a list, between its last item and the one before' };
}

/** Scheme's `(define (f x) …)`. */
function headerFault(head: IToken, [header]: readonly IToken[]): Fault | undefined {
  const [name, ...parameters] = (head.tokenType === token.Define && header && listAt(header)?.items) || [];
  if (!name || !isName(name)) return undefined;
  const words = parameters.map((parameter) => (listAt(parameter) ? '...' : parameter.image)).join(' ');
  const list = words === '' ? '%' : words.startsWith('. ') ? words.slice(2) : `(${words})`;
  const fix = `write (define ${name.image} (lambda ${list} ...))`;
  return { id: 'malformed-form', form: header, message: 'define takes a name, not a list', fix };
}

function countFault(form: IToken, head: IToken, parts: readonly IToken[], shape: Shape): Fault | undefined {
  const { usage, least, most } = shape;
  if (parts.length >= least && parts.length <= most) return undefined;
  const wanted = `${most > least ? 'at least ' : ''}${least} part${least === 1 ? '' : 's'}`;
  const message = `${head.image} takes ${wanted}, but this has ${parts.length || 'none'}`;
  return { id: 'malformed-form', form, message, fix: `write ${usage}`, extra: parts.at(most) };
}

function partFault(head: IToken, [first, second]: readonly IToken[], { usage }: Shape): Fault | undefined {
  const expected = (form: IToken, what: string): Fault => {
    const isLetters = what === 'a name' && /^[A-F]+$/.test(form.image);
    const fix = isLetters ? `${form.image} is a scalar; names are in lower case` : `write ${usage}`;
    return { id: 'malformed-form', form, message: `${head.image} needs ${what} here`, fix };
  };
  switch (head.tokenType) {
    case token.Include:
      return expected(first, 'a string');
    case token.Extern:
      return isName(first) ? expected(second, 'a scalar') : expected(first, 'a name');
    case token.Define:
    case token.Assign:
      return isName(first) ? undefined : expected(first, 'a name');
    case token.Lambda: {
      const parameters = listAt(first)?.items ?? (first.tokenType === token.Nil ? [] : [first]);
      const wrong = parameters.find((parameter) => !isName(parameter) && !isDot(parameter));
      if (!wrong) return dotFault(parameters);
      return isKeyword(wrong) ? keywordFault(wrong) : expected(wrong, 'a name');
    }
    default:
      return undefined;
  }
}
