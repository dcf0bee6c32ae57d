/**
 * A short cut past the grammar, for the lines that the compiler writes by the thousand: a label, a name, and operands
 * like `a`, `"a"`, `a+b`, `a-b`, `a+b<c`, `a=b` and `%101`. It saves about a sixth of the time of building a game.
 * It gives the grammar's own tree, as a property test checks. Every other line, and so every mistake, is left to the
 * grammar.
 */
import type { Expression, Label, Operand, ParsedLine, Statement } from './ast.js';

const WORD = String.raw`[\w.$]+`;
const VALUE = String.raw`${WORD}(?:[-+]${WORD})?(?:<${WORD})?`;
const INSTRUCTION = String.raw`\w[\w.$]*(?:[ \t]+[=*]?${VALUE},?)*`;
const DIRECTIVE_OPERANDS = String.raw`(?:[ \t]+(?:${VALUE}|${WORD}=${WORD}|%[01]{1,16}|"[^"\\]*(?:\\.[^"\\]*)*"),?)*`;
const ANNOTATIONS = String.raw`(?:[ \t]+\| \.(?:loc|note)${DIRECTIVE_OPERANDS})*`;
const STATEMENT = String.raw`(?:${INSTRUCTION}|\.${WORD}${DIRECTIVE_OPERANDS})${ANNOTATIONS}`;
const PLAIN = new RegExp(String.raw`^[ \t]*(?![ \t])(?:${WORD}:(?:[ \t]+${STATEMENT})?|${STATEMENT}|)[ \t]*(?:;|$)`);

const LONGEST = 2000;

/** In a plain line: a label, a name, an operand, a bar or the comment. */
const PART = /[^\s,;"]+|"[^"\\]*(?:\\.[^"\\]*)*"|;[^]*/g;
const OPERATOR = /[-+<]/;
const LAST_OPERATOR = /[-+<][^-+<]*$/;

const NO_LABELS: readonly Label[] = [];

export function parsePlainLine(text: string): ParsedLine | undefined {
  if (text.length > LONGEST || !PLAIN.test(text)) return undefined;
  const hasOperators = OPERATOR.test(text);
  let labels = NO_LABELS;
  const statements: Statement[] = [];
  let first: Statement | undefined;
  let operands: Operand[] | undefined;
  let end = 0;
  const parts: readonly string[] = text.match(PART) ?? [];
  for (const part of parts) {
    const start = text.indexOf(part, end);
    const initial = part[0];
    end = start + part.length;
    if (initial === ';') break;
    if (initial === '|') operands = undefined;
    else if (initial === '"') operands!.push({ kind: 'string', raw: part.slice(1, -1), start, end });
    else if (initial === '%') operands!.push(binary(part, start, end));
    else if (operands && part.indexOf('=') > 0) operands.push(attribute(part, start, end));
    else if (operands) {
      const mode = initial === '=' ? 'constant' : initial === '*' ? 'pointer' : 'cell';
      const word: Word =
        mode === 'cell'
          ? { kind: 'word', text: part, start, end }
          : { kind: 'word', text: part.slice(1), start: start + 1, end };
      operands.push({ kind: 'value', mode, value: hasOperators ? takenApart(word) : word, start, end });
    } else if (first) statements.push({ name: part, operands: (operands = []), start, end });
    else if (part.endsWith(':')) labels = [{ name: part.slice(0, -1), isMark: false, start, end: end - 1 }];
    else first = { name: part, operands: (operands = []), start, end };
  }
  if (first) statements.push(first);
  return { labels, statements };
}

type Word = Expression & { readonly kind: 'word' };

function binary(part: string, start: number, end: number): Operand {
  const value: Expression = { kind: 'number', value: parseInt(part.slice(1), 2), start, end };
  return { kind: 'value', mode: 'cell', value, start, end };
}

function attribute(part: string, start: number, end: number): Operand {
  const [name, text] = part.split('=');
  return { kind: 'attribute', name, value: { kind: 'word', text, start: end - text.length, end }, start, end };
}

function takenApart(word: Word): Expression {
  const { text, start, end } = word;
  const at = text.search(LAST_OPERATOR);
  if (at < 0) return word;
  const left = takenApart({ kind: 'word', text: text.slice(0, at), start, end: start + at });
  const right: Word = { kind: 'word', text: text.slice(at + 1), start: start + at + 1, end };
  return { kind: 'operation', operator: text[at] as '+' | '-' | '<', left, right, start, end };
}
