import type { OrMethodOpts } from 'chevrotain';
import { LispParser, type Rule } from '../lisp-parser.js';
import * as token from './tokens.js';

const punctuation = [token.Comma];

export class Parser extends LispParser {
  constructor({ validate = false } = {}) {
    super(token.tokens, validate);
    this.performSelfAnalysis();
  }

  readonly program: Rule = this.RULE('program', () => {
    this.MANY(() => this.SUBRULE(this.expression));
  });

  readonly expression: Rule = this.RULE('expression', () => {
    this.recovering(this.expression, punctuation, () => this.OR(this.expressions));
  });

  /** Made once, since this choice is most of the parser's work. */
  private readonly expressions: OrMethodOpts<unknown> = {
    MAX_LOOKAHEAD: 2,
    DEF: [
      { ALT: () => this.CONSUME(token.Name) },
      { ALT: () => this.SUBRULE(this.literal) },
      { ALT: () => this.SUBRULE(this.application) },
      { ALT: () => this.SUBRULE(this.operation) },
      { ALT: () => this.SUBRULE(this.negation) },
      { ALT: () => this.SUBRULE(this.replacement) },
      { ALT: () => this.SUBRULE(this.copy) },
      { ALT: () => this.SUBRULE(this.declaration) },
      { ALT: () => this.SUBRULE(this.ifForm) },
      { ALT: () => this.SUBRULE(this.whileForm) },
      { ALT: () => this.SUBRULE(this.fnForm) },
      { ALT: () => this.SUBRULE(this.importForm) },
      { ALT: () => this.SUBRULE(this.isForm) },
      { ALT: () => this.SUBRULE(this.cast) },
      { ALT: () => this.consumeNested(this.expression) },
    ],
  };

  private readonly literal: Rule = this.RULE('literal', () => {
    this.OR([
      { ALT: () => this.CONSUME(token.Int) },
      { ALT: () => this.CONSUME(token.Float) },
      { ALT: () => this.CONSUME(token.Text) },
      { ALT: () => this.SUBRULE(this.vector) },
    ]);
  });

  private readonly vector: Rule = this.RULE('vector', () => {
    this.CONSUME(token.Open);
    this.OR([{ ALT: () => this.SUBRULE(this.literal) }, { ALT: () => this.consumeNested(this.literal) }]);
    this.MANY(() => {
      this.CONSUME(token.Comma);
      this.SUBRULE(this.expression);
    });
    this.CONSUME(token.Close);
  });

  /** A call, or by the type of the variable that it names a read, an assignment or an access to an element. */
  private readonly application = this.RULE('application', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.Name);
    this.MANY(() => this.SUBRULE(this.expression));
    this.CONSUME(token.Close);
  });

  private readonly replacement = this.RULE('replacement', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.Star);
    this.CONSUME(token.Name);
    this.OPTION(() => this.SUBRULE(this.expression));
    this.CONSUME(token.Close);
  });

  private readonly copy = this.RULE('copy', () => {
    this.CONSUME(token.Star);
    this.SUBRULE(this.expression);
  });

  private readonly operation = this.RULE('operation', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.Operator);
    this.SUBRULE(this.expression, { LABEL: 'left' });
    this.SUBRULE1(this.expression, { LABEL: 'right' });
    this.CONSUME(token.Close);
  });

  private readonly negation = this.RULE('negation', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.Not);
    this.SUBRULE(this.expression);
    this.CONSUME(token.Close);
  });

  private readonly declaration = this.RULE('declaration', () => {
    this.CONSUME(token.Open);
    this.OR([{ ALT: () => this.CONSUME(token.Var) }, { ALT: () => this.CONSUME(token.Let) }]);
    this.OPTION(() => this.CONSUME(token.Type));
    this.CONSUME(token.Name);
    this.OPTION1(() => this.SUBRULE(this.expression));
    this.CONSUME(token.Close);
  });

  private readonly ifForm = this.RULE('ifForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.If);
    this.SUBRULE(this.expression, { LABEL: 'test' });
    this.MANY(() => this.SUBRULE1(this.expression));
    this.CONSUME(token.Close);
    this.OPTION({ GATE: () => this.LA(2).tokenType === token.Else, DEF: () => this.SUBRULE(this.elseForm) });
  });

  private readonly elseForm = this.RULE('elseForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.Else);
    this.MANY(() => this.SUBRULE(this.expression));
    this.CONSUME(token.Close);
  });

  private readonly whileForm = this.RULE('whileForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.While);
    this.SUBRULE(this.expression, { LABEL: 'test' });
    this.MANY(() => this.SUBRULE1(this.expression));
    this.CONSUME(token.Close);
  });

  private readonly fnForm = this.RULE('fnForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.Fn);
    this.CONSUME1(token.Open);
    this.CONSUME(token.Name);
    this.MANY(() => this.SUBRULE(this.parameter));
    this.CONSUME(token.Close);
    this.MANY1(() => this.SUBRULE(this.expression));
    this.CONSUME1(token.Close);
  });

  private readonly parameter = this.RULE('parameter', () => {
    this.CONSUME(token.Name);
    this.OPTION(() => this.CONSUME(token.Type));
  });

  private readonly importForm = this.RULE('importForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.Import);
    this.AT_LEAST_ONE(() => this.CONSUME(token.Name));
    this.CONSUME(token.Close);
  });

  private readonly isForm = this.RULE('isForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.Is);
    this.CONSUME(token.Type);
    this.SUBRULE(this.expression);
    this.CONSUME(token.Close);
  });

  private readonly cast = this.RULE('cast', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.Type);
    this.SUBRULE(this.expression);
    this.CONSUME(token.Close);
  });
}
