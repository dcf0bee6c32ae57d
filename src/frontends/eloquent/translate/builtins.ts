/** Eloquent's predefined procedures, each declared once: what a call of it is in Core, checks included. */
import { BodyBuilder, bodyOf, conditional, primitive, test, yielding } from '../../../core/builder.js';
import {
  type Atom,
  type Expression,
  type Failure,
  type Lambda,
  nil,
  number,
  type Site,
  values,
  type Variable,
  variable as newVariable,
} from '../../../core/core.js';
import { ANY_KIND, Kind, type Kinds } from '../../../core/kinds.js';
import type { PrimitiveName } from '../../../core/primitives.js';
import type { Span } from '../../../source/source-file.js';

export interface Builtin {
  readonly arity: number;
  /** Whether `--strict` rejects it. */
  readonly extension: boolean;
  /** Writes the checks to `out`, and gives the rest. */
  readonly expand: (out: BodyBuilder, site: Site, operands: readonly Atom[]) => Expression;
}

type Entry = Omit<Builtin, 'extension'>;

/** A primitive whose operands must be of these kinds. */
function checked(name: PrimitiveName, ...kinds: Kinds[]): Entry {
  return {
    arity: kinds.length,
    expand(out, site, operands) {
      kinds.forEach((wanted, index) => wanted !== ANY_KIND && out.check(site, wanted, operands[index]));
      return primitive(site, name, ...operands);
    },
  };
}

function predicate(kinds: Kinds): Entry {
  return { arity: 1, expand: (_, site, [operand]) => test(site, kinds, operand) };
}

/** The procedure that a builtin is as a value. */
export function lambdaOf(variable: Variable, arity: number, span: Span, expand: Builtin['expand']): Lambda {
  const site = { span, scope: { name: variable.name } };
  const parameters = Array.from({ length: arity }, () => newVariable('operand'));
  const out = new BodyBuilder();
  return { variable, parameters, yields: 1, body: out.finish(expand(out, site, parameters)), site };
}

export function checkProcedure(out: BodyBuilder, site: Site, operator: Atom): void {
  out.check(site, Kind.PROCEDURE, operator, { trap: 'not-procedure', expected: 'a procedure' });
}

/** An operand of `set` that was written as a pair, which therefore need not be made. */
export interface Halves {
  readonly kind: 'halves';
  readonly high: Atom;
  readonly low: Atom;
}

const NO_ADDRESS: Failure = { trap: 'type', expected: 'an address, which is a pair of two scalars' };

export function expandSet(out: BodyBuilder, site: Site, to: Atom | Halves, from: Atom | Halves): Expression {
  if (to.kind !== 'halves') out.check(site, Kind.PAIR, to, NO_ADDRESS);
  const destination = addressOf(out, site, to);
  const write = (into: BodyBuilder, scalar: Atom): Expression => {
    into.perform(primitive(site, 'check-address', destination));
    into.perform(primitive(site, 'store', destination, scalar));
    return values(site, scalar);
  };
  const copy = (into: BodyBuilder): Expression => {
    const source = addressOf(into, site, from);
    into.perform(primitive(site, 'check-address', source));
    const scalar = into.primitive(site, 'load', source);
    const elsewhere = bodyOf((arm) => {
      write(arm, scalar);
      return values(site);
    });
    into.perform(conditional(site, into.primitive(site, 'same?', destination, source), yielding(site), elsewhere));
    return values(site, scalar);
  };
  if (from.kind === 'halves' || from.kind === 'pair') return copy(out);
  if (out.isSurely(Kind.SCALAR, from)) return write(out, from);
  const direct = bodyOf((arm) => {
    arm.check(site, Kind.SCALAR, from, { trap: 'type', expected: 'a scalar or an address' });
    return write(arm, from);
  });
  return conditional(site, out.atom(test(site, Kind.PAIR, from)), bodyOf(copy), direct);
}

function addressOf(out: BodyBuilder, site: Site, operand: Atom | Halves): Atom {
  const halves =
    operand.kind === 'halves'
      ? [operand.high, operand.low]
      : [out.primitive(site, 'car', operand), out.primitive(site, 'cdr', operand)];
  for (const half of halves) out.check(site, Kind.SCALAR, half, NO_ADDRESS);
  return out.primitive(site, 'address', ...halves);
}

const specified: Record<string, Entry> = {
  cons: checked('cons', ANY_KIND, ANY_KIND),
  car: checked('car', Kind.PAIR),
  cdr: checked('cdr', Kind.PAIR),
  'num?': predicate(Kind.SCALAR),
  'nil?': predicate(Kind.NIL),
  'proc?': predicate(Kind.PROCEDURE),
  'atom?': predicate(ANY_KIND & ~Kind.PAIR),
  'eq?': checked('eq?', ANY_KIND, ANY_KIND),
  apply: {
    arity: 2,
    expand(out, site, operands) {
      checkProcedure(out, site, operands[0]);
      return { kind: 'apply', operands, site };
    },
  },
  add: checked('add', Kind.SCALAR, Kind.SCALAR),
  sub: checked('sub', Kind.SCALAR, Kind.SCALAR),
  and: checked('and', Kind.SCALAR, Kind.SCALAR),
  or: checked('or', Kind.SCALAR, Kind.SCALAR),
  xor: checked('xor', Kind.SCALAR, Kind.SCALAR),
  shift: checked('shift', Kind.SCALAR, Kind.SCALAR),
  set: { arity: 2, expand: (out, site, [to, from]) => expandSet(out, site, to, from) },
  halt: {
    arity: 0,
    expand(out, site) {
      out.perform(primitive(site, 'halt'));
      return values(site, nil);
    },
  },
};

const extensions: Record<string, Entry> = {
  'same?': checked('same?', ANY_KIND, ANY_KIND),
  'zero?': { arity: 1, expand: (_, site, [operand]) => primitive(site, 'same?', operand, number(0)) },
  'less?': checked('less?', Kind.SCALAR, Kind.SCALAR),
};

export const userBuiltins: ReadonlyMap<string, Builtin> = new Map<string, Builtin>([
  ...Object.entries(specified).map(([name, entry]) => [name, { ...entry, extension: false }] as const),
  ...Object.entries(extensions).map(([name, entry]) => [name, { ...entry, extension: true }] as const),
]);
