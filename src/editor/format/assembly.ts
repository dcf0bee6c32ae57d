/** Formats assembly: labels in the margin, statements in one column, and single spaces between operands. */
import { statementNames } from '../../assembler/encode/statements.js';
import { HALFIVE_DIRECTIVE } from '../../assembler/expand/halfive.js';
import { QUOTED, withoutComment } from '../../assembler/parse/literals.js';
import { bare, columnAfter, joinRows, onlyComment, type Row, withComment } from './columns.js';
import { STATEMENT_COLUMN } from './indenter.js';

const LABELS = /^(?:\s*(?:[\w.$\\@()]+\s*:|>[^\s<>;]+>(?!>)))*/;
const SPACING = new RegExp(String.raw`${QUOTED}|'(?:[^'\\]{2}|\\x\w\w)'|\s+,?\s*|,\s*`, 'g');

/** These take text, as a macro does, in which a space may end up inside a string. */
const takesText = ['.macro', '.irp'];
const inMargin = ['.macro', '.endm'];

export function formatAssembly(text: string): string[] {
  const respaced = new Set(statementNames().filter((name) => !takesText.includes(name)));
  const lines = text.split('\n');
  const codes = lines.map(withoutComment);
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
