/**
 * What the library cannot well say in Eloquent. Its checks are here because each use is then a copy, so that what is
 * known of one operand never blurs another.
 */
import { type BodyBuilder, bodyOf, conditional, primitive, test } from '../../../core/builder.js';
import { type Atom, type Expression, type Failure, number, type Site, values, variable } from '../../../core/core.js';
import { ANY_VECTOR, Kind, type Kinds } from '../../../core/kinds.js';
import { divideWords } from '../../../core/library-routines.js';
import type { PrimitiveName } from '../../../core/primitives.js';
import type { Builtin } from './builtins.js';

const NO_NUMBER: Failure = { trap: 'type', expected: 'a number, which is a scalar or a pair of two scalars' };

/** The `or` costs nothing, and gives the checked value a variable of its own, which is known to hold no pointer. */
function scalar(out: BodyBuilder, site: Site, operand: Atom, failure?: Failure): Expression {
  out.check(site, Kind.SCALAR, operand, failure);
  return primitive(site, 'or', operand, number(0));
}

const asScalar: Builtin['expand'] = (out, site, [operand]) => scalar(out, site, operand);

/** Gives the word that a scalar or a `(high . low)` stands for. */
export const asNumber: Builtin['expand'] = (out, site, [operand]) => {
  if (out.isSurely(Kind.SCALAR, operand)) return values(site, operand);
  const wide = (into: BodyBuilder): Expression => {
    const halves = [into.primitive(site, 'car', operand), into.primitive(site, 'cdr', operand)];
    for (const half of halves) into.check(site, Kind.SCALAR, half, NO_NUMBER);
    return primitive(site, 'address', ...halves);
  };
  // Value analysis narrows only variables, and would warn of a constant in the arm that it never reaches.
  if (operand.kind === 'pair') return wide(out);
  const narrow = bodyOf((arm) => scalar(arm, site, operand, NO_NUMBER));
  return conditional(site, out.atom(test(site, Kind.PAIR, operand)), bodyOf(wide), narrow);
};

/** Gives one of the two results of a division. A program that wants both divides only once. */
function resultOfDivision(index: number): Builtin['expand'] {
  return (out, site, operands) => {
    const results = [variable('quotient'), variable('remainder')];
    out.bind(results, { kind: 'foreign', routine: divideWords, operands, site });
    return values(site, results[index]);
  };
}

/** A primitive on an operand that has to be of these kinds. */
function checking(kinds: Kinds, name: PrimitiveName): Builtin['expand'] {
  return (out, site, [operand]) => {
    out.check(site, kinds, operand);
    return primitive(site, name, operand);
  };
}

export const libraryBuiltins: ReadonlyMap<string, Builtin> = new Map([
  ['%scalar', { arity: 1, extension: false, expand: asScalar }],
  ['%number', { arity: 1, extension: false, expand: asNumber }],
  ['%items-in', { arity: 1, extension: false, expand: checking(ANY_VECTOR, 'vector-length') }],
  ['%symbol-word', { arity: 1, extension: false, expand: checking(Kind.SYMBOL, 'as-word') }],
  ['%quotient-of-words', { arity: 2, extension: false, expand: resultOfDivision(0) }],
  ['%remainder-of-words', { arity: 2, extension: false, expand: resultOfDivision(1) }],
]);
