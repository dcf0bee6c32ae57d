import { type CstNode, CstParser, type IOrAlt, type IToken, tokenMatcher } from 'chevrotain';
import * as token from './tokens.js';

function touch(left: IToken, right: IToken): boolean {
  return left.startOffset + left.image.length === right.startOffset;
}

/** One line of assembly, after macros and Halfive's definitions have been expanded. */
export class Parser extends CstParser {
  private inDirective = false;
  private openParentheses = 0;
  private operandForms: IOrAlt<unknown>[] | undefined;

  constructor({ validate = false } = {}) {
    super([...token.tokens], { maxLookahead: 1, skipValidations: !validate });
    this.performSelfAnalysis();
  }

  /** Gives nothing if the line is wrong, and `errors` then says where. */
  parse(tokens: IToken[]): CstNode | undefined {
    this.input = tokens;
    this.openParentheses = 0;
    const tree = this.line();
    return this.errors.length === 0 ? tree : undefined;
  }

  private readonly line = this.RULE('line', () => {
    this.MANY({ GATE: this.labelFollows, DEF: () => this.SUBRULE(this.label) });
    this.OPTION(() => {
      this.SUBRULE(this.statement);
      this.MANY2(() => {
        this.CONSUME(token.Bar);
        this.SUBRULE2(this.statement, { LABEL: 'annotation' });
      });
    });
  });

  private readonly label = this.RULE('label', () => {
    this.OR([
      {
        ALT: () => {
          this.CONSUME(token.Word);
          this.CONSUME(token.Colon);
        },
      },
      { ALT: () => this.CONSUME(token.Mark) },
    ]);
  });

  /** An instruction or a directive. The assembler has a table of each, which says what operands they take. */
  private readonly statement = this.RULE('statement', () => {
    this.inDirective = this.CONSUME(token.Word).image.startsWith('.');
    this.MANY(() => {
      this.SUBRULE(this.operand);
      this.OPTION(() => this.CONSUME(token.Comma));
    });
  });

  private readonly operand = this.RULE('operand', () => {
    this.OPTION(() => this.CONSUME(token.Mode));
    this.OR(
      (this.operandForms ??= [
        // Nearly every operand is one word, and this spares it two rules.
        { GATE: () => !this.joins(2) && !this.attributeFollows(), ALT: () => this.CONSUME(token.Word) },
        { GATE: () => this.attributeFollows(), ALT: () => this.SUBRULE(this.attribute) },
        { ALT: () => this.SUBRULE(this.expression) },
        { ALT: () => this.CONSUME(token.Text) },
        { ALT: () => this.CONSUME(token.Distance) },
      ]),
    );
  });

  private readonly attribute = this.RULE('attribute', () => {
    this.CONSUME(token.Word);
    this.CONSUME(token.Equals);
    this.SUBRULE(this.expression);
  });

  /** Flat, so that a long sum needs no deep stack. The visitor applies the precedences. */
  private readonly expression: () => CstNode = this.RULE('expression', () => {
    this.SUBRULE(this.term);
    this.MANY({
      GATE: () => this.joins(1),
      DEF: () => {
        this.CONSUME(token.Infix);
        this.SUBRULE2(this.term);
      },
    });
  });

  private readonly term = this.RULE('term', () => {
    this.MANY(() => this.CONSUME(token.Prefix));
    this.OR([
      { ALT: () => this.CONSUME(token.Word) },
      { ALT: () => this.CONSUME(token.Literal) },
      {
        ALT: () => {
          this.CONSUME(token.Open);
          this.openParentheses++;
          this.SUBRULE(this.expression);
          this.CONSUME(token.Close);
          this.openParentheses--;
        },
      },
    ]);
  });

  private labelFollows(): boolean {
    return this.LA(2).tokenType === token.Colon || this.LA(1).tokenType === token.Mark;
  }

  private attributeFollows(): boolean {
    return this.inDirective && this.LA(2).tokenType === token.Equals && touch(this.LA(1), this.LA(2));
  }

  /**
   * Whether the token so far `ahead` is an operator that carries the operand on. Outside parentheses, white space ends
   * an instruction's operand. In a directive it does so only before a sign, as in `.word 1 -1`.
   */
  private joins(ahead: number): boolean {
    const operator = this.LA(ahead);
    if (!tokenMatcher(operator, token.Infix)) return false;
    if (this.openParentheses > 0) return true;
    const before = touch(this.LA(ahead - 1), operator);
    const after = touch(operator, this.LA(ahead + 1));
    return this.inDirective ? before || !after || operator.tokenType !== token.Sign : before && after;
  }
}
