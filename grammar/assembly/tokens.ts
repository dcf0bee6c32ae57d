import { createToken, Lexer, type TokenType } from 'chevrotain';

const WhiteSpace = createToken({ name: 'WhiteSpace', pattern: /\s+/, group: Lexer.SKIPPED });
const Comment = createToken({ name: 'Comment', pattern: /;[^]*/, group: Lexer.SKIPPED });

/** Only its place tells what a word is: `add` is an instruction at the start of a line, and a number after it. */
export const Word = createToken({ name: 'Word', pattern: /[\w.$]+/, label: 'word' });

/** A decimal number, a binary number or a character. After a value, `%` is the remainder. */
export const Literal = createToken({
  name: 'Literal',
  pattern: /#\d\w*|(?<![\w.$)'])%[01]\w*|'(?:[^'\\]{1,2}|\\x\w\w|\\.)'/,
  label: 'literal',
});
export const Text = createToken({ name: 'Text', pattern: /"[^"\\]*(?:\\[^][^"\\]*)*"/, label: 'string' });

/** Halfive's `>NAME>` and `<NAME<`. They stand alone, which tells them from comparisons. */
export const Mark = createToken({ name: 'Mark', pattern: /(?<!\S)>[^\s<>;]+>(?!>)/, label: '>name>' });
export const Distance = createToken({
  name: 'Distance',
  pattern: /(?<![^\s=,])<[^\s<>;]+<(?![^\s;,])/,
  label: '<name<',
});

/** The bar in front of a debug directive that trails an instruction. */
export const Bar = createToken({ name: 'Bar', pattern: /(?<!\S)\|(?=\s+\.(?:loc|note)(?![\w.$]))/, label: '|' });

export const Infix = createToken({ name: 'Infix', pattern: Lexer.NA, label: 'operator' });
export const Prefix = createToken({ name: 'Prefix', pattern: Lexer.NA, label: '- + ~ !' });
export const Mode = createToken({ name: 'Mode', pattern: Lexer.NA, label: '= *' });

export const Equals = createToken({ name: 'Equals', pattern: /=(?!=)/, label: '=', categories: [Mode] });
export const Star = createToken({ name: 'Star', pattern: '*', categories: [Mode, Infix] });
export const Sign = createToken({ name: 'Sign', pattern: /[-+]/, categories: [Prefix, Infix] });
const Operator = createToken({ name: 'Operator', pattern: /<<|>>|&&|\|\||[<>=!]=|[<>&|^/%]/, categories: [Infix] });
const Not = createToken({ name: 'Not', pattern: /[~!]/, categories: [Prefix] });

export const Comma = createToken({ name: 'Comma', pattern: ',', label: ',' });
export const Colon = createToken({ name: 'Colon', pattern: ':', label: ':' });
export const Open = createToken({ name: 'Open', pattern: '(', label: '(' });
export const Close = createToken({ name: 'Close', pattern: ')', label: ')' });

/** Whatever else there is, with the rest of its line. No rule takes it. */
export const Stray = createToken({ name: 'Stray', pattern: /[^]+/ });

/** In the order that the lexer tries them, the commonest first. */
export const tokens: readonly TokenType[] = [
  ...[WhiteSpace, Word, Equals, Bar, Comma, Colon, Star, Comment, Sign, Text, Open, Close, Literal, Mark, Distance],
  ...[Operator, Not, Stray, Infix, Prefix, Mode],
];

/** A lexer for one line at a time. It is quick to make, since it does not analyse its patterns. */
export function createLexer({ validate = false } = {}): Lexer {
  return new Lexer([...tokens], { positionTracking: 'onlyOffset', safeMode: true, skipValidations: !validate });
}
