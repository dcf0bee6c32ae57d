/**
 * Values while they are translated: the types that each can have, and the atoms that hold it.
 *
 *     one type of number        low, high
 *     that, or null             low, high, present: nil for null
 *     only null, or nothing     no atoms
 *     anything else             one object, as src/runtime/flisp/layout.ts has it
 */
import { entryOf } from '../../../algorithms/maps.js';
import { conditional } from '../../../core/builder.js';
import { type Atom, type Failure, nil, number, type Site, type Table } from '../../../core/core.js';
import { Kind } from '../../../core/kinds.js';
import { describe, isFunction, isNumber, matches, type NumberType, type Type } from '../types.js';
import { atomOf, type Code, constantOf, type Draft, type Operand } from './code.js';
import { type Types, union } from './inference.js';

export interface Value {
  readonly types: Types;
  readonly atoms: readonly Atom[];
  /** A string or vector literal that has not been made, and has no atoms. It may yet convert, or only be read. */
  readonly literal?: Table | readonly Value[];
}

export type Part = 'low' | 'high' | 'present' | 'object';

export const nullValue: Value = { types: ['null'], atoms: [] };
/** What a form yields that never ends. */
export const never: Value = { types: [], atoms: [] };

export function valueOf(type: Type, ...atoms: Operand[]): Value {
  return { types: [type], atoms: atoms.map(atomOf) };
}

export function constantNumber(type: NumberType, bits: number | undefined): Value {
  return bits === undefined ? nullValue : valueOf(type, bits & 0xffff, bits >>> 16);
}

export function constantBits({ atoms }: Value): number | undefined {
  const [low, high] = atoms.map(constantOf);
  return atoms.length !== 2 || low === undefined || high === undefined ? undefined : (high << 16) | low;
}

export function withoutNull(types: Types): Types {
  return types.filter((type) => type !== 'null');
}

export function partsOf(types: Types): readonly Part[] {
  const [first, second] = withoutNull(types);
  if (!first) return [];
  if (second || !isNumber(first)) return ['object'];
  return types.length > 1 ? ['low', 'high', 'present'] : ['low', 'high'];
}

export function wrongType(expected: string): Failure {
  return { trap: 'type', expected };
}

export class Values {
  /** From 1, since 0 is for the records inside strings and vectors. */
  readonly tags = new Map<Type, number>();

  constructor(private readonly code: Code) {}

  tagOf(type: Type): number {
    return entryOf(this.tags, type, () => this.tags.size + 1);
  }

  /** The atoms of a value as one of `types`, which has all of its own. */
  represent(value: Value, types: Types): readonly Atom[] {
    if (value.literal || union(types, value.types) !== types) throw new Error(`${value.types} does not fit ${types}`);
    const parts = partsOf(types);
    if (parts[0] === 'object') return [this.toObject(value)];
    const absent = value.atoms.length === 0;
    const [low = number(0), high = number(0), present = absent ? nil : number(1)] = value.atoms;
    return [low, high, present].slice(0, parts.length);
  }

  toObject(value: Value): Atom {
    const { code } = this;
    const [type] = withoutNull(value.types);
    const [low, high, present = number(1)] = value.atoms;
    if (!high) return low ?? nil;
    return code.branch(
      present,
      () => [code.op('raw-record', this.tagOf(type), low, high)],
      () => [nil],
    )[0];
  }

  fromObject(object: Atom, types: Types): Value {
    const { code } = this;
    const parts = partsOf(types);
    if (parts[0] !== 'low') return { types, atoms: parts.map(() => object) };
    const words = (): Atom[] => [0, 1].map((index) => code.op('raw-field', object, index));
    return {
      types,
      atoms:
        parts.length === 2
          ? words()
          : code.branch(
              object,
              () => [...words(), 1],
              () => [0, 0, nil],
            ),
    };
  }

  /** An `if` whose arms may yield different types. */
  choose(condition: Atom, onTrue: () => Value, onFalse: () => Value): Value {
    const { code } = this;
    const drafts: Draft[] = [[], []];
    const outer = code.switchTo(drafts[0]);
    const first = onTrue();
    code.switchTo(drafts[1]);
    const second = onFalse();
    const types = union(first.types, second.types);
    const [yes, no] = [first, second].map((value, side) => {
      code.switchTo(drafts[side]);
      return code.finish(drafts[side], this.represent(value, types));
    });
    code.switchTo(outer);
    return { types, atoms: code.bind(partsOf(types).length, conditional(code.site, condition, yes, no)) };
  }

  /** Tries the cases in order. Without `otherwise`, the last needs no test. */
  cases<T>(cases: readonly T[], test: (each: T) => Atom, arm: (each: T) => Value, otherwise?: () => Value): Value {
    const from = (at: number): Value => {
      if (at === cases.length) return otherwise?.() ?? never;
      if (at === cases.length - 1 && !otherwise) return arm(cases[at]);
      return this.choose(
        test(cases[at]),
        () => arm(cases[at]),
        () => from(at + 1),
      );
    };
    return from(0);
  }

  /** Writes `arm` for each type that the value can have. With one type, there is nothing to test. */
  dispatch(value: Value, arm: Arm): Value {
    if (value.types.length === 1) return arm(value.types[0], value);
    if (!value.types.includes('null')) return this.byTag(value, value.types, arm);
    const present = (): Value => this.dispatch(assumePresent(value), arm);
    return this.choose(presenceOf(value), present, () => arm('null', nullValue));
  }

  /** As `dispatch` for the types that are accepted. Null and the others trap, naming what was `expected`. */
  expect(value: Value, accepts: (type: Type) => boolean, expected: string, arm: Arm): Value {
    const failure = wrongType(expected);
    const accepted = withoutNull(value.types).filter(accepts);
    if (accepted.length === 0) return value.types.length === 0 ? never : this.fail(failure);
    if (value.types.includes('null')) {
      this.code.check(presenceOf(value), value.atoms.length > 1 ? Kind.SCALAR : Kind.RECORD, failure);
      value = assumePresent(value);
    }
    if (accepted.length === value.types.length) return this.dispatch(value, arm);
    return this.byTag(value, accepted, arm, () => this.fail(failure));
  }

  /** A value of just this type, or `never`. */
  narrow(value: Value, type: Type): Value {
    return this.expect(
      value,
      (found) => found === type,
      describe(type),
      (_, narrowed) => narrowed,
    );
  }

  /** For a value that is known to be null or to match the pattern, which is not that of a number. */
  assume(value: Value, pattern: Type): Value {
    return { ...value, types: value.types.filter((type) => type === 'null' || matches(type, pattern)) };
  }

  fail(failure: Failure, site?: Site): Value {
    this.code.trap(failure, site);
    return never;
  }

  private byTag({ atoms: [object] }: Value, types: Types, arm: Arm, otherwise?: () => Value): Value {
    const test = (type: Type): Atom =>
      this.code.op(isNumber(type) || isFunction(type) ? 'raw-tagged?' : 'tagged?', object, this.tagOf(type));
    return this.cases(types, test, (type) => arm(type, this.fromObject(object, [type])), otherwise);
  }
}

/** Is given a value that has just this type. */
export type Arm = (type: Type, value: Value) => Value;

/** Of a value that may be null, or something else: an atom that is nil just if it is null. */
function presenceOf({ atoms }: Value): Atom {
  return atoms[atoms.length - 1];
}

function assumePresent({ types, atoms }: Value): Value {
  return { types: withoutNull(types), atoms: atoms.slice(0, 2) };
}
