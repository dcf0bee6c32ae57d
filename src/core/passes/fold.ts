/**
 * Constant folding and algebra, for the simplifier: what an expression is known to yield, given how its operands were
 * made. A check that must fail becomes its trap, and so stays an error for run time.
 *
 *     p = cons a 1; x = cdr p; add x 2   →   3
 */
import { immediate, kindOf } from '../constants.js';
import { type Atom, boolean, type Expression, number, type Primitive, trap, values, type Variable } from '../core.js';
import { ANY_KIND, BOOLEAN, Kind, type Kinds } from '../kinds.js';
import { primitives } from '../primitives.js';

export interface Definitions {
  expression(variable: Variable): Expression | undefined;
  isLambda(variable: Variable): boolean;
}

export function fold(expression: Expression, definitions: Definitions): Expression {
  const { site } = expression;
  if (expression.kind === 'primitive') {
    const atoms = foldPrimitive(expression, definitions);
    return atoms ? values(site, ...atoms) : expression;
  }
  if (expression.kind !== 'test' && expression.kind !== 'check') return expression;
  const kinds = evidentKinds(expression.operands[0], definitions);
  const passes = !(kinds & ~expression.kinds);
  if (!passes && kinds & expression.kinds) return expression;
  if (expression.kind === 'test') return values(site, boolean(passes));
  return passes ? values(site) : trap(site, expression.failure);
}

/** The kinds that an atom can have, going by its definition alone. */
export function evidentKinds(atom: Atom, definitions: Definitions): Kinds {
  if (atom.kind !== 'variable') return kindOf(atom);
  if (definitions.isLambda(atom)) return Kind.PROCEDURE;
  const definition = definitions.expression(atom);
  if (definition?.kind === 'test') return BOOLEAN;
  const kinds = definition?.kind === 'primitive' ? primitives[definition.name].yields[0] : 'stored';
  return kinds === 'stored' ? ANY_KIND : kinds;
}

function foldPrimitive({ name, operands }: Primitive, definitions: Definitions): Atom[] | undefined {
  const { compute } = primitives[name];
  const [x, y] = operands;
  if (compute && x.kind === 'number' && operands.every((operand) => operand.kind === 'number')) {
    const results = compute(...operands.map(({ value }) => value));
    return results.map((result) => (typeof result === 'number' ? number(result) : boolean(result)));
  }
  switch (name) {
    case 'car':
    case 'cdr': {
      if (x.kind === 'pair') return [x[name]];
      const made = x.kind === 'variable' ? definitions.expression(x) : undefined;
      return made?.kind === 'primitive' && made.name === 'cons' ? [made.operands[name === 'car' ? 0 : 1]] : undefined;
    }
    case 'same?':
      if (x === y) return [boolean(true)];
      return immediate(x) === undefined || immediate(y) === undefined
        ? undefined
        : [boolean(immediate(x) === immediate(y))];
    case 'add':
    case 'or':
    case 'xor':
      return isZero(x) ? [y] : isZero(y) ? [x] : undefined;
    case 'sub':
    case 'shift':
      return isZero(y) ? [x] : undefined;
    default:
      return undefined;
  }
}

function isZero(atom: Atom): boolean {
  return atom.kind === 'number' && atom.value === 0;
}
