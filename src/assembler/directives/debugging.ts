/** What a compiler says about its source. The numbers of files, lines, columns and scopes are decimal. */
import type { StatedFile } from '../encode/debug.js';
import type { StatedLocation } from '../encode/open-section.js';
import { Mistake } from '../mistakes.js';
import type { Unit } from '../unit.js';
import type { Directive, DirectiveTable } from './directive.js';
import type { Operands } from './operands.js';

/** `FILE LINE COLUMN [SCOPE]`, from operand `first` on. */
function locationIn(operands: Operands, first: number): StatedLocation {
  const { length } = operands.expect(first + 3, first + 4).all;
  return {
    file: operands.decimal(first),
    line: operands.decimal(first + 1),
    column: operands.decimal(first + 2),
    scope: length > first + 3 ? operands.decimal(first + 3) : undefined,
    site: operands.site(first),
  };
}

function fileIn({ debug }: Unit, operands: Operands): StatedFile {
  const number = operands.decimal(0);
  let file = debug.files.get(number);
  if (!file) debug.files.set(number, (file = { lines: new Map(), site: operands.site(0) }));
  return file;
}

function declaredTwice(operands: Operands): Mistake {
  return new Mistake(
    'duplicate-number',
    operands.site(0),
    `there is already a ${operands.statement.name} ${operands.decimal(0)}`,
  );
}

const file: Directive = (unit, operands) => {
  const stated = fileIn(unit, operands.expect(2, 3));
  if (stated.declared) throw declaredTwice(operands);
  stated.declared = { name: operands.string(1), bundled: operands.all.length > 2 && !!operands.choice(2, ['bundled']) };
};

const scope: Directive = ({ debug }, operands) => {
  const number = operands.expect(2, 6).decimal(0);
  if (debug.scopes.has(number)) throw declaredTwice(operands);
  const inlinedAt = operands.all.length > 2 ? locationIn(operands, 2) : undefined;
  debug.scopes.set(number, { name: operands.string(1), inlinedAt, site: operands.site(0) });
};

const location: Directive = ({ debug }, operands) => {
  debug.isGenerated = true;
  debug.location = operands.all.length === 1 && operands.decimal(0) === 0 ? undefined : locationIn(operands, 0);
};

const note: Directive = (unit, operands) => {
  const { all, head } = operands.expect(1, Infinity);
  const section = unit.sections.current(head);
  if (section.space !== 'code') throw new Mistake('wrong-section', head, '.note can only stand in a code section');
  const offset = section.size;
  const kind = all[0].kind === 'string' ? operands.string(0) : operands.word(0, 'a word for its kind');
  const written = all
    .slice(1)
    .map((each, index) => (each.kind === 'string' ? operands.string(index + 1) : operands.formula(index + 1)));
  unit.later(() => {
    const stored = written.map((each) =>
      typeof each === 'string' ? each : unit.terms.indexOf(unit.evaluator.evaluate(each)),
    );
    section.notes.push({ offset, kind, operands: stored });
  });
};

export const debuggingDirectives: DirectiveTable = {
  '.file': file,
  '.source': (unit, operands) =>
    void fileIn(unit, operands.expect(3)).lines.set(operands.decimal(1), operands.string(2)),
  '.scope': scope,
  '.loc': location,
  '.note': note,
};
