/**
 * Takes Core, and gives a variable to each field of a record that is never passed on, stored or compared.
 *
 *     p = make-record 102, a, b; record-set p, 0, c; record-ref p, 0   →   x = box a; y = box b; set-box x, c; unbox x
 */
import { censusOf } from '../analyses/census.js';
import { primitive } from '../builder.js';
import { immediate } from '../constants.js';
import { type Atom, type Binding, type Expression, type Let, type Program, values } from '../core.js';
import { rewrite, walk } from '../walk.js';

const isAccess = (expression: Expression): boolean =>
  expression.kind === 'primitive' &&
  (expression.name === 'record-ref' || expression.name === 'record-set') &&
  expression.operands[1].kind === 'number';

export function splitRecords(program: Program): Program {
  const accesses = new Map<Atom, { count: number; readonly assigned: Set<number> }>();
  walk(program.body, (expression) => {
    if (!isAccess(expression)) return;
    const [record, index, stored]: readonly Atom[] = expression.operands;
    const found = accesses.get(record) ?? { count: 0, assigned: new Set() };
    accesses.set(record, found);
    found.count++;
    if (stored) found.assigned.add(immediate(index)!);
  });
  if (accesses.size === 0) return program;
  const census = censusOf(program.body);
  /** For each record that is split, its fields: the boxes of those that are assigned, and else their values. */
  const split = new Map<Atom, readonly Atom[]>();

  const binding = (original: Let): readonly Binding[] | undefined => {
    const { results, value } = original;
    const [record] = results;
    const found = accesses.get(record);
    if (value.kind !== 'primitive' || value.name !== 'make-record' || found?.count !== census.of(record).all)
      return undefined;
    const given = value.operands.slice(1);
    const fields = given.map((_, index) => ({ ...record, name: `${record.name}.${index}` }));
    split.set(record, fields);
    return given.map((field, index) => ({
      kind: 'let',
      results: [fields[index]],
      value: found.assigned.has(index) ? primitive(value.site, 'box', field) : values(value.site, field),
    }));
  };
  const expression = (access: Expression): Expression => {
    const [record, index, stored]: readonly Atom[] = access.operands;
    const field = split.get(record)?.[immediate(index)!];
    if (!field) return access;
    if (stored) return primitive(access.site, 'set-box', field, stored);
    return accesses.get(record)!.assigned.has(immediate(index)!)
      ? primitive(access.site, 'unbox', field)
      : values(access.site, field);
  };
  return { ...program, body: rewrite(program.body, { binding, expression }) };
}
