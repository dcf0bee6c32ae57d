import { createToken, Lexer, type TokenType } from 'chevrotain';

export const MAX_TOKENS = 1_000_000;

/** All the text that follows the first `MAX_TOKENS` tokens, so that no file fills the memory with them. */
export const Excess = createToken({
  name: 'Excess',
  pattern: (text, offset, tokens) => (tokens.length < MAX_TOKENS ? null : [text.slice(offset)]),
  line_breaks: true,
});

/**
 * A lexer that is quick to make: it tries the tokens in order, rather than analyse their patterns first. The tests
 * ask for `validate`. The tokens must cover every text between them, so that a mistake is a token like any other.
 */
export function createLexer(
  skipped: readonly TokenType[],
  tokens: readonly TokenType[],
  { validate = false } = {},
): Lexer {
  return new Lexer([...skipped, Excess, ...tokens], {
    positionTracking: 'onlyOffset',
    safeMode: true,
    skipValidations: !validate,
  });
}
