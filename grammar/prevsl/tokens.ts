import { createToken, Lexer } from 'chevrotain';
import { Close, Open } from '../brackets.js';

export { Close, Open };

const WhiteSpace = createToken({ name: 'WhiteSpace', pattern: /\s+/, group: Lexer.SKIPPED });

/** Only at the start of a token: `a;b` is a symbol. */
const Comment = createToken({ name: 'Comment', pattern: /;[^\n]*/, group: Lexer.SKIPPED });

export const Name = createToken({ name: 'Name', pattern: /[^\s()]+/, label: 'symbol' });
export const Source = createToken({
  name: 'Source',
  pattern: /source(?![^\s()])/,
  label: 'source',
  categories: [Name],
});

export const skipped = [WhiteSpace, Comment];

/** In the order that the lexer tries them. */
export const tokens = [Open, Close, Source, Name];
