/** What a procedure has already evaluated, so that the simplifier need not have it evaluated again. */
import { ScopedMap } from '../../algorithms/maps.js';
import { immediate } from '../constants.js';
import type { Atom, Check, Expression, Primitive } from '../core.js';
import { BOOLEAN } from '../kinds.js';
import { primitives } from '../primitives.js';

export type Shareable = Check | Primitive;

/** Predicates are free where they are tested. The halves of a long are shared in Flow, where each has a name. */
export function isShareable(expression: Expression): expression is Shareable {
  if (expression.kind !== 'primitive') return expression.kind === 'check';
  const { effect, yields } = primitives[expression.name];
  return effect === 'none' ? yields.length === 1 && yields[0] !== BOOLEAN : expression.name === 'check-address';
}

interface Evaluation {
  readonly expression: Shareable;
  readonly results: readonly Atom[];
  readonly epoch: number;
  /** The one before it with the same key. */
  readonly earlier: Evaluation | undefined;
}

/** Of the expressions on one variable, no more than the latest so many are looked at. */
const FARTHEST = 32;

export class Available {
  /** Changes at each call. To keep a value across one costs more than to compute it again. */
  epoch = 0;
  readonly evaluations = new ScopedMap<Atom | number, Evaluation>();

  add(expression: Shareable, results: readonly Atom[]): void {
    const key = keyOf(expression);
    this.evaluations.set(key, { expression, results, epoch: this.epoch, earlier: this.evaluations.get(key) });
  }

  /** The values of an expression that can stand in for this one. */
  find(wanted: Shareable): readonly Atom[] | undefined {
    let found = this.evaluations.get(keyOf(wanted));
    for (let distance = 0; found && distance < FARTHEST; distance++, found = found.earlier) {
      if (!isSame(found.expression, wanted)) continue;
      return found.results.length === 0 || found.epoch === this.epoch ? found.results : undefined;
    }
    return undefined;
  }
}

function keyOf({ operands }: Shareable): Atom | number {
  const [first, second] = operands;
  if (first.kind === 'variable') return first;
  return second?.kind === 'variable' ? second : identityOf(first);
}

function identityOf(atom: Atom): Atom | number {
  return immediate(atom) ?? atom;
}

function isSame(a: Shareable, b: Shareable): boolean {
  const isAlike =
    a.kind === 'check'
      ? b.kind === 'check' && a.kinds === b.kinds && a.tag === b.tag
      : b.kind !== 'check' && a.name === b.name;
  const operands: readonly Atom[] = a.operands;
  return isAlike && operands.every((each, index) => identityOf(each) === identityOf(b.operands[index]));
}
