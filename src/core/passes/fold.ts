/**
 * Constant folding and algebra, for the simplifier: what an expression is known to yield, given how its operands were
 * made. A check that must fail becomes its trap, and so stays an error for run time.
 *
 *     p = cons a 1; x = cdr p; add x 2   →   3
 */
import { immediate, kindOf } from '../constants.js';
import { type Atom, boolean, type Expression, number, type Primitive, trap, values, type Variable } from '../core.js';
import { ANY_KIND, BOOLEAN, Kind, type Kinds } from '../kinds.js';
import { type PrimitiveName, primitives } from '../primitives.js';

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
  if (expression.kind === 'foreign') {
    const { routine, operands } = expression;
    const numbers = operands.flatMap((operand) => (operand.kind === 'number' ? operand.value : []));
    const results = numbers.length === operands.length ? routine.compute?.(...numbers) : undefined;
    return results?.every(Number.isFinite) ? values(site, ...results.map(number)) : expression;
  }
  if (expression.kind !== 'test' && expression.kind !== 'check') return expression;
  const kinds = evidentKinds(expression.operands[0], definitions);
  const tag = expression.tag && argumentOf('make-record', expression.operands[0], 0, definitions);
  const passes = tag ? immediate(tag) === expression.tag : !expression.tag && !(kinds & ~expression.kinds);
  if (!passes && !tag && kinds & expression.kinds) return expression;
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
      const half = argumentOf('cons', x, name === 'car' ? 0 : 1, definitions);
      return half && [half];
    }
    case 'vector-length': {
      const made = x.kind === 'variable' ? definitions.expression(x) : undefined;
      if (made?.kind === 'primitive' && made.name === 'vector') return [number(made.operands.length)];
      const count = x.kind === 'vector' ? number(x.items.cells.length) : argumentOf('make-vector', x, 0, definitions);
      return count?.kind === 'number' ? [count] : undefined;
    }
    case 'vector-ref': {
      const item = x.kind === 'vector' && y.kind === 'number' ? x.items.cells.at(y.value) : undefined;
      return item && [item];
    }
    case 'items-of':
      return x.kind === 'vector' ? [x.items] : undefined;
    case 'as-word':
      return immediate(x) === undefined ? undefined : [number(immediate(x)!)];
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

/** If this primitive made the atom, its operand at `index`. */
function argumentOf(name: PrimitiveName, atom: Atom, index: number, definitions: Definitions): Atom | undefined {
  const made = atom.kind === 'variable' ? definitions.expression(atom) : undefined;
  return made?.kind === 'primitive' && made.name === name ? made.operands[index] : undefined;
}

function isZero(atom: Atom): boolean {
  return atom.kind === 'number' && atom.value === 0;
}
