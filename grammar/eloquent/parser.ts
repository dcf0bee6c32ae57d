import type { OrMethodOpts } from 'chevrotain';
import { LispParser, type Rule } from '../lisp-parser.js';
import * as token from './tokens.js';

const punctuation = [token.Dot];

/** Eloquent in list notation: `(a . (b . %))` has become `(a b)` before it gets here. */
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
    MAX_LOOKAHEAD: 3,
    DEF: [
      { ALT: () => this.CONSUME(token.Name) },
      { ALT: () => this.CONSUME(token.Scalar) },
      { ALT: () => this.SUBRULE(this.call) },
      { ALT: () => this.SUBRULE(this.nil) },
      { ALT: () => this.CONSUME(token.Text) },
      { ALT: () => this.SUBRULE(this.quotation) },
      { ALT: () => this.SUBRULE(this.ifForm) },
      { ALT: () => this.SUBRULE(this.beginForm) },
      { ALT: () => this.SUBRULE(this.defineForm) },
      { ALT: () => this.SUBRULE(this.assignForm) },
      { ALT: () => this.SUBRULE(this.lambdaForm) },
      { ALT: () => this.SUBRULE(this.includeForm) },
      { ALT: () => this.SUBRULE(this.externForm) },
      { ALT: () => this.SUBRULE(this.dottedPair) },
      { ALT: () => this.consumeNested(this.expression) },
    ],
  };

  private readonly atom = this.RULE('atom', () => {
    this.OR([{ ALT: () => this.CONSUME(token.Name) }, { ALT: () => this.CONSUME(token.Scalar) }]);
  });

  private readonly nil = this.RULE('nil', () => {
    this.OR([
      { ALT: () => this.CONSUME(token.Nil) },
      {
        ALT: () => {
          this.CONSUME(token.Open);
          this.CONSUME(token.Close);
        },
      },
    ]);
  });

  private readonly ifForm = this.RULE('ifForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.If);
    this.SUBRULE(this.expression, { LABEL: 'test' });
    this.SUBRULE1(this.expression, { LABEL: 'onFalse' });
    this.SUBRULE2(this.expression, { LABEL: 'onTrue' });
    this.CONSUME(token.Close);
  });

  private readonly beginForm = this.RULE('beginForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.Begin);
    this.AT_LEAST_ONE(() => this.SUBRULE(this.expression));
    this.CONSUME(token.Close);
  });

  private readonly defineForm = this.RULE('defineForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.Define);
    this.CONSUME(token.Name);
    this.SUBRULE(this.expression);
    this.CONSUME(token.Close);
  });

  private readonly assignForm = this.RULE('assignForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.Assign);
    this.CONSUME(token.Name);
    this.SUBRULE(this.expression);
    this.CONSUME(token.Close);
  });

  private readonly lambdaForm = this.RULE('lambdaForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.Lambda);
    this.SUBRULE(this.parameters);
    this.AT_LEAST_ONE(() => this.SUBRULE(this.expression));
    this.CONSUME(token.Close);
  });

  private readonly parameters = this.RULE('parameters', () => {
    this.OR({
      MAX_LOOKAHEAD: 2,
      DEF: [
        { ALT: () => this.SUBRULE(this.nil) },
        { ALT: () => this.CONSUME(token.Name, { LABEL: 'all' }) },
        {
          ALT: () => {
            this.CONSUME(token.Open);
            this.AT_LEAST_ONE(() => this.CONSUME1(token.Name));
            this.OPTION(() => {
              this.CONSUME(token.Dot);
              this.CONSUME2(token.Name, { LABEL: 'rest' });
            });
            this.CONSUME(token.Close);
          },
        },
      ],
    });
  });

  private readonly includeForm = this.RULE('includeForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.Include);
    this.CONSUME(token.Text);
    this.CONSUME(token.Close);
  });

  private readonly externForm = this.RULE('externForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.Extern);
    this.CONSUME(token.Name);
    this.CONSUME(token.Scalar);
    this.CONSUME(token.Close);
  });

  private readonly dottedPair = this.RULE('dottedPair', () => {
    this.CONSUME(token.Open);
    this.SUBRULE(this.atom, { LABEL: 'car' });
    this.CONSUME(token.Dot);
    this.SUBRULE1(this.atom, { LABEL: 'cdr' });
    this.CONSUME(token.Close);
  });

  private readonly call = this.RULE('call', () => {
    this.CONSUME(token.Open);
    this.SUBRULE(this.expression, { LABEL: 'operator' });
    this.MANY(() => this.SUBRULE1(this.expression, { LABEL: 'operand' }));
    this.CONSUME(token.Close);
  });

  private readonly quotation = this.RULE('quotation', () => {
    this.CONSUME(token.Quote);
    this.SUBRULE(this.datum);
  });

  readonly datum: Rule = this.RULE('datum', () => {
    this.recovering(this.datum, punctuation, () => {
      this.OR({
        MAX_LOOKAHEAD: 2,
        DEF: [
          { ALT: () => this.CONSUME(token.Scalar) },
          { ALT: () => this.SUBRULE(this.nil) },
          { ALT: () => this.CONSUME(token.Text) },
          { ALT: () => this.SUBRULE(this.datumList) },
          { ALT: () => this.consumeNested(this.datum) },
        ],
      });
    });
  });

  private readonly datumList = this.RULE('datumList', () => {
    this.CONSUME(token.Open);
    this.AT_LEAST_ONE(() => this.SUBRULE(this.datum, { LABEL: 'item' }));
    this.OPTION(() => {
      this.CONSUME(token.Dot);
      this.SUBRULE1(this.datum, { LABEL: 'tail' });
    });
    this.CONSUME(token.Close);
  });
}
