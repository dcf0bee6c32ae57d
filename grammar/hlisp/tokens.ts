import { createToken, Lexer } from 'chevrotain';
import { Close, Open } from '../brackets.js';

export { Close, Open };

const WhiteSpace = createToken({ name: 'WhiteSpace', pattern: /\s+/, group: Lexer.SKIPPED });
const Comment = createToken({ name: 'Comment', pattern: /;[^\n]*/, group: Lexer.SKIPPED });

export const Quote = createToken({ name: 'Quote', pattern: "'", label: "'" });
export const Name = createToken({ name: 'Name', pattern: /[^\s()';.]+(?![^\s()';])/, label: 'symbol' });

/** A mistake: a dot, or a word that has one. Once reported it passes for a symbol, so that parsing can go on. */
export const Dotted = createToken({ name: 'Dotted', pattern: /[^\s()';]+/, categories: [Name] });

export const skipped = [WhiteSpace, Comment];

/** In the order that the lexer tries them. */
export const tokens = [Open, Close, Quote, Name, Dotted];
