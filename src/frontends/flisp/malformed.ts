/** Says what is wrong with a form that the grammar refused, in the language's terms rather than the parser's. */
import { type IToken, tokenMatcher, type TokenType } from 'chevrotain';
import { listAt } from '../../../grammar/brackets.js';
import * as token from '../../../grammar/flisp/tokens.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import type { SourceFile } from '../../source/source-file.js';
import { formSpan } from '../lisp/tokens.js';

interface Fault {
  readonly id: string;
  readonly form: IToken;
  readonly message: string;
  readonly fix?: string;
}

const usages: ReadonlyMap<TokenType, string> = new Map([
  [token.Var, '(var name), (var name value) or (var:type name value)'],
  [token.Let, '(let name), (let name value) or (let:type name value)'],
  [token.If, '(if condition form ...)'],
  [token.While, '(while condition form ...)'],
  [token.Fn, '(fn (name parameter:type ...) form ...)'],
  [token.Import, '(import library ...), without quotation marks or .fl'],
  [token.Is, '(is:type value)'],
  [token.Not, '(! value)'],
  [token.Type, '(:type value)'],
  [token.Star, '(*name value), or with a space to multiply, (* a b)'],
]);

export function reportMalformed(file: SourceFile, form: IToken, diagnostics: Diagnostics): void {
  // A word that has been reported is the likely reason.
  if (listAt(form)?.items.some((item) => tokenMatcher(item, token.Invalid))) return;
  const fault = faultOf(form);
  diagnostics.error(fault.id, formSpan(file, fault.form), fault.message, { fix: fault.fix });
}

/** Whether no form starts with it. */
export function isLoose(form: IToken): boolean {
  return tokenMatcher(form, token.Keyword) || form.tokenType === token.Type || form.tokenType === token.Comma;
}

function faultOf(form: IToken): Fault {
  const items = listAt(form)?.items;
  if (!items) return looseFault(form);
  const [head] = items;
  const fault = (message: string, fix: string, at = form): Fault => ({ id: 'malformed-form', form: at, message, fix });
  if (!head) return fault('this form is empty', 'for an empty vector, declare one: (let:vec:int name)');
  if (head.tokenType === token.Else) {
    const fix = 'close the if first: (if condition form ...) (else form ...)';
    return { id: 'stray-else', form, message: 'this else does not come right after an if', fix };
  }
  if (startsWithLiteral(form)) return fault('this vector is malformed', 'put one comma between its items: (1,2,3)');
  const comma = items.find(({ tokenType }) => tokenType === token.Comma);
  if (comma) return looseFault(comma);
  const isTyped = [token.Var, token.Let, token.Is].includes(head.tokenType) && items[1]?.tokenType === token.Type;
  const loose = items.slice(isTyped ? 2 : 1).find((item) => isLoose(item) && item.tokenType !== token.Else);
  if (loose) return looseFault(loose);
  if (head.tokenType === token.Operator) {
    const count = items.slice(1).filter(({ tokenType }) => tokenType !== token.Star).length;
    const fix = head.image === '-' && count === 1 ? 'to negate, write (- 0 x)' : `write (${head.image} a b)`;
    return fault(`'${head.image}' takes 2 operands, and has ${count}`, fix);
  }
  const usage = usages.get(head.tokenType);
  if (usage)
    return fault(
      `this ${tokenMatcher(head, token.Keyword) ? `'${head.image}'` : 'form'} is malformed`,
      `write ${usage}`,
    );
  return fault('a form cannot start with another form', 'give its value a name with let, and use that', head);
}

function startsWithLiteral(form: IToken): boolean {
  let first: IToken | undefined = form;
  while (first && listAt(first)) first = listAt(first)?.items[0];
  return first !== undefined && [token.Int, token.Float, token.Text].includes(first.tokenType);
}

function looseFault(form: IToken): Fault {
  const id = 'misplaced-word';
  if (form.tokenType === token.Comma) {
    return { id, form, message: 'a comma belongs in a vector, and a vector starts with a literal' };
  }
  if (form.tokenType === token.Type) {
    const fix = 'write it as in (let:int x), (fn (f x:int)), (is:int x) or (:int x)';
    return { id, form, message: 'a type cannot stand here', fix };
  }
  if (form.tokenType === token.Star) return { id, form, message: 'this * has nothing to copy' };
  return { id, form, message: `'${form.image}' can only stand first in a form` };
}
