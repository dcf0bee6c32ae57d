/** Builds the AST from the CST. */
import type { CstNode, IToken } from 'chevrotain';
import { listAt } from '../../../../grammar/brackets.js';
import type * as cst from '../../../../grammar/eloquent/cst.generated.js';
import type { SourceFile, Span } from '../../../source/source-file.js';
import type { Piece } from '../../lisp/pieces.js';
import { formSpan, tokenSpan } from '../../lisp/tokens.js';
import { chosenNode, CstVisitor } from '../../lisp/visitor.js';
import type * as ast from '../ast.js';
import { type DatumRule, DatumVisitor, NIL, scalarDatum, stringDatum } from './datum-visitor.js';
import { stringBytes } from './strings.js';

/** An `#include` whose file is yet to be read. */
export interface Inclusion {
  readonly path: string;
  readonly place: Span;
  /** How many lists are around the forms of the file. */
  readonly depth: number;
  readonly node: { forms: readonly ast.Expression[] };
}

type Methods = Omit<cst.ICstNodeVisitor<void, unknown>, DatumRule | 'visit' | 'validateVisitor'>;

export class ExpressionVisitor extends CstVisitor<ast.Expression> implements Methods {
  readonly inclusions: Inclusion[] = [];
  readonly data = new DatumVisitor();
  private readonly pieces = new Map<IToken, ast.Expression>();

  /** `onExtension` hears of the extensions that no single token shows. */
  constructor(
    private readonly file: SourceFile,
    private readonly onExtension?: (place: Span, what: string, fix: string) => void,
  ) {
    super();
  }

  addPiece({ token, tree }: Piece): void {
    this.pieces.set(token, this.visit(tree));
  }

  program({ expression }: cst.ProgramCstChildren): ast.Expression[] {
    return this.visitAll(expression);
  }

  expression(children: cst.ExpressionCstChildren): ast.Expression {
    if (children.Name) return this.name(children.Name[0]);
    if (children.call) return this.call(children.call[0].children);
    const { Scalar, Text, Nested } = children;
    if (Scalar) return this.atom(children);
    if (Text) return this.literal(stringDatum(Text[0]), Text[0]);
    const node = chosenNode(children);
    const built = node ? this.visit(node) : Nested && this.pieces.get(Nested[0]);
    // A malformed form counts as %, so that the names in the others can still be checked.
    return built ?? { kind: 'literal', datum: NIL, span: this.file.span(0, 0) };
  }

  atom({ Name, Scalar = [] }: cst.AtomCstChildren): ast.Name | ast.Literal {
    return Name ? this.name(Name[0]) : this.literal(scalarDatum(Scalar[0]), Scalar[0]);
  }

  nil({ Nil, Open = [] }: cst.NilCstChildren): ast.Literal {
    return this.literal(NIL, (Nil ?? Open)[0]);
  }

  quotation({ Quote, datum: [datum] }: cst.QuotationCstChildren): ast.Literal {
    return this.literal(this.data.visit(datum), Quote[0], firstToken(datum));
  }

  ifForm({ Open, test, onFalse, onTrue }: cst.IfFormCstChildren): ast.If {
    return {
      kind: 'if',
      test: this.visit(test[0]),
      onFalse: this.visit(onFalse[0]),
      onTrue: this.visit(onTrue[0]),
      span: this.span(Open),
    };
  }

  beginForm({ Open, expression }: cst.BeginFormCstChildren): ast.Begin {
    return { kind: 'begin', forms: this.visitAll(expression), span: this.span(Open) };
  }

  defineForm({ Open, Name, expression }: cst.DefineFormCstChildren): ast.Define {
    return { kind: 'define', name: this.name(Name[0]), value: this.visit(expression[0]), span: this.span(Open) };
  }

  assignForm({ Open, Name, expression }: cst.AssignFormCstChildren): ast.Assign {
    return { kind: 'assign', name: this.name(Name[0]), value: this.visit(expression[0]), span: this.span(Open) };
  }

  lambdaForm({ Open, parameters, expression }: cst.LambdaFormCstChildren): ast.Lambda {
    const span = this.span(Open);
    if (expression.length > 1) this.onExtension?.(span, 'a lambda body of several forms', 'put them in a begin');
    return { kind: 'lambda', ...this.parameters(parameters[0].children), forms: this.visitAll(expression), span };
  }

  parameters({ Name = [], all, rest }: cst.ParametersCstChildren): Pick<ast.Lambda, 'parameters' | 'rest'> {
    if (rest) this.onExtension?.(this.span(rest), 'a rest parameter', 'take all the arguments as one list');
    const parameters = Name.map((name) => this.name(name));
    const collector = all ?? rest;
    return collector ? { parameters, rest: this.name(collector[0]) } : { parameters };
  }

  includeForm({ Open, Text }: cst.IncludeFormCstChildren): ast.Include {
    const node: ast.Include = { kind: 'include', forms: [], span: this.span(Open) };
    const path = new TextDecoder().decode(Uint8Array.from(stringBytes(Text[0].image)));
    this.inclusions.push({ path, place: this.span(Text), depth: listAt(Open[0])?.depth ?? 0, node });
    return node;
  }

  externForm({ Open, Name, Scalar }: cst.ExternFormCstChildren): ast.Define {
    const [name, span] = [this.name(Name[0]), this.span(Open)];
    const value: ast.Extern = { kind: 'extern', name: name.text, arity: parseInt(Scalar[0].image, 16), span };
    return { kind: 'define', name, value, span };
  }

  dottedPair({ Open, car, cdr }: cst.DottedPairCstChildren): ast.DottedPair {
    const span = this.span(Open);
    this.onExtension?.(span, 'a dotted pair as an expression', 'write (cons high low)');
    return { kind: 'pair', car: this.visit(car[0]), cdr: this.visit(cdr[0]), span };
  }

  call({ Open, operator, operand }: cst.CallCstChildren): ast.Call {
    return { kind: 'call', operator: this.visit(operator[0]), operands: this.visitAll(operand), span: this.span(Open) };
  }

  private visitAll(nodes: readonly cst.ExpressionCstNode[] = []): ast.Expression[] {
    return nodes.map(({ children }) => this.expression(children));
  }

  private name(token: IToken): ast.Name {
    return { kind: 'name', text: token.image, span: tokenSpan(this.file, token) };
  }

  private literal(datum: ast.Datum, first: IToken, last?: IToken): ast.Literal {
    return { kind: 'literal', datum, span: formSpan(this.file, first, last) };
  }

  private span([form]: readonly IToken[]): Span {
    return formSpan(this.file, form);
  }
}

function firstToken({ children }: CstNode): IToken | undefined {
  const child = Object.values(children).at(0)?.[0];
  return child && 'children' in child ? firstToken(child) : child;
}
