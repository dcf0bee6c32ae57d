import type { OrMethodOpts } from 'chevrotain';
import { Nested } from '../brackets.js';
import { LispParser, type Rule } from '../lisp-parser.js';
import * as token from './tokens.js';

/**
 * Eloquent in list notation: `(a . (b . %))` has become `(a b)` before it gets here. What a list means depends on the
 * scope of its head, so the parser is given one list at a time, with a `Nested` token for each list inside it.
 */
export class Parser extends LispParser {
  constructor({ validate = false } = {}) {
    super(token.tokens, validate);
    this.performSelfAnalysis();
  }

  readonly expression: Rule = this.RULE('expression', () => {
    this.OR(this.expressions);
  });

  /** Made once, and with the commonest first, since this choice is most of the parser's work. */
  private readonly expressions: OrMethodOpts<unknown> = {
    MAX_LOOKAHEAD: 3,
    DEF: [
      { ALT: () => this.CONSUME(token.Name) },
      { ALT: () => this.CONSUME(token.Scalar) },
      { ALT: () => this.consumeNested(this.expression) },
      { ALT: () => this.SUBRULE(this.call) },
      { ALT: () => this.SUBRULE(this.nil) },
      { ALT: () => this.CONSUME(token.Text) },
      { ALT: () => this.SUBRULE(this.quotation) },
      { ALT: () => this.SUBRULE(this.vector) },
      { ALT: () => this.SUBRULE(this.ifForm) },
      { ALT: () => this.SUBRULE(this.beginForm) },
      { ALT: () => this.SUBRULE(this.defineForm) },
      { ALT: () => this.SUBRULE(this.assignForm) },
      { ALT: () => this.SUBRULE(this.lambdaForm) },
      { ALT: () => this.SUBRULE(this.includeForm) },
      { ALT: () => this.SUBRULE(this.externForm) },
      { ALT: () => this.SUBRULE(this.imageForm) },
      { ALT: () => this.SUBRULE(this.tilesForm) },
      { ALT: () => this.SUBRULE(this.mapForm) },
      { ALT: () => this.SUBRULE(this.letForm) },
      { ALT: () => this.SUBRULE(this.whileForm) },
      { ALT: () => this.SUBRULE(this.caseForm) },
      { ALT: () => this.SUBRULE(this.assertForm) },
      { ALT: () => this.SUBRULE(this.defineRecordForm) },
      { ALT: () => this.SUBRULE(this.defineSyntaxForm) },
      { ALT: () => this.SUBRULE(this.syntaxErrorForm) },
      { ALT: () => this.SUBRULE(this.dottedPair) },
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
    this.OR([
      {
        ALT: () => {
          this.CONSUME(token.Name);
          this.SUBRULE(this.expression);
        },
      },
      {
        ALT: () => {
          this.SUBRULE(this.header);
          this.AT_LEAST_ONE(() => this.SUBRULE1(this.expression));
        },
      },
    ]);
    this.CONSUME(token.Close);
  });

  private readonly header: Rule = this.listRule('header', () => {
    this.CONSUME(token.Name, { LABEL: 'procedure' });
    this.MANY(() => this.CONSUME1(token.Name));
    this.OPTION(() => {
      this.CONSUME(token.Dot);
      this.CONSUME2(token.Name, { LABEL: 'rest' });
    });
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
        { ALT: () => this.SUBRULE(this.parameterList) },
      ],
    });
  });

  private readonly parameterList: Rule = this.listRule('parameterList', () => {
    this.AT_LEAST_ONE(() => this.CONSUME(token.Name));
    this.OPTION(() => {
      this.CONSUME(token.Dot);
      this.CONSUME1(token.Name, { LABEL: 'rest' });
    });
  });

  private readonly letForm = this.RULE('letForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.Let);
    this.OPTION(() => this.CONSUME(token.Name, { LABEL: 'loop' }));
    this.OR({
      MAX_LOOKAHEAD: 2,
      DEF: [{ ALT: () => this.SUBRULE(this.nil) }, { ALT: () => this.SUBRULE(this.bindings) }],
    });
    this.AT_LEAST_ONE(() => this.SUBRULE(this.expression));
    this.CONSUME(token.Close);
  });

  private readonly bindings: Rule = this.listRule('bindings', () => {
    this.AT_LEAST_ONE(() => this.SUBRULE(this.binding));
  });

  private readonly binding: Rule = this.listRule('binding', () => {
    this.CONSUME(token.Name);
    this.SUBRULE(this.expression);
  });

  private readonly whileForm = this.RULE('whileForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.While);
    this.SUBRULE(this.expression, { LABEL: 'test' });
    this.AT_LEAST_ONE(() => this.SUBRULE1(this.expression));
    this.CONSUME(token.Close);
  });

  private readonly caseForm = this.RULE('caseForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.Case);
    this.SUBRULE(this.expression, { LABEL: 'key' });
    this.MANY(() => this.SUBRULE(this.caseClause));
    this.CONSUME(token.Close);
  });

  private readonly caseClause: Rule = this.listRule('caseClause', () => {
    this.OR1({
      MAX_LOOKAHEAD: 2,
      DEF: [
        { ALT: () => this.CONSUME(token.Name, { LABEL: 'otherwise' }) },
        { ALT: () => this.SUBRULE(this.nil) },
        { ALT: () => this.SUBRULE(this.caseData) },
      ],
    });
    this.AT_LEAST_ONE(() => this.SUBRULE(this.expression));
  });

  private readonly caseData: Rule = this.listRule('caseData', () => {
    this.AT_LEAST_ONE(() => this.SUBRULE(this.simpleDatum));
  });

  private readonly assertForm = this.RULE('assertForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.Assert);
    this.SUBRULE(this.expression);
    this.CONSUME(token.Close);
  });

  private readonly defineRecordForm = this.RULE('defineRecordForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.DefineRecord);
    this.CONSUME(token.Name);
    this.MANY(() => this.CONSUME1(token.Name, { LABEL: 'field' }));
    this.CONSUME(token.Close);
  });

  /** Patterns and templates are no expressions, so the rules are left as tokens for src/frontends/eloquent/macros. */
  private readonly defineSyntaxForm = this.RULE('defineSyntaxForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.DefineSyntax);
    this.CONSUME(token.Name);
    this.CONSUME(Nested, { LABEL: 'rules' });
    this.CONSUME(token.Close);
  });

  private readonly syntaxErrorForm = this.RULE('syntaxErrorForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.ErrorInSyntax);
    this.CONSUME(token.Text);
    this.MANY(() => this.SUBRULE(this.expression));
    this.CONSUME(token.Close);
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

  private readonly imageForm = this.RULE('imageForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.Image);
    this.CONSUME(token.Text);
    this.CONSUME(token.Close);
  });

  private readonly tilesForm = this.RULE('tilesForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.Tiles);
    this.CONSUME(token.Text);
    this.CONSUME(token.Scalar, { LABEL: 'width' });
    this.CONSUME1(token.Scalar, { LABEL: 'height' });
    this.CONSUME(token.Close);
  });

  private readonly mapForm = this.RULE('mapForm', () => {
    this.CONSUME(token.Open);
    this.CONSUME(token.TileMap);
    this.CONSUME(token.Text);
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

  private readonly vector = this.RULE('vector', () => {
    this.CONSUME(token.Hash);
    this.OR({
      MAX_LOOKAHEAD: 2,
      DEF: [{ ALT: () => this.SUBRULE(this.nil) }, { ALT: () => this.SUBRULE(this.vectorItems) }],
    });
  });

  readonly vectorItems: Rule = this.listRule('vectorItems', () => {
    this.AT_LEAST_ONE(() => this.SUBRULE(this.datum));
  });

  private readonly datum: Rule = this.RULE('datum', () => {
    this.OR({
      MAX_LOOKAHEAD: 2,
      DEF: [
        { ALT: () => this.SUBRULE(this.simpleDatum) },
        { ALT: () => this.CONSUME(token.Text) },
        { ALT: () => this.SUBRULE(this.vector) },
        { ALT: () => this.SUBRULE(this.datumList) },
      ],
    });
  });

  private readonly simpleDatum = this.RULE('simpleDatum', () => {
    this.OR([
      { ALT: () => this.CONSUME(token.Scalar) },
      { ALT: () => this.CONSUME(token.Name, { LABEL: 'symbol' }) },
      { ALT: () => this.CONSUME(token.Keyword, { LABEL: 'symbol' }) },
      { ALT: () => this.SUBRULE(this.nil) },
    ]);
  });

  readonly datumList: Rule = this.listRule('datumList', () => {
    this.AT_LEAST_ONE(() => this.SUBRULE(this.datum, { LABEL: 'item' }));
    this.OPTION(() => {
      this.CONSUME(token.Dot);
      this.SUBRULE1(this.datum, { LABEL: 'tail' });
    });
  });

  /** A rule for a list that is no expression: `items` in brackets, or the `Nested` token that stands for that. */
  private listRule(name: string, items: () => void): Rule {
    const inBrackets = (): void => {
      this.CONSUME(token.Open);
      items();
      this.CONSUME(token.Close);
    };
    const rule: Rule = this.RULE(name, () => this.OR([{ ALT: inBrackets }, { ALT: () => this.consumeNested(rule) }]));
    return rule;
  }
}
