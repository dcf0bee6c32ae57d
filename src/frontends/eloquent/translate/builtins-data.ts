/**
 * The procedures on symbols, vectors and records that are written out at each call. What is known of one vector then
 * never blurs another.
 */
import { BodyBuilder, bodyOf, conditional, primitive, test, yielding } from '../../../core/builder.js';
import {
  type Atom,
  boolean,
  type Constant,
  type Expression,
  type Failure,
  nil,
  number,
  type Site,
  trap,
  values,
} from '../../../core/core.js';
import { ANY_VECTOR, Kind } from '../../../core/kinds.js';
import type { RecordProcedure } from '../ast.js';
import type { Builtin } from './builtins.js';
import { asNumber } from './builtins-library.js';

const NOT_VARIABLE: Failure = { trap: 'type', expected: 'a vector that is not a constant' };

function checkedIndex(out: BodyBuilder, site: Site, vector: Atom, operand: Atom): Atom {
  const index = out.atom(asNumber(out, site, [operand]));
  const isInside = out.primitive(site, 'less?', index, out.primitive(site, 'vector-length', vector));
  const outside = bodyOf(() => trap(site, { trap: 'range', expected: "an index below the vector's length" }));
  out.perform(conditional(site, isInside, yielding(site), outside));
  return index;
}

function extension(arity: number, expand: Builtin['expand']): Builtin {
  return { arity, extension: true, expand };
}

export const dataBuiltins: ReadonlyMap<string, Builtin> = new Map(
  Object.entries({
    'symbol?': extension(1, (_, site, [operand]) => test(site, Kind.SYMBOL, operand)),
    'vector?': extension(1, (_, site, [operand]) => test(site, ANY_VECTOR, operand)),
    'make-vector': extension(2, (out, site, [count, item]) =>
      primitive(site, 'make-vector', out.atom(asNumber(out, site, [count])), item),
    ),
    'vector-ref': extension(2, (out, site, [vector, index]) => {
      out.check(site, ANY_VECTOR, vector);
      return primitive(site, 'vector-ref', vector, checkedIndex(out, site, vector, index));
    }),
    'vector-set!': extension(3, (out, site, [vector, index, item]) => {
      out.check(site, Kind.VECTOR, vector, NOT_VARIABLE);
      out.perform(primitive(site, 'vector-set', vector, checkedIndex(out, site, vector, index), item));
      return values(site, item);
    }),
    'vector-fill!': extension(2, (out, site, [vector, item]) => {
      out.check(site, Kind.VECTOR, vector, NOT_VARIABLE);
      out.perform(primitive(site, 'vector-fill', vector, item));
      return values(site, nil);
    }),
  }),
);

export function recordBuiltin({ type, operation, field = 0 }: RecordProcedure, tag: number): Builtin {
  const check = (out: BodyBuilder, site: Site, record: Atom): void => {
    const failure: Failure = { trap: 'type', expected: `a record of the type ${type.name}` };
    out.perform({ kind: 'check', kinds: Kind.RECORD, tag, failure, operands: [record], site });
  };
  switch (operation) {
    case 'make':
      return extension(type.fields.length, (_, site, fields) => primitive(site, 'make-record', number(tag), ...fields));
    case 'test':
      return extension(1, (_, site, [operand]) => ({
        kind: 'test',
        kinds: Kind.RECORD,
        tag,
        operands: [operand],
        site,
      }));
    case 'get':
      return extension(1, (out, site, [record]) => {
        check(out, site, record);
        return primitive(site, 'record-ref', record, number(field));
      });
    case 'set':
      return extension(2, (out, site, [record, value]) => {
        check(out, site, record);
        out.perform(primitive(site, 'record-set', record, number(field), value));
        return values(site, value);
      });
  }
}

/** Whether `key` is the same as one of the constants, which are tried in order. */
export function isAmong(key: Atom, constants: readonly Constant[], site: Site, out: BodyBuilder): Expression {
  if (constants.length === 0) return values(site, nil);
  const bodies = constants.map((_, at) => (at === 0 ? out : new BodyBuilder()));
  let test = primitive(site, 'same?', key, constants[constants.length - 1]);
  for (let at = constants.length - 2; at >= 0; at--) {
    const isSame = bodies[at].primitive(site, 'same?', key, constants[at]);
    test = conditional(site, isSame, yielding(site, boolean(true)), bodies[at + 1].finish(test));
  }
  return test;
}
