/**
 * What only the compiler's own Eloquent files can name: Core's primitives without checks, and the runtime's routines.
 * `docs/development/architecture.md` gives the rules for using them.
 */
import { primitive, test } from '../../../core/builder.js';
import { nil, type Routine, trap, values } from '../../../core/core.js';
import { ANY_VECTOR, Kind, type Kinds } from '../../../core/kinds.js';
import { type PrimitiveName, primitives } from '../../../core/primitives.js';
import { routines } from '../../../core/routines.js';
import { trapNames } from '../../../machine/traps.js';
import type { Builtin } from './builtins.js';
import { libraryBuiltins } from './builtins-library.js';

type Entry = readonly [string, Builtin];

/** An expression that yields nothing has the value %. */
function internal(name: string, arity: number, yields: number, expand: Builtin['expand']): Entry {
  const withValue: Builtin['expand'] = (out, site, operands) => {
    out.perform(expand(out, site, operands));
    return values(site, nil);
  };
  return [`%${name}`, { arity, extension: false, expand: yields > 0 ? expand : withValue }];
}

const hidden = new Set<string>([
  'box',
  'unbox',
  'set-box',
  'global',
  'set-global',
  'long-add',
  'long-sub',
  'make-record',
  'vector',
]);
const MOST_FIELDS = 8;

function ofPrimitive(name: PrimitiveName): Entry[] {
  const { arity, yields } = primitives[name];
  const expand: Builtin['expand'] = (_, site, operands) => primitive(site, name, ...operands);
  if (arity !== 'any') return [internal(name, arity, yields.length, expand)];
  return Array.from({ length: MOST_FIELDS + 1 }, (_, fields) => internal(`${name}${fields}`, fields + 1, 1, expand));
}

function ofKind(name: string, kinds: Kinds): Entry {
  return internal(name, 1, 1, (_, site, [operand]) => test(site, kinds, operand));
}

export function ofRoutine(name: string, routine: Routine): Entry {
  const { parameters, results } = routine;
  return internal(name, parameters.length, results.length, (_, site, operands) => ({
    kind: 'foreign',
    routine,
    operands,
    site,
  }));
}

export const internalBuiltins: ReadonlyMap<string, Builtin> = new Map([
  ...(Object.keys(primitives) as PrimitiveName[]).filter((name) => !hidden.has(name)).flatMap(ofPrimitive),
  ...libraryBuiltins,
  ofKind('symbol?', Kind.SYMBOL),
  ofKind('record?', Kind.RECORD),
  ofKind('compound?', Kind.RECORD | ANY_VECTOR),
  ...trapNames.map((name) => internal(`trap-${name}`, 0, 1, (_, site) => trap(site, { trap: name }))),
  ...Object.entries(routines).map(([name, routine]) => ofRoutine(name, routine)),
]);
