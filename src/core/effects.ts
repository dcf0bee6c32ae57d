/** What evaluating an expression of Core may do. */
import type { Expression } from './core.js';
import { BOOLEAN } from './kinds.js';
import { type Effect, primitives } from './primitives.js';

/** An `if` is as visible as its arms, which its users look into themselves. */
export function effectOf(expression: Expression): Effect {
  switch (expression.kind) {
    case 'values':
    case 'test':
      return 'none';
    case 'primitive':
      return primitives[expression.name].effect;
    case 'foreign':
      return expression.routine.effect === 'none' ? 'none' : 'visible';
    case 'trap':
      return 'stops';
    default:
      return 'visible';
  }
}

export function isPredicate(expression: Expression): boolean {
  if (expression.kind !== 'primitive') return expression.kind === 'test';
  return primitives[expression.name].yields[0] === BOOLEAN;
}
