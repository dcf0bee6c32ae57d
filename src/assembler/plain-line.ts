/**
 * A short cut past the grammar, for the lines that compilers write by the ten thousand: a label, a name, and operands
 * that are a word, a string, or the sum or difference of two words. It gives the grammar's own tree, as a property
 * test checks, at a fraction of the cost. Every other line, and so every mistake, is left to the grammar.
 */
import type { Expression, Label, Operand, ParsedLine, Statement } from './ast.js';

const WORD = String.raw`[\w.$]+`;
const SUM = String.raw`${WORD}(?:[-+]${WORD})?`;
const INSTRUCTION = String.raw`\w[\w.$]*(?:[ \t]+[=*]?${SUM},?)*`;
const DIRECTIVE_OPERANDS = String.raw`(?:[ \t]+(?:${SUM}|"[^"\\]*(?:\\.[^"\\]*)*"),?)*`;
const ANNOTATIONS = String.raw`(?:[ \t]+\| \.(?:loc|note)${DIRECTIVE_OPERANDS})*`;
const STATEMENT = String.raw`(?:${INSTRUCTION}|\.${WORD}${DIRECTIVE_OPERANDS})${ANNOTATIONS}`;
const PLAIN = new RegExp(String.raw`^[ \t]*(?![ \t])(?:${WORD}:(?:[ \t]+${STATEMENT})?|${STATEMENT}|)[ \t]*(?:;|$)`);

const LONGEST = 2000;

const [SPACE, QUOTE, STAR, COMMA, COLON, SEMICOLON, EQUALS, BACKSLASH, BAR] = Array.from(' "*,:;=\\|', (each) =>
  each.charCodeAt(0),
);

const NO_LABELS: readonly Label[] = [];

export function parsePlainLine(text: string): ParsedLine | undefined {
  if (text.length > LONGEST || !PLAIN.test(text)) return undefined;
  let labels = NO_LABELS;
  const statements: Statement[] = [];
  let first: Statement | undefined;
  let operands: Operand[] | undefined;
  for (let start = 0, end: number; start < text.length; start = end) {
    const code = text.charCodeAt(start);
    if (code === SEMICOLON) break;
    if (code <= SPACE || code === COMMA || code === COLON || code === BAR) {
      if (code === BAR) operands = undefined;
      end = start + 1;
    } else if (operands) {
      const operand = operandAt(text, start, code);
      operands.push(operand);
      end = operand.end;
    } else {
      end = wordEnd(text, start);
      const name = text.slice(start, end);
      if (end < text.length && text.charCodeAt(end) === COLON) labels = [{ name, isMark: false, start, end }];
      else if (first) statements.push({ name, operands: (operands = []), start, end });
      else first = { name, operands: (operands = []), start, end };
    }
  }
  if (first) statements.push(first);
  return { labels, statements };
}

function operandAt(text: string, start: number, code: number): Operand {
  if (code === QUOTE) {
    let close = start + 1;
    while (text.charCodeAt(close) !== QUOTE) close += text.charCodeAt(close) === BACKSLASH ? 2 : 1;
    return { kind: 'string', raw: text.slice(start + 1, close), start, end: close + 1 };
  }
  const mode = code === EQUALS ? 'constant' : code === STAR ? 'pointer' : 'cell';
  let value = wordAt(text, mode === 'cell' ? start : start + 1);
  const operator = text.charAt(value.end);
  if (operator === '+' || operator === '-') {
    const right = wordAt(text, value.end + 1);
    value = { kind: 'operation', operator, left: value, right, start: value.start, end: right.end };
  }
  return { kind: 'value', mode, value, start, end: value.end };
}

function wordAt(text: string, start: number): Expression {
  const end = wordEnd(text, start);
  return { kind: 'word', text: text.slice(start, end), start, end };
}

const word = new RegExp(WORD, 'y');

function wordEnd(text: string, start: number): number {
  word.lastIndex = start;
  word.test(text);
  return word.lastIndex;
}
