/** Assembles one line: its labels, and its instruction or directive. */
import { nearestName } from '../../source/suggest.js';
import { checkDirectives } from '../directives/checks.js';
import { dataDirectives } from '../directives/data.js';
import { debuggingDirectives } from '../directives/debugging.js';
import type { Directive } from '../directives/directive.js';
import { layoutDirectives } from '../directives/layout.js';
import { nameDirectives } from '../directives/names.js';
import { Operands } from '../directives/operands.js';
import { HELD_COST } from '../expand/budget.js';
import { expanderDirectives } from '../expand/expander.js';
import { type Line, siteOf } from '../expand/lines.js';
import { Mistake, suggesting } from '../mistakes.js';
import type { ParsedLine, Statement } from '../parse/ast.js';
import type { Unit } from '../unit.js';
import { assembleVerbatim, instructions } from './instructions.js';
import { checkName } from './symbol-table.js';

const handlers: ReadonlyMap<string, Directive> = new Map([
  ...instructions,
  ...[nameDirectives, layoutDirectives, dataDirectives, checkDirectives, debuggingDirectives].flatMap((table) =>
    Object.entries(table),
  ),
  ['.inst', assembleVerbatim],
]);

/** Every instruction and directive, for suggestions and for editors. */
export function statementNames(): string[] {
  return [...handlers.keys(), ...expanderDirectives];
}

export function assembleLine(unit: Unit, line: Line): void {
  try {
    assembleParsed(unit, line, unit.parser.parse(line));
  } catch (thrown) {
    excuseNames(unit, line);
    throw thrown;
  }
}

function assembleParsed(unit: Unit, line: Line, { labels, statements }: ParsedLine): void {
  for (const label of labels) {
    const site = siteOf(line, label);
    if (line.from) unit.budget.spendTokens(line, HELD_COST);
    if (!label.isMark) checkName(label.name, site);
    unit.symbols.defineLabel(label.name, unit.sections.here(site), site);
  }
  for (const statement of statements) {
    const handler = handlers.get(statement.name) ?? handlers.get(statement.name.toLowerCase());
    if (!handler) throw unknown(unit, line, statement);
    handler(unit, new Operands(unit, line, statement));
  }
}

/** Excuses the names that a wrong line meant to define, so that their uses are not reported too. */
function excuseNames({ symbols }: Unit, { text }: Line): void {
  const [, ...names] = /^\s*(?:([\w.$]+)\s*[:=]|>(\S+?)>|\.(?:equ|set)\s+([\w.$]+))/i.exec(text) ?? [];
  for (const name of names) if (name) symbols.excused.add(name);
}

/** Our names for the mnemonics and directives of other assemblers. */
const habits = new Map(
  Object.entries({ mov: 'set', ld: 'set', beq: 'jz', je: 'jz', hlt: 'halt', shl: 'shift', db: '.byte', dw: '.word' }),
);

function unknown(unit: Unit, line: Line, statement: Statement): Mistake {
  const { name, operands, end } = statement;
  const near = habits.get(name.toLowerCase()) ?? nearestName(name, [...statementNames(), ...unit.macros.keys()]);
  let fix: string | undefined;
  if (/^\s*(?:=|equ\b)/i.test(line.text.slice(end))) fix = `to define a constant, write .equ ${name}, VALUE`;
  else if (name === '.org') fix = 'give a section its address with .section NAME, KIND, at=ADDRESS';
  else if (operands.length === 0 && !near) fix = `for a label, write ${name}:`;
  const kind = name.startsWith('.') ? 'directive' : 'instruction';
  const site = siteOf(line, statement);
  return new Mistake(
    `unknown-${kind}`,
    site,
    `unknown ${kind} ${name}`,
    near && !fix ? suggesting(near, site) : { fix },
  );
}
