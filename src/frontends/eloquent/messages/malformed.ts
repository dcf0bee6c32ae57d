/** Says what is wrong with a form that the grammar refused, in the language's terms rather than the parser's. */
import { tokenMatcher, type TokenType } from 'chevrotain';
import * as token from '../../../../grammar/eloquent/tokens.js';
import type { Diagnostics } from '../../../source/diagnostics.js';
import { reportSwallowed } from '../../lisp/unbalanced.js';
import { isDot, isKeyword, isName, itemsOf, spanOf, type Token } from '../parse/token.js';

interface Fault {
  readonly id: string;
  readonly form: Token;
  readonly message: string;
  readonly fix?: string;
  /** The first part that a form has no room for. */
  readonly extra?: Token;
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
  [token.Image, { usage: '(#image "file.png")', least: 1, most: 1 }],
  [token.Tiles, { usage: '(#tiles "file.png" width height)', least: 3, most: 3 }],
  [token.TileMap, { usage: '(#map "file.csv")', least: 1, most: 1 }],
  [token.Extern, { usage: '(#extern name arity)', least: 2, most: 2 }],
  [
    token.Let,
    { usage: '(let ((name value) ...) body), or (let loop ((name value) ...) body)', least: 2, most: Infinity },
  ],
  [token.While, { usage: '(while test body)', least: 2, most: Infinity }],
  [token.Case, { usage: '(case key ((datum ...) body) ... (else body))', least: 1, most: Infinity }],
  [token.Assert, { usage: '(assert test)', least: 1, most: 1 }],
  [token.DefineRecord, { usage: '(define-record name field ...)', least: 1, most: Infinity }],
  [token.DefineSyntax, { usage: '(define-syntax name (syntax-rules () (pattern template) ...))', least: 2, most: 2 }],
  [token.ErrorInSyntax, { usage: '(syntax-error "text")', least: 1, most: Infinity }],
]);

const SHORT_DEFINE: Shape = { usage: '(define (name parameter ...) body)', least: 2, most: Infinity };

/** `list` is the one that the grammar refused: `form` itself, or a list within it that is no expression. */
export function reportMalformed(form: Token, list: Token, isDatum: boolean, diagnostics: Diagnostics): void {
  const items = itemsOf(list) ?? [list];
  const ofWord = items.map((item) => wordFault(item, isDatum)).find(Boolean);
  // A word that has been reported, such as a curly quote, is the likely reason.
  if (!ofWord && items.some((item) => tokenMatcher(item, token.Invalid))) return;
  const {
    id,
    message,
    fix,
    extra,
    form: culprit,
  }: Fault = ofWord ??
    (isDatum ? datumFault(items) : list === form ? expressionFault(form) : innerFault(form, list)) ?? {
      id: 'malformed-form',
      form: list,
      message: 'this form is malformed',
    };
  if (extra && !form.step && reportSwallowed(form.file, form, extra, diagnostics)) return;
  const notes = extra ? [{ message: 'this is the first part too many', place: spanOf(extra) }] : [];
  if (form.step && !form.step.isPredefined && !culprit.step) {
    notes.push({ message: `in the expansion of '${form.step.macro}'`, place: spanOf(form) });
  }
  diagnostics.error(id, spanOf(culprit), message, { fix, notes });
}

/** What is wrong with a word or a prefix wherever it stands. */
function wordFault(form: Token, isDatum: boolean): Fault | undefined {
  const { tokenType, image, operand } = form;
  if (tokenType === token.Ellipsis || tokenType === token.Underscore) {
    return { id: 'invalid-word', form, message: `${image} has a meaning only in syntax-rules` };
  }
  if (tokenType !== token.Quote) return undefined;
  if (isDatum) return { id: 'invalid-datum', form, message: 'this is quoted already', fix: 'remove this quote' };
  return operand ? wordFault(operand, true) : { id: 'invalid-datum', form, message: 'there is nothing to quote here' };
}

function datumFault(items: readonly Token[]): Fault | undefined {
  const dot = items.find(isDot);
  return dotFault(items) ?? (dot && { id: 'misplaced-dot', form: dot, message: 'a vector cannot have a dot' });
}

function expressionFault(form: Token): Fault | undefined {
  const items = itemsOf(form);
  if (!items) return isKeyword(form) ? keywordFault(form) : dotFault([form]);

  const [head, ...parts] = items;
  if (head.tokenType === token.Decimal) {
    return { id: 'malformed-form', form, message: "(#decimal) has to be a file's first form, and has no parts" };
  }
  const keyword = parts.find(isKeyword);
  const fault = dotFault(items) ?? (keyword && keywordFault(keyword));
  if (fault) return fault;
  const dot = parts.find(isDot);
  if (dot) {
    const message = 'only two scalars or names can be a dotted pair in code';
    return { id: 'misplaced-dot', form: dot, message, fix: 'make a pair with cons, or pass a list with apply' };
  }
  const shape = shapeOf(form);
  return shape && (countFault(form, head, parts, shape) ?? partFault(form, head, parts, shape));
}

function shapeOf(form: Token): Shape | undefined {
  const [head, first] = itemsOf(form)!;
  return head.tokenType === token.Define && first && itemsOf(first)?.length ? SHORT_DEFINE : shapes.get(head.tokenType);
}

function expected(form: Token, head: Token, what: string, { usage }: Shape): Fault {
  if (isKeyword(form)) return keywordFault(form);
  const isLetters = what === 'a name' && /^[A-F]+$/.test(form.image);
  const fix = isLetters ? `${form.image} is a scalar; names are in lower case` : `write ${usage}`;
  return { id: 'malformed-form', form, message: `${head.image} needs ${what} here`, fix };
}

/** The fault of parameters, bindings or a clause. */
function innerFault(form: Token, list: Token): Fault | undefined {
  const [[head, ...parts], items, shape] = [itemsOf(form)!, itemsOf(list)!, shapeOf(form)!];
  const among = (forms: readonly Token[]): boolean => forms.some(({ payload }) => payload === list.payload);
  if (head.tokenType === token.Let) {
    const wrong = among(parts) ? items.find((item) => !itemsOf(item)?.length) : undefined;
    if (!among(parts) && !isName(items[0])) return expected(items[0], head, 'a name', shape);
    return expected(wrong ?? list, head, 'a name and its value in brackets', shape);
  }
  if (head.tokenType === token.Case) {
    if (among(parts)) return expected(list, head, 'a list of data and a body', shape);
    const wrong = items.find((item) => item.operand || item.tokenType === token.Text || itemsOf(item)?.length);
    return expected(wrong ?? list, head, 'a scalar, a symbol without a quote, or %', shape);
  }
  const wrong = items.find((item) => !isName(item) && !isDot(item));
  return wrong ? expected(wrong, head, 'a name', shape) : dotFault(items);
}

function keywordFault(form: Token): Fault {
  return { id: 'keyword-as-variable', form, message: `'${form.image}' is a keyword, and cannot be a variable` };
}

function dotFault(parts: readonly Token[]): Fault | undefined {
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

function countFault(form: Token, head: Token, parts: readonly Token[], shape: Shape): Fault | undefined {
  const { usage, least, most } = shape;
  if (parts.length >= least && parts.length <= most) return undefined;
  const wanted = `${most > least ? 'at least ' : ''}${least} part${least === 1 ? '' : 's'}`;
  const message = `${head.image} takes ${wanted}, but this has ${parts.length || 'none'}`;
  return { id: 'malformed-form', form, message, fix: `write ${usage}`, extra: parts.at(most) };
}

function partFault(form: Token, head: Token, parts: readonly Token[], shape: Shape): Fault | undefined {
  const [first, second] = parts;
  const needs = (part: Token | undefined, what: string): Fault => expected(part ?? form, head, what, shape);
  switch (head.tokenType) {
    case token.Tiles:
      if (first.tokenType !== token.Text) return needs(first, 'a string');
      return needs(
        parts.slice(1).find((part) => !tokenMatcher(part, token.Scalar)),
        'a number',
      );
    case token.Include:
    case token.Image:
    case token.TileMap:
    case token.ErrorInSyntax:
      return needs(first, 'a string');
    case token.Extern:
      return isName(first) ? needs(second, 'a scalar') : needs(first, 'a name');
    case token.DefineSyntax:
      return isName(first) ? needs(second, 'a syntax-rules') : needs(first, 'a name');
    case token.Let: {
      const bindings = isName(first) ? second : first;
      return itemsOf(bindings) ? needs(undefined, 'a body') : needs(bindings, 'a list of bindings');
    }
    case token.Case:
      return needs(
        parts.slice(1).find((part) => !itemsOf(part)?.length),
        'a clause',
      );
    default:
      return needs(
        parts.find((part) => !isName(part)),
        'a name',
      );
  }
}
