/** From the text of a line to its AST, or to a mistake that says what is wrong with it. */
import { EOF, type IToken, type Lexer, tokenMatcher } from 'chevrotain';
import { Parser } from '../../../grammar/assembly/parser.js';
import * as token from '../../../grammar/assembly/tokens.js';
import { codePointName } from '../../source/excerpt.js';
import type { Budget } from '../expand/budget.js';
import type { Line, Site } from '../expand/lines.js';
import { limits } from '../limits.js';
import { Mistake, pastLimit } from '../mistakes.js';
import type { ParsedLine } from './ast.js';
import { parsePlainLine } from './plain-line.js';
import { LineVisitor } from './visitor.js';

let grammar: { readonly lexer: Lexer; readonly parser: Parser } | undefined;

/** Enough for the lines that repetitions say over and over. */
const CACHED_LINES = 4096;

interface Parsed {
  readonly parsed: ParsedLine;
  readonly tokenCount: number;
}

export class LineParser {
  private readonly cache = new Map<string, Parsed>();

  constructor(private readonly budget: Budget) {}

  parse(line: Line): ParsedLine {
    const plain = parsePlainLine(line.text);
    if (plain) return plain;
    const cached = this.cache.get(line.text);
    const result = cached ?? parseByGrammar(line);
    if (line.from) this.budget.spendTokens(line, cached ? result.tokenCount / 4 : result.tokenCount);
    if (this.cache.size === CACHED_LINES) this.cache.clear();
    if (!cached) this.cache.set(line.text, result);
    return result.parsed;
  }
}

export function parseByGrammar(line: Line): Parsed {
  const { lexer, parser } = (grammar ??= { lexer: token.createLexer(), parser: new Parser() });
  const { tokens } = lexer.tokenize(line.text);
  if (tokens.length > limits.nesting) checkDepth(line, tokens);
  const tree = parser.parse(tokens);
  if (!tree) throw explain(line, tokens, parser.errors[0].token);
  return { parsed: new LineVisitor(line).line(tree.children), tokenCount: tokens.length };
}

function siteAt(line: Line, { startOffset, image }: IToken, length = image.length): Site {
  return { line, start: startOffset, end: startOffset + length };
}

/** The parser and the evaluator recurse, so what they could not get through is refused beforehand. */
function checkDepth(line: Line, tokens: readonly IToken[]): void {
  let depth = 0;
  let operators = 0;
  let afterValue = false;
  for (const each of tokens) {
    const isOperator = tokenMatcher(each, token.Infix) || tokenMatcher(each, token.Prefix);
    if (depth === 0 && (each.tokenType === token.Comma || (afterValue && !isOperator))) operators = 0;
    if (each.tokenType === token.Open && ++depth > limits.nesting) {
      throw pastLimit(siteAt(line, each), 'parentheses are nested too deeply', limits.nesting, 'levels');
    }
    if (isOperator && ++operators > limits.operatorsInOperand) {
      throw pastLimit(siteAt(line, each), 'this expression is too long', limits.operatorsInOperand, 'operators');
    }
    if (each.tokenType === token.Close) depth = Math.max(0, depth - 1);
    afterValue = !isOperator && each.tokenType !== token.Open;
  }
}

function explain(line: Line, tokens: readonly IToken[], culprit: IToken): Mistake {
  const mistake = (at: IToken, message: string, fix?: string): Mistake =>
    new Mistake('syntax', siteAt(line, at), message, { fix });
  const last = tokens[tokens.length - 1];
  const foreign = tokens.find(({ startOffset }) => /^\/[/*]/.test(line.text.slice(startOffset, startOffset + 2)));
  if (foreign) return mistake(foreign, 'this is not how a comment starts', 'start a comment with ;');
  if (last.tokenType === token.Stray) return explainStray(line, last);

  const index = culprit.tokenType === EOF ? tokens.length : tokens.indexOf(culprit);
  const previous = tokens[index - 1] ?? culprit;
  const unclosed: IToken[] = [];
  for (const each of tokens.slice(0, index)) {
    if (each.tokenType === token.Open) unclosed.push(each);
    else if (each.tokenType === token.Close) unclosed.pop();
  }
  if (index === 0) return mistake(culprit, `expected an instruction, a directive or a label, not ${culprit.image}`);
  if ([token.Infix, token.Prefix, token.Mode, token.Open].some((type) => tokenMatcher(previous, type))) {
    return mistake(previous, `expected a value after ${previous.image}`);
  }
  if (unclosed.length > 0 && index === tokens.length) return mistake(unclosed[0], 'this parenthesis is never closed');
  if (unclosed.length > 0) return mistake(culprit, `expected an operator or ), not ${culprit.image}`);
  if (culprit.tokenType === token.Close) return mistake(culprit, 'this parenthesis closes nothing');
  if (culprit.tokenType === token.Comma) return mistake(culprit, 'expected an operand before this comma');
  const isOperator = tokenMatcher(culprit, token.Infix);
  return mistake(culprit, `unexpected ${culprit.image}`, isOperator ? SPACED_EXPRESSION : undefined);
}

export const SPACED_EXPRESSION = 'white space ends an operand, so put an expression with spaces in parentheses';

const strayFixes: readonly (readonly [RegExp, string])[] = [
  [/[“”„‘’]/, 'use straight quotation marks'],
  [/'/, "write one character as 'A', and a string in double quotation marks"],
  [/#/, 'a comment starts with ; and #i and #d start a line; #31 is a decimal number'],
  [/\\/, 'a backslash goes before a parameter of the macro that it stands in'],
  [/[[\]]/, 'write a pointer as *CELL'],
  [/[\p{L}\p{N}]/u, 'a name is made of ASCII letters, digits and _ . $'],
];

function explainStray(line: Line, stray: IToken): Mistake {
  const [character] = stray.image;
  if (character === '"') return new Mistake('syntax', siteAt(line, stray), 'this string is never closed');
  const shown = /[!-~]/.test(character) ? character : codePointName(character);
  const fix = strayFixes.find(([pattern]) => pattern.test(character))?.[1];
  return new Mistake('syntax', siteAt(line, stray, character.length), `unexpected character ${shown}`, { fix });
}
