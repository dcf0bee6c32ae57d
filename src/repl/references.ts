/** What `,doc` says of the names that a session has defined. */
import type { Analysed } from '../frontends/eloquent/analyse.js';
import { type Define, type Expression, partsOf, type RecordProcedure } from '../frontends/eloquent/ast.js';
import { type Reference, referenceAt } from '../library/reference.js';
import { outermostUse } from '../source/source-file.js';

/** For the variables and macros that an entry defines at its top level. */
export function referencesIn({ program, resolution, leaves }: Analysed): Map<string, Reference> {
  const references = new Map<string, Reference>();
  const topLevel = new Set(resolution.definitions.get(program));
  const forms: Expression[] = [...program.forms];
  for (const form of forms) {
    if (form.kind === 'sequence' || form.kind === 'define-record') forms.push(...partsOf(form));
    const variable = form.kind === 'define' ? resolution.variables.get(form.name) : undefined;
    if (form.kind === 'define' && variable && topLevel.has(variable)) references.set(variable.key, describe(form));
  }
  for (const { role, key, name, declaration } of new Set(resolution.variables.values())) {
    if (role !== 'macro' || !declaration || !leaves.macros.has(key)) continue;
    const { file, start } = declaration.span;
    references.set(key, referenceAt(file, Math.max(0, file.text.lastIndexOf('(', start)), name));
  }
  return references;
}

/** A definition that a macro has made has the comment above the macro's use. */
function describe({ name: { text: name }, value, span }: Define): Reference {
  const { file, start } = outermostUse(span);
  const written = referenceAt(file, start, name);
  if (value.kind !== 'record-procedure') return written;
  const [operands, text] = describeRecordProcedure(value);
  return { call: `(${[name, ...operands].join(' ')})`, text: [text, written.text].join('\n').trim() };
}

function describeRecordProcedure({
  type: { name, fields },
  operation,
  field = 0,
}: RecordProcedure): [readonly string[], string] {
  switch (operation) {
    case 'make':
      return [fields, `A new record of the type \`${name}\`.`];
    case 'test':
      return [['value'], `Whether it is a record of the type \`${name}\`.`];
    case 'get':
      return [[name], `The record's \`${fields[field]}\`.`];
    case 'set':
      return [[name, 'value'], `\`value\`, after storing it as the record's \`${fields[field]}\`.`];
  }
}
