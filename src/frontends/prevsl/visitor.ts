/** Builds PREVSL's AST from its CST. */
import type { CstNode, IToken } from 'chevrotain';
import type * as cst from '../../../grammar/prevsl/cst.generated.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import type { SourceFile } from '../../source/source-file.js';
import type { Piece } from '../lisp/pieces.js';
import { formSpan, tokenSpan } from '../lisp/tokens.js';
import { chosenNode, CstVisitor } from '../lisp/visitor.js';
import type { Name } from '../symbolic/language.js';
import type { Builder } from '../symbolic/read.js';
import type { Expression, Source, TopLevelForm } from './ast.js';

type Rules = Omit<cst.ICstNodeVisitor<void, TopLevelForm>, 'program' | 'validateVisitor' | 'visit'>;

export class FormVisitor extends CstVisitor<TopLevelForm> implements Rules, Builder<TopLevelForm> {
  private readonly pieces = new Map<IToken, Expression>();

  constructor(
    private readonly file: SourceFile,
    private readonly diagnostics: Diagnostics,
  ) {
    super();
  }

  /** No other form has a shape to get wrong. */
  reportMalformed(form: IToken): void {
    this.diagnostics.error('malformed-source', formSpan(this.file, form), 'source takes the name of a file', {
      fix: 'write (source FILE), with no brackets or quotes around FILE',
    });
  }

  addPiece({ token, tree }: Piece): void {
    this.pieces.set(token, this.list((tree as cst.ListCstNode).children));
  }

  forms(tree: CstNode): TopLevelForm[] {
    return (tree as cst.ProgramCstNode).children.form?.map((node) => this.visit(node)) ?? [];
  }

  form(children: cst.FormCstChildren): TopLevelForm {
    return this.visit(chosenNode(children)!);
  }

  sourceForm({ Open, file }: cst.SourceFormCstChildren): Source {
    return { kind: 'source', files: file.map((word) => this.symbol(word)), span: formSpan(this.file, Open[0]) };
  }

  expression({ Name, list, Nested }: cst.ExpressionCstChildren): Expression {
    return Name ? this.symbol(Name[0]) : list ? this.list(list[0].children) : this.pieces.get(Nested![0])!;
  }

  list({ Open, expression = [] }: cst.ListCstChildren): Expression {
    const items = expression.map(({ children }) => this.expression(children));
    return { kind: 'list', items, span: formSpan(this.file, Open[0]) };
  }

  private symbol(word: IToken): Name {
    return { kind: 'symbol', name: word.image, span: tokenSpan(this.file, word) };
  }
}
