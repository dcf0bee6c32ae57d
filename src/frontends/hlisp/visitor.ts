/** Builds HLisp's AST from its CST, and reports what the tokens show to be wrong. */
import type { CstNode, IToken } from 'chevrotain';
import type * as cst from '../../../grammar/hlisp/cst.generated.js';
import * as token from '../../../grammar/hlisp/tokens.js';
import { MAX_MALFORMED } from '../../../grammar/lisp-parser.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import type { SourceFile } from '../../source/source-file.js';
import type { Piece } from '../lisp/pieces.js';
import { formSpan, tokenSpan } from '../lisp/tokens.js';
import { CstVisitor } from '../lisp/visitor.js';
import type { List, Name } from '../symbolic/language.js';
import type { Builder } from '../symbolic/read.js';
import type { Datum } from './ast.js';

type Rules = Omit<cst.ICstNodeVisitor<void, Datum>, 'program' | 'validateVisitor' | 'visit'>;

export class DatumVisitor extends CstVisitor<Datum> implements Rules, Builder<Datum> {
  private readonly pieces = new Map<IToken, List<Datum>>();

  constructor(
    private readonly file: SourceFile,
    private readonly diagnostics: Diagnostics,
  ) {
    super();
  }

  /** With these two mistakes taken care of, whatever has matching brackets will parse. */
  checkTokens(tokens: readonly IToken[]): IToken[] {
    const { file, diagnostics } = this;
    const kept: IToken[] = [];
    for (const word of tokens) {
      if (word.tokenType === token.Close) this.dropQuotes(kept);
      kept.push(word);
      if (word.tokenType !== token.Dotted || diagnostics.errorCount >= MAX_MALFORMED) continue;
      const at = word.startOffset + word.image.indexOf('.');
      diagnostics.error('dot', file.span(at, at + 1), 'a dot cannot stand in the text of a program', {
        fix: word.image === '.' ? 'make a pair with (cons a b)' : 'spell the symbol without it',
      });
    }
    this.dropQuotes(kept);
    return kept;
  }

  addPiece({ token, tree }: Piece): void {
    this.pieces.set(token, this.list((tree as cst.ListCstNode).children));
  }

  forms(tree: CstNode): Datum[] {
    return (tree as cst.ProgramCstNode).children.datum?.map((node) => this.visit(node)) ?? [];
  }

  datum({ Quote, Name, list, Nested }: cst.DatumCstChildren): Datum {
    const datum = Name ? this.symbol(Name[0]) : list ? this.list(list[0].children) : this.pieces.get(Nested![0])!;
    if (!Quote) return datum;
    return { kind: 'quotation', quotes: Quote.length, datum, span: { ...datum.span, start: Quote[0].startOffset } };
  }

  list({ Open, datum = [] }: cst.ListCstChildren): List<Datum> {
    return { kind: 'list', items: datum.map((node) => this.visit(node)), span: formSpan(this.file, Open[0]) };
  }

  private symbol(word: IToken): Name {
    return { kind: 'symbol', name: word.image, span: tokenSpan(this.file, word) };
  }

  private dropQuotes(tokens: IToken[]): void {
    const last = tokens.at(-1);
    if (last?.tokenType !== token.Quote) return;
    while (tokens.at(-1)?.tokenType === token.Quote) tokens.pop();
    if (this.diagnostics.errorCount >= MAX_MALFORMED) return;
    this.diagnostics.error('lone-quote', tokenSpan(this.file, last), 'this quote has nothing to quote', {
      fix: 'put a symbol or a list after it',
    });
  }
}
