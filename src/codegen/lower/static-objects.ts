/**
 * Finds the records and vectors that can lie at fixed addresses: those that a top-level definition makes, of a size that
 * is known, and in which there is never anything for the collector to follow.
 */
import type { Facts } from '../../core/analyses/values.js';
import { immediate } from '../../core/constants.js';
import type { Atom, Expression, Program } from '../../core/core.js';
import { TRACED } from '../../core/kinds.js';
import { ObjectCell } from '../../runtime/layout.js';
import type { Label } from '../flow/flow.js';
import type { Statics } from '../flow/statics.js';

/** From each variable that holds one to its address. Together they take no more than `room` cells. */
export function findStaticObjects({ body }: Program, facts: Facts, statics: Statics, room: number): Map<Atom, Label> {
  const found = new Map<Atom, Label>();
  const sizes = new Map<Atom, number>();
  for (const binding of body.bindings) {
    if (binding.kind !== 'let' || binding.results.length !== 1) continue;
    const [{ value }, [variable]] = [binding, binding.results];
    const fields = fieldsMadeBy(value);
    if (fields !== undefined) sizes.set(variable, ObjectCell.FIELDS + fields);
    const made = value.kind === 'values' ? value.operands[0] : variable;
    const size = sizes.get(made) ?? Infinity;
    if (variable.origin !== 'top-level' || size > room || found.has(made) || facts.contentKinds(variable) & TRACED)
      continue;
    room -= size;
    const label = statics.object(variable.name, size);
    found.set(made, label).set(variable, label);
  }
  return found;
}

function fieldsMadeBy(expression: Expression): number | undefined {
  const { operands } = expression;
  const name = expression.kind === 'primitive' && expression.name;
  if (name === 'make-vector') return immediate(operands[0]!);
  return name === 'vector' ? operands.length : name === 'make-record' ? operands.length - 1 : undefined;
}
