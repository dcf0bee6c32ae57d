/** From a text to its forms, given a language's grammar and visitor. */
import type { CstNode, IToken } from 'chevrotain';
import { scan, type Vocabulary } from '../../../grammar/lisp-lexer.js';
import type { LispParser, Rule } from '../../../grammar/lisp-parser.js';
import { Diagnostics } from '../../source/diagnostics.js';
import type { SourceFile } from '../../source/source-file.js';
import { matchBrackets } from '../lisp/brackets.js';
import { parseInBatches, type Piece } from '../lisp/pieces.js';
import { tokenise } from '../lisp/tokens.js';

export interface Grammar extends Vocabulary {
  readonly Parser: new () => LispParser & { readonly program: Rule };
}

/** Builds the AST of one file, and knows what can be wrong with it besides its brackets. */
export interface Builder<Each> {
  /** Reports the mistakes that the tokens show, and gives those that are to be parsed. */
  checkTokens?(tokens: readonly IToken[]): readonly IToken[];
  reportMalformed?(form: IToken): void;
  addPiece(piece: Piece): void;
  forms(tree: CstNode): Each[];
}

export class Syntax<Each> {
  // Made on first use: most commands never read this language.
  private parser?: InstanceType<Grammar['Parser']>;

  constructor(
    private readonly grammar: Grammar,
    private readonly builderFor: (file: SourceFile, diagnostics: Diagnostics) => Builder<Each>,
  ) {}

  tokensOf(text: string): IToken[] {
    return scan(text, this.grammar);
  }

  read(file: SourceFile, diagnostics: Diagnostics): Each[] | undefined {
    const found = new Diagnostics();
    const forms = this.draft(file, found);
    diagnostics.addInSourceOrder(found.all);
    return found.errorCount === 0 ? forms : undefined;
  }

  private draft(file: SourceFile, diagnostics: Diagnostics): Each[] {
    const builder = this.builderFor(file, diagnostics);
    const tokens = tokenise(this.grammar, file.span(0, file.text.length), diagnostics) ?? [];
    const { forms } = matchBrackets(file, builder.checkTokens?.(tokens) ?? tokens, diagnostics);
    const isSound = diagnostics.errorCount === 0;
    const parser = (this.parser ??= new this.grammar.Parser());
    const batches: Each[][] = [];
    for (const { tree, pieces, malformed } of parseInBatches(parser, parser.program, forms)) {
      for (const { token } of malformed) builder.reportMalformed?.(token);
      if (!tree || !isSound || malformed.length > 0) continue;
      for (const piece of pieces) builder.addPiece(piece);
      batches.push(builder.forms(tree));
    }
    return batches.flat();
  }
}
