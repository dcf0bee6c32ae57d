/** The tokens that all the Lisps have. */
import { createToken, type IToken, Lexer } from 'chevrotain';

export const Open = createToken({ name: 'Open', pattern: '(', label: '(' });
export const Close = createToken({ name: 'Close', pattern: ')', label: ')' });

/** Never in a text. It stands for a list that is parsed on its own, since Chevrotain's stack holds few levels. */
export const Nested = createToken({ name: 'Nested', pattern: Lexer.NA, label: '( … )' });

/** A form is known by its first token. Matching the brackets leaves this in the payload of a list's. */
export interface List {
  items: readonly IToken[];
  readonly close: IToken;
  /** How many lists are around its items, itself included. */
  readonly depth: number;
}

export function listAt(form: IToken): List | undefined {
  return form.payload;
}

export function lastToken(form: IToken): IToken {
  return listAt(form)?.close ?? form;
}
