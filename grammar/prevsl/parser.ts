import { LispParser, type Rule } from '../lisp-parser.js';
import * as token from './tokens.js';

/** Only `source` is syntax. The other primitives are values, which a program may rebind. */
export class Parser extends LispParser {
  constructor({ validate = false } = {}) {
    super(token.tokens, validate);
    this.performSelfAnalysis();
  }

  readonly program: Rule = this.RULE('program', () => {
    this.MANY(() => this.SUBRULE(this.form));
  });

  private readonly form: Rule = this.RULE('form', () => {
    this.recovering(this.form, [], () =>
      this.OR({
        MAX_LOOKAHEAD: 2,
        IGNORE_AMBIGUITIES: true,
        DEF: [{ ALT: () => this.SUBRULE(this.sourceForm) }, { ALT: () => this.SUBRULE(this.expression) }],
      }),
    );
  });

  private readonly sourceForm = this.RULE('sourceForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.Source);
    this.AT_LEAST_ONE(() => this.CONSUME(token.Name, { LABEL: 'file' }));
    this.CONSUME(token.Close);
  });

  private readonly expression: Rule = this.RULE('expression', () => {
    this.OR([
      { ALT: () => this.CONSUME(token.Name) },
      { ALT: () => this.SUBRULE(this.list) },
      { ALT: () => this.consumeNested(this.list) },
    ]);
  });

  private readonly list: Rule = this.RULE('list', () => {
    this.CONSUME(token.Open);
    this.MANY(() => this.SUBRULE(this.expression));
    this.CONSUME(token.Close);
  });
}
