import { LispParser, type Rule } from '../lisp-parser.js';
import * as token from './tokens.js';

/** A special form has no rule of its own: only evaluation shows whether a list is code, or a macro's operand. */
export class Parser extends LispParser {
  constructor({ validate = false } = {}) {
    super(token.tokens, validate);
    this.performSelfAnalysis();
  }

  readonly program: Rule = this.RULE('program', () => {
    this.MANY(() => this.SUBRULE(this.datum));
  });

  /** Its quotes are a repetition, so that any number of them takes no stack. */
  private readonly datum: Rule = this.RULE('datum', () => {
    this.MANY(() => this.CONSUME(token.Quote));
    this.OR([
      { ALT: () => this.CONSUME(token.Name) },
      { ALT: () => this.SUBRULE(this.list) },
      { ALT: () => this.consumeNested(this.list) },
    ]);
  });

  private readonly list: Rule = this.RULE('list', () => {
    this.CONSUME(token.Open);
    this.MANY(() => this.SUBRULE(this.datum));
    this.CONSUME(token.Close);
  });
}
