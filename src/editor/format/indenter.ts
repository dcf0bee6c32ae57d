/**
 * Lisp's indentation, by the rules of Emacs's Scheme mode, with additions for what Emacs would have to be told. Data
 * lines up under its first item. A macro's pattern says where its body begins. And a lambda that ends a call is a body:
 *
 *     (repeat 3 (lambda (i)        (repeat 3
 *       (write i)))                  (lambda (i) (write i)))
 */
import { type IToken, tokenMatcher, type TokenType } from 'chevrotain';
import { Close, Open } from '../../../grammar/brackets.js';
import { scan } from '../../../grammar/lisp-lexer.js';
import type { LanguageName } from '../../pipeline/languages.js';
import { columnAfter } from './columns.js';
import { type Dialect, dialects, type Shape } from './dialects.js';

export const INDENT = 2;

/** Where a statement of assembly starts. */
export const STATEMENT_COLUMN = 8;

interface OpenList {
  readonly column: number;
  readonly line: number;
  /** The indentation of the line that it opens on. */
  readonly margin: number;
  /** Whether it is the last item of each list that is opened before it on its line. */
  readonly endsLine: boolean;
  /** Whether its body hangs from `margin`. */
  hangs?: boolean;
  isData: boolean;
  head?: string;
  shape?: Shape;
  items: number;
  itemsOnFirstLine: number;
  operandColumn?: number;
}

export const isAny = (token: IToken | undefined, types: readonly TokenType[] = []): boolean =>
  token !== undefined && types.some((type) => tokenMatcher(token, type));

/** Is told of each token in turn, and says how far a line that came next would be indented. */
export class Indenter {
  private readonly lists: OpenList[] = [];
  /** The indexes of the opening brackets whose lists have an item after them. */
  private readonly followed = new Set<number>();
  private readonly macros: ReadonlyMap<string, Shape>;
  /** The index of the token that comes next. */
  private next = 0;
  private line = 0;
  private margin = 0;

  constructor(
    private readonly tokens: readonly IToken[],
    private readonly dialect: Dialect,
  ) {
    this.macros = shapesOfMacros(tokens);
    const open: number[] = [];
    tokens.forEach(({ tokenType }, at) => {
      if (tokenType === Open) open.push(at);
      const start = tokenType === Close ? open.pop() : undefined;
      if (start !== undefined && (tokens[at + 1]?.tokenType ?? Close) !== Close) this.followed.add(start);
    });
  }

  get indentation(): number {
    const list = this.lists.at(-1);
    if (!list) return 0;
    const { column, shape, items, itemsOnFirstLine, operandColumn = column + 1 } = list;
    if (list.isData) return column + 1;
    const isCallback = items > 0 && items === itemsOnFirstLine && list.head !== 'if' && this.isLastLambda(this.next);
    if (shape === undefined) return isCallback ? column + INDENT : operandColumn;
    const left = list.hangs ? list.margin : column;
    if (shape === 'definition') return left + INDENT;
    if (items <= shape) return left + 2 * INDENT;
    return itemsOnFirstLine > shape + 1 ? operandColumn : left + INDENT;
  }

  startLine(margin: number): void {
    this.line++;
    this.margin = margin;
  }

  /** Takes the token with this index, which stands in `column`. */
  take(at: number, column: number): void {
    const { tokens, dialect, line, margin } = this;
    const [token, before] = [tokens[at], tokens[at - 1]];
    this.next = at + 1;
    if (token.tokenType === Close) return void this.lists.pop();
    const outer = this.lists.at(-1);
    const isQuoted = isAny(before, dialect.quotes);
    const isSuffix = isAny(token, dialect.suffixes) && before?.tokenType !== Open;
    if (outer && !isQuoted && !isSuffix && !isAny(before, dialect.prefixes)) this.addItem(outer, token, column);
    if (token.tokenType !== Open) return;
    const endsLine = outer?.line !== line || (outer.endsLine && !this.followed.has(at));
    const isData = isQuoted || (outer?.head === 'let' && outer.items === 2);
    const isBlock = tokens[at + 1]?.image === 'begin' && outer?.line === line && outer.hangs;
    const hangs = endsLine && outer?.items !== 1 && (this.isLastLambda(at) || isBlock);
    this.lists.push({ column, line, margin, endsLine, hangs, isData, items: 0, itemsOnFirstLine: 0 });
  }

  private isLastLambda(at: number): boolean {
    const { tokens, dialect, followed } = this;
    return tokens[at]?.tokenType === Open && dialect.lambdas.includes(tokens[at + 1]?.image) && !followed.has(at);
  }

  private addItem(list: OpenList, token: IToken, column: number): void {
    const { shapes, literals, quotes } = this.dialect;
    const isOnFirstLine = list.line === this.line;
    if (list.items === 0) {
      list.head = token.image;
      list.shape =
        this.macros.get(token.image) ??
        shapes.get(token.image) ??
        (/^def(ine|un$|macro$)/.test(token.image) ? 'definition' : undefined);
      list.isData ||= token.tokenType === Open || isAny(token, literals) || isAny(token, quotes);
    } else if (list.items === 1) {
      if (isOnFirstLine) list.operandColumn = column;
      const isNamedLet = list.head === 'let' && list.shape === 1 && token.tokenType.name === 'Name';
      if (isNamedLet) list.shape = 2;
    }
    list.items++;
    if (isOnFirstLine) list.itemsOnFirstLine++;
  }
}

/** For each `define-syntax` whose first pattern has an operand named `body` or `form`: how many come before that. */
function shapesOfMacros(tokens: readonly IToken[]): Map<string, Shape> {
  const shapes = new Map<string, Shape>();
  tokens.forEach(({ image }, start) => {
    if (image !== 'define-syntax' || tokens[start + 3]?.image !== 'syntax-rules') return;
    // The pattern is the third list that opens within the `syntax-rules`, after the literals and the rule.
    let [opened, depth, items] = [0, 0, 0];
    for (let at = start + 4; at < tokens.length && (opened < 3 || depth > 0); at++) {
      const { tokenType, image: word } = tokens[at];
      if (depth === 1 && /^(body|forms?)$/.test(word)) return void shapes.set(tokens[start + 1].image, items - 1);
      if (depth === 1 && tokenType !== Close && word !== '.') items++;
      if (tokenType === Open && ++opened >= 3) depth++;
      if (tokenType === Close && depth > 0) depth--;
    }
  });
  return shapes;
}

/** For an editor: the indentation of a line that starts at `offset`, below the lines as they stand. */
export function indentationAt(text: string, offset: number, language: LanguageName): number {
  const dialect = dialects[language];
  const all = scan(text, dialect.vocabulary);
  const before = all.filter(({ startOffset }) => startOffset < offset);
  // While a bracket is missing, the text below says nothing reliable about where lists end.
  const balance = all.reduce((sum, { tokenType }) => sum + Number(tokenType === Open) - Number(tokenType === Close), 0);
  const indenter = new Indenter(balance === 0 ? all : before, dialect);
  let [done, column] = [0, 0];
  before.forEach(({ startOffset }, at) => {
    const lines = text.slice(done, startOffset).split('\n');
    column = columnAfter(lines[lines.length - 1], lines.length > 1 ? 0 : column);
    if (lines.length > 1 || at === 0) indenter.startLine(column);
    indenter.take(at, column);
    done = startOffset;
  });
  return indenter.indentation;
}
