/** From a text to its forms, given a language's grammar and visitor. */
import type { CstNode, IToken } from 'chevrotain';
import { listAt } from '../../../grammar/brackets.js';
import { Quote } from '../../../grammar/hlisp/tokens.js';
import { scan, type Vocabulary } from '../../../grammar/lisp-lexer.js';
import { type LispParser, MAX_MALFORMED, type Rule } from '../../../grammar/lisp-parser.js';
import { Diagnostics, type Place } from '../../source/diagnostics.js';
import type { SourceFile } from '../../source/source-file.js';
import { matchBrackets } from '../lisp/brackets.js';
import { parseInBatches, type Piece } from '../lisp/pieces.js';
import { reportStray } from '../lisp/stray.js';
import { tokenise, tokenSpan } from '../lisp/tokens.js';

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

  read(file: SourceFile, diagnostics: Diagnostics, driveCells = Infinity): Each[] | undefined {
    const found = new Diagnostics();
    const forms = this.draft(file, found, driveCells);
    diagnostics.addInSourceOrder(found.all);
    return found.errorCount === 0 ? forms : undefined;
  }

  private draft(file: SourceFile, diagnostics: Diagnostics, driveCells: number): Each[] {
    const builder = this.builderFor(file, diagnostics);
    const tokens = tokenise(this.grammar, file.span(0, file.text.length), diagnostics) ?? [];
    for (const word of tokens) {
      if (reportStray(file, word, diagnostics) && diagnostics.errorCount >= MAX_MALFORMED) break;
    }
    // A colour code may hold a `;`, which hides the brackets on the rest of its line.
    if (diagnostics.errorCount > 0) return [];
    const { forms } = matchBrackets(file, builder.checkTokens?.(tokens) ?? tokens, diagnostics);
    const surplus = tokens.length > driveCells ? surplusItem(forms, tokens, driveCells) : undefined;
    if (surplus) {
      reportFullDrive(tokenSpan(file, surplus), driveCells, diagnostics);
      return [];
    }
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

/**
 * Each form of a file, and each item of a list, takes at least a cell of the drive, however much is shared. So a text
 * with more of either than `cells` can be refused before it is parsed, at the first one too many.
 */
function surplusItem(forms: readonly IToken[], tokens: readonly IToken[], cells: number): IToken | undefined {
  const surplusOf = (items: readonly IToken[] = []): IToken | undefined =>
    items.length > cells ? items.filter(({ tokenType }) => tokenType !== Quote)[cells] : undefined;
  const long = tokens.find((word) => surplusOf(listAt(word)?.items));
  return surplusOf(long ? listAt(long)?.items : forms);
}

export function reportFullDrive(place: Place, cells: number, diagnostics: Diagnostics): void {
  diagnostics.error(
    'drive-full',
    place,
    `the program's text and names are over the limit of ${cells} cells in the drive`,
  );
}
