import { createToken, type IToken, Lexer, type TokenType } from 'chevrotain';

export const MAX_TOKENS = 1_000_000;

/** All the text that follows the first `MAX_TOKENS` tokens, so that no file fills the memory with them. */
export const Excess = createToken({
  name: 'Excess',
  pattern: (text, offset, tokens) => (tokens.length < MAX_TOKENS ? null : [text.slice(offset)]),
  line_breaks: true,
});

/** A language's tokens, in the order in which they are tried. They cover every text: a mistake is a token too. */
export interface Vocabulary {
  readonly skipped: readonly TokenType[];
  readonly tokens: readonly TokenType[];
}

/** `safeMode` tries the patterns in turn: Chevrotain cannot index a negated class by its first characters. */
export function createLexer({ skipped, tokens }: Vocabulary, { validate = false } = {}): Lexer {
  const config = { positionTracking: 'onlyOffset', safeMode: true, skipValidations: !validate } as const;
  return new Lexer([...skipped, Excess, ...tokens], config);
}

const lexers = new WeakMap<Vocabulary, Lexer>();

export function scan(text: string, vocabulary: Vocabulary): IToken[] {
  const lexer = lexers.get(vocabulary) ?? createLexer(vocabulary);
  lexers.set(vocabulary, lexer);
  return lexer.tokenize(text).tokens;
}
