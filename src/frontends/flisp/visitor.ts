/** Builds the AST from the CST. */
import type { CstNode, IToken } from 'chevrotain';
import type * as cst from '../../../grammar/flisp/cst.generated.js';
import { parseFloatBits } from '../../runtime/flisp/numbers.js';
import type { SourceFile, Span } from '../../source/source-file.js';
import type { Piece } from '../lisp/pieces.js';
import { formSpan, tokenSpan } from '../lisp/tokens.js';
import { chosenNode, CstVisitor } from '../lisp/visitor.js';
import * as ast from './ast.js';
import { parseType, type Type } from './types.js';

type Methods = Omit<cst.ICstNodeVisitor<void, unknown>, 'visit' | 'validateVisitor'>;

/** The tokens have been checked, and those that were wrong reported. Here they count as anything. */
export class Visitor extends CstVisitor<ast.Expression> implements Methods {
  /** Every library that is named, in no order. */
  readonly libraries: ast.Name[] = [];
  private readonly pieces = new Map<IToken, ast.Expression>();

  constructor(private readonly file: SourceFile) {
    super();
  }

  addPiece({ token, tree }: Piece): void {
    this.pieces.set(token, this.visit(tree));
  }

  program({ expression }: cst.ProgramCstChildren): ast.Expression[] {
    return this.visitAll(expression);
  }

  expression(children: cst.ExpressionCstChildren): ast.Expression {
    if (children.Name) return this.name(children.Name);
    const node = chosenNode(children);
    return node ? this.visit(node) : this.piece(children.Nested);
  }

  literal({ Int, Float, Text, vector }: cst.LiteralCstChildren): ast.Expression {
    const [token] = Int ?? Float ?? Text ?? [];
    if (!token) return this.visitAll(vector)[0];
    const { image } = token;
    const span = tokenSpan(this.file, token);
    if (Text) return { kind: 'string', text: image.slice(1, -1), span };
    return {
      kind: 'number',
      type: Int ? 'int' : 'float',
      bits: (Int ? Number(image) : parseFloatBits(image)) >>> 0,
      span,
    };
  }

  vector({ Open, literal, Nested, expression }: cst.VectorCstChildren): ast.Expression {
    const first = literal ? this.visit(literal[0]) : this.piece(Nested);
    if (first.kind !== 'number' && first.kind !== 'string' && first.kind !== 'vector') return first;
    const items = [first, ...this.visitAll(expression)];
    return { kind: 'vector', type: `vec:${ast.typeOfLiteral(first)}`, items, span: this.span(Open) };
  }

  application({ Open, Name, expression }: cst.ApplicationCstChildren): ast.Application {
    const operands = this.visitAll(expression);
    return { kind: 'application', head: this.name(Name), starred: false, operands, span: this.span(Open) };
  }

  replacement(children: cst.ReplacementCstChildren): ast.Application {
    return { ...this.application(children), starred: true };
  }

  copy({ Star: [star], expression }: cst.CopyCstChildren): ast.Copy {
    const operand = this.visit(expression[0]);
    const end = Math.max(operand.span.end, star.startOffset + 1);
    return { kind: 'copy', operand, span: this.file.span(star.startOffset, end) };
  }

  operation({ Open, Operator, left, right }: cst.OperationCstChildren): ast.Operation {
    const operator = Operator[0].image as ast.Operation['operator'];
    const operands = [this.visit(left[0]), this.visit(right[0])];
    return { kind: 'operation', operator, operands, span: this.span(Open) };
  }

  negation({ Open, expression }: cst.NegationCstChildren): ast.Operation {
    return { kind: 'operation', operator: '!', operands: this.visitAll(expression), span: this.span(Open) };
  }

  declaration({ Open, Var, Type, Name, expression }: cst.DeclarationCstChildren): ast.Declaration {
    const [operand] = this.visitAll(expression);
    return { kind: Var ? 'var' : 'let', type: typeOf(Type), name: this.name(Name), operand, span: this.span(Open) };
  }

  ifForm({ Open, test, expression, elseForm }: cst.IfFormCstChildren): ast.If {
    return {
      kind: 'if',
      test: this.visit(test[0]),
      body: this.visitAll(expression),
      otherwise: elseForm ? this.elseForm(elseForm[0].children) : [],
      span: this.span(Open),
    };
  }

  elseForm({ expression }: cst.ElseFormCstChildren): ast.Expression[] {
    return this.visitAll(expression);
  }

  whileForm({ Open, test, expression }: cst.WhileFormCstChildren): ast.While {
    return { kind: 'while', test: this.visit(test[0]), body: this.visitAll(expression), span: this.span(Open) };
  }

  fnForm({ Open, Name, parameter = [], expression }: cst.FnFormCstChildren): ast.Fn {
    const parameters = parameter.map(({ children }) => this.parameter(children));
    return { kind: 'fn', name: this.name(Name), parameters, body: this.visitAll(expression), span: this.span(Open) };
  }

  parameter({ Name, Type }: cst.ParameterCstChildren): ast.Parameter {
    return { name: this.name(Name), type: typeOf(Type) };
  }

  importForm({ Open, Name }: cst.ImportFormCstChildren): ast.Import {
    const libraries = Name.map((token) => this.name([token]));
    for (const library of libraries) this.libraries.push(library);
    return { kind: 'import', libraries, span: this.span(Open) };
  }

  isForm(children: cst.IsFormCstChildren): ast.Expression {
    return this.typeForm('is', children);
  }

  cast(children: cst.CastCstChildren): ast.Expression {
    return this.typeForm('cast', children);
  }

  private typeForm(kind: ast.TypeForm['kind'], { Open, Type, expression }: cst.CastCstChildren): ast.Expression {
    const [type, span] = [typeOf(Type), this.span(Open)];
    return type ? { kind, type, operand: this.visit(expression[0]), span } : { kind: 'mistake', span };
  }

  private piece(nested: readonly IToken[] = []): ast.Expression {
    return this.pieces.get(nested[0]) ?? { kind: 'mistake', span: this.file.span(0, 0) };
  }

  private visitAll(nodes: readonly CstNode[] = []): ast.Expression[] {
    return nodes.map((node) => this.visit(node));
  }

  private name([token]: readonly IToken[]): ast.Name {
    return { kind: 'name', text: token.image, span: tokenSpan(this.file, token) };
  }

  private span([open]: readonly IToken[]): Span {
    return formSpan(this.file, open);
  }
}

function typeOf(tokens: readonly IToken[] | undefined): Type | undefined {
  return tokens && parseType(tokens[0].image);
}
