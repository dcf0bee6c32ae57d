/** Bracketed tokens: the form in which code waits to be parsed, and which macros rewrite. */
import { type IToken, tokenMatcher, type TokenType } from 'chevrotain';
import { lastToken, listAt } from '../../../../grammar/brackets.js';
import { Dot, Keyword, Name, Nil } from '../../../../grammar/eloquent/tokens.js';
import type { Expansion, SourceFile, Span } from '../../../source/source-file.js';

/** A whole form: a word, a list by its opening bracket, or a prefix with its operand. */
export interface Token extends IToken {
  readonly file: SourceFile;
  /** Of a number or a character. */
  readonly value?: number;
  /** What a quote or the `#` of a vector stands before. */
  readonly operand?: Token;
  /** On the string of an `#include`: the forms of that file. */
  readonly included?: readonly Token[];
  /** One mark for each expansion that copied it from a template, as in `#3#7`. They are a part of a name. */
  readonly marks?: string;
  /** The last of those expansions. */
  readonly step?: ExpansionStep;
}

export interface ExpansionStep extends Expansion {
  /** Whether the macro is predefined. Messages then leave its template out. */
  readonly isPredefined: boolean;
  /** How many expansions led to this one. */
  readonly depth: number;
}

/** The items of a list. Like `()`, `%` has none. */
export function itemsOf(form: Token): readonly Token[] | undefined {
  return form.tokenType === Nil ? [] : (listAt(form)?.items as readonly Token[] | undefined);
}

/** A copy with some fields changed. There are very many tokens, and these all have one shape, which a spread's lack. */
export function changed(form: IToken & Partial<Token>, changes: Partial<Omit<Token, 'image' | 'startOffset'>>): Token {
  return {
    image: form.image,
    startOffset: form.startOffset,
    tokenType: changes.tokenType ?? form.tokenType,
    tokenTypeIdx: changes.tokenTypeIdx ?? form.tokenTypeIdx,
    payload: changes.payload ?? form.payload,
    file: changes.file ?? form.file!,
    value: changes.value ?? form.value,
    operand: changes.operand ?? form.operand,
    included: changes.included ?? form.included,
    marks: changes.marks ?? form.marks,
    step: changes.step ?? form.step,
  };
}

export function withItems(list: Token, items: readonly Token[]): Token {
  const { close, depth } = listAt(list)!;
  return changed(list, { payload: { items, close, depth } });
}

export function retyped(form: Token, tokenType: TokenType): Token {
  return changed(form, { tokenType, tokenTypeIdx: tokenType.tokenTypeIdx });
}

export const isName = (form: Token): boolean => tokenMatcher(form, Name);
export const isKeyword = (form: Token): boolean => tokenMatcher(form, Keyword);
export const isDot = ({ tokenType }: IToken): boolean => tokenType === Dot;

export function spanOf(form: Token): Span {
  const { file, startOffset: start, step } = form;
  if (step?.isPredefined) return step.use;
  let last = form;
  // A template's prefix may stand before an operand from elsewhere.
  while (last.operand?.file === file && last.operand.step === step) last = last.operand;
  const { startOffset, image } = lastToken(last);
  const end = startOffset + image.length;
  return step ? { file, start, end, expansion: step } : { file, start, end };
}

/** The text of a form on one line, cut short after about `room` characters. */
export function textOf(form: Token, room = 120): string {
  let text = '';
  const waiting: (Token | string)[] = [form];
  for (let next = waiting.pop(); next && text.length < room; next = waiting.pop()) {
    text += typeof next === 'string' ? next : next.image;
    if (typeof next === 'string') continue;
    if (next.operand) waiting.push(next.operand);
    const items = listAt(next) && itemsOf(next)?.slice(0, room);
    if (items) waiting.push(')', ...items.flatMap((item, at) => (at > 0 ? [' ', item] : [item])).reverse());
  }
  return waiting.length > 0 ? `${text}...` : text;
}

/** Every form within these, themselves included, in the order of the text. */
export function* formsWithin(forms: readonly Token[]): Generator<Token> {
  const waiting = forms.toReversed();
  for (let form = waiting.pop(); form; form = waiting.pop()) {
    yield form;
    const parts = form.operand ? [form.operand] : (itemsOf(form) ?? form.included ?? []);
    for (let at = parts.length - 1; at >= 0; at--) waiting.push(parts[at]);
  }
}
