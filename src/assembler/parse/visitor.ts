/** Builds a line's AST from its CST. */
import type { IToken } from 'chevrotain';
import type * as cst from '../../../grammar/assembly/cst.generated.js';
import type { Operator } from '../../machine/arithmetic.js';
import { type Line, siteOf } from '../expand/lines.js';
import { Mistake } from '../mistakes.js';
import type { Expression, Label, Operand, ParsedLine, Statement } from './ast.js';
import { readNumber } from './literals.js';

/** C's, the loosest first. */
const levels: readonly (readonly Operator[])[] = [
  ['||'],
  ['&&'],
  ['|'],
  ['^'],
  ['&'],
  ['==', '!='],
  ['<', '<=', '>', '>='],
  ['<<', '>>'],
  ['+', '-'],
  ['*', '/', '%'],
];

interface Infix {
  readonly operator: Operator;
  readonly level: number;
}

const infixes = new Map<string, Infix>(
  levels.flatMap((operators, level) => operators.map((operator) => [operator, { operator, level }] as const)),
);

/** Each prefix operator as an operation with a number on its left. */
const prefixes = new Map<string, readonly [number, Operator]>([
  ['+', [0, '+']],
  ['-', [0, '-']],
  ['~', [-1, '^']],
  ['!', [0, '==']],
]);

function endOf({ startOffset, image }: IToken): number {
  return startOffset + image.length;
}

function word(token: IToken): Expression {
  return { kind: 'word', text: token.image, start: token.startOffset, end: endOf(token) };
}

/** Unwraps a child that the grammar guarantees, but that its generated type makes optional. */
function certain<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new Error('the assembly grammar and its visitor disagree');
  return value;
}

export class LineVisitor {
  constructor(private readonly source: Line) {}

  line({ label, statement, annotation }: cst.LineCstChildren): ParsedLine {
    const statements: Statement[] = [];
    if (annotation) for (const { children } of annotation) statements.push(this.statement(children));
    if (statement) statements.push(this.statement(statement[0].children));
    return { labels: label ? label.map(({ children }) => this.label(children)) : [], statements };
  }

  label({ Word, Mark }: cst.LabelCstChildren): Label {
    const [token] = certain(Word ?? Mark);
    const name = Mark ? token.image.slice(1, -1) : token.image;
    return { name, isMark: Mark !== undefined, start: token.startOffset, end: endOf(token) };
  }

  statement({ Word, operand }: cst.StatementCstChildren): Statement {
    const operands = operand ? operand.map(({ children }) => this.operand(children)) : [];
    return { name: Word[0].image, operands, start: Word[0].startOffset, end: endOf(Word[0]) };
  }

  operand({ Mode, Word, expression, attribute, Text, Distance }: cst.OperandCstChildren): Operand {
    const sign = Mode?.[0];
    const value = Word ? word(Word[0]) : expression && this.expression(expression[0].children);
    if (value) {
      const mode = !sign ? 'cell' : sign.image === '=' ? 'constant' : 'pointer';
      return { kind: 'value', mode, value, start: sign?.startOffset ?? value.start, end: value.end };
    }
    if (sign && !(Distance && sign.image === '=')) {
      const fix = Text && "write one character as 'A', and put a string in the drive with .ascii";
      throw new Mistake('syntax', siteOf(this.source, word(sign)), `expected a value after ${sign.image}`, { fix });
    }
    if (attribute) return this.attribute(attribute[0].children);
    const [token] = certain(Text ?? Distance);
    const [inner, start, end] = [token.image.slice(1, -1), token.startOffset, endOf(token)];
    return Text ? { kind: 'string', raw: inner, start, end } : { kind: 'distance', label: inner, start, end };
  }

  attribute({ Word, expression }: cst.AttributeCstChildren): Operand {
    const value = this.expression(expression[0].children);
    return { kind: 'attribute', name: Word[0].image, value, start: Word[0].startOffset, end: value.end };
  }

  expression({ term, Infix = [] }: cst.ExpressionCstChildren): Expression {
    const infixAt = (index: number): Infix => certain(infixes.get(Infix[index].image));
    let next = 0;
    const climb = (least: number): Expression => {
      let left = this.term(term[next].children);
      while (next < Infix.length && infixAt(next).level >= least) {
        const { operator, level } = infixAt(next++);
        const right = climb(level + 1);
        left = { kind: 'operation', operator, left, right, start: left.start, end: right.end };
      }
      return left;
    };
    return climb(0);
  }

  term(children: cst.TermCstChildren): Expression {
    return (children.Prefix ?? []).reduceRight((right: Expression, { image, startOffset: start }): Expression => {
      const [value, operator] = certain(prefixes.get(image));
      const left: Expression = { kind: 'number', value, start, end: start };
      return { kind: 'operation', operator, left, right, start, end: right.end };
    }, this.primary(children));
  }

  private primary({ Word, Literal, Open, expression, Close }: cst.TermCstChildren): Expression {
    if (Word) return word(Word[0]);
    if (Literal) {
      const { start, end } = word(Literal[0]);
      return { kind: 'number', value: readNumber(Literal[0].image, { line: this.source, start, end }), start, end };
    }
    const inner = this.expression(certain(expression)[0].children);
    return inner.kind === 'word'
      ? inner
      : { ...inner, start: certain(Open)[0].startOffset, end: endOf(certain(Close)[0]) };
  }
}
