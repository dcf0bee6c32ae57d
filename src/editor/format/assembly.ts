/** Formats assembly: labels in the margin, statements in one column, and single spaces between operands. */
import { statementNames } from '../../assembler/encode/statements.js';
import { HALFIVE_DIRECTIVE } from '../../assembler/expand/halfive.js';
import { QUOTED, withoutComment } from '../../assembler/parse/literals.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import type { SourceFile } from '../../source/source-file.js';
import { bare, columnAfter, joinRows, onlyComment, type Row, withComment } from './columns.js';
import { STATEMENT_COLUMN } from './indenter.js';

const LABELS = /^(?:\s*(?:[\w.$\\@()]+\s*:|>[^\s<>;]+>(?!>)))*/;
const SPACING = new RegExp(String.raw`${QUOTED}|'(?:[^'\\]{2}|\\x\w\w)'|\s+,?\s*|,\s*`, 'g');
const PARENTHESES = new RegExp(String.raw`${QUOTED}|'[^'\\]{2}'|[()]`, 'g');

/** These take text, as a macro does, in which a space may end up inside a string. */
const takesText = ['.macro', '.irp'];
const inMargin = ['.macro', '.endm'];

/** Gives as many lines as the file has, or nothing once it has reported why not. */
export function formatAssembly(file: SourceFile, diagnostics: Diagnostics): string[] | undefined {
  const respaced = new Set(statementNames().filter((name) => !takesText.includes(name)));
  const lines = file.text.split('\n');
  const codes = lines.map(withoutComment);
  if (!checkParentheses(file, codes, respaced, diagnostics)) return undefined;
  const statements = joinRows(
    codes.map((code) => statementRow(code, respaced)),
    STATEMENT_COLUMN,
  );
  const rows = lines.map((written, at): Row => {
    if (HALFIVE_DIRECTIVE.test(written)) return bare(written.trim());
    if (written.trim() === '') return bare(written.includes('\f') ? '\f' : '');
    if (codes[at] === '') return onlyComment(written, written.startsWith(';') ? 0 : STATEMENT_COLUMN);
    return withComment(statements[at], written, written.length - written.slice(codes[at].length).trimStart().length);
  });
  return joinRows(rows);
}

/** Only in statements whose operands are expressions: a macro's, and what holds its parameters, may be any text. */
function checkParentheses(
  file: SourceFile,
  codes: readonly string[],
  known: ReadonlySet<string>,
  diagnostics: Diagnostics,
): boolean {
  let start = 0;
  for (const code of codes) {
    const name = /^\s*([\w.$]*)/.exec(code.replace(LABELS, ''))![1].toLowerCase();
    const unmatched: RegExpExecArray[] = [];
    for (const found of known.has(name) && !code.includes('\\') ? code.matchAll(PARENTHESES) : []) {
      if (found[0] === ')' && unmatched.at(-1)?.[0] === '(') unmatched.pop();
      else if (found[0] === '(' || found[0] === ')') unmatched.push(found);
    }
    for (const { 0: bracket, index } of unmatched.slice(0, 1)) {
      const message = bracket === '(' ? 'this parenthesis is never closed' : 'this parenthesis closes nothing';
      diagnostics.error('unformattable', file.span(start + index, start + index + 1), message);
      return false;
    }
    start = file.text.indexOf('\n', start) + 1;
  }
  return true;
}

function statementRow(code: string, respaced: ReadonlySet<string>): Row {
  const [labels] = LABELS.exec(code)!;
  const left = labels.trim().replace(/\s+/g, ' ');
  const statement = code.slice(labels.length).trimStart();
  if (statement === '') return bare(left);
  const [, head, space, operands] = /^([\w.$]*)(\s*)([^]*)/.exec(statement)!;
  const name = head.toLowerCase();
  const right = head + space.replace(/\s+/, ' ') + (respaced.has(name) ? respace(operands) : operands);
  const column = left ? columnAfter(code.slice(0, code.length - statement.length)) : undefined;
  return { left, right, column, alone: inMargin.includes(name) ? 0 : STATEMENT_COLUMN };
}

function respace(operands: string): string {
  return operands
    .replace(SPACING, (found) => (/^["']/.test(found) ? found : found.includes(',') ? ', ' : ' '))
    .trimEnd();
}
