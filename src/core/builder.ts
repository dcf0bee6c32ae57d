import { kindOf } from './constants.js';
import {
  type Atom,
  type Binding,
  type Body,
  type Expression,
  type Failure,
  type Lambda,
  nil,
  type Site,
  values,
  type Variable,
  variable,
} from './core.js';
import { ANY_KIND, describeKinds, type Kinds } from './kinds.js';
import { type PrimitiveName, primitives } from './primitives.js';

export function primitive(site: Site, name: PrimitiveName, ...operands: Atom[]): Expression {
  return { kind: 'primitive', name, operands, site };
}

export function test(site: Site, kinds: Kinds, operand: Atom): Expression {
  return { kind: 'test', kinds, operands: [operand], site };
}

export function conditional(site: Site, condition: Atom, onTrue: Body, onFalse: Body): Expression {
  return { kind: 'if', operands: [condition], onTrue, onFalse, site };
}

export function bodyOf(build: (out: BodyBuilder) => Expression): Body {
  const out = new BodyBuilder();
  return out.finish(build(out));
}

/** Gathers the bindings of a body in the order of their evaluation. */
export class BodyBuilder {
  private readonly bindings: Binding[] = [];
  /** What is plain from this body alone. Most checks are then never written, which spares every later pass. */
  private kinds?: Map<Atom, Kinds>;

  /** The arm of an `if` can be given the body around it, and then knows what is plain from that. */
  constructor(private readonly around?: BodyBuilder) {}

  bind(results: readonly Variable[], value: Expression): void {
    this.bindings.push({ kind: 'let', results, value });
    const kinds = value.kind === 'primitive' ? primitives[value.name].yields[0] : undefined;
    if (typeof kinds === 'number' && results.length > 0) (this.kinds ??= new Map()).set(results[0], kinds);
  }

  fix(lambdas: readonly Lambda[]): void {
    this.bindings.push({ kind: 'fix', lambdas });
  }

  /** Evaluates an expression for its effects. */
  perform(value: Expression): void {
    if (value.kind !== 'values') this.bind([], value);
  }

  /** Evaluates an expression and names its value. */
  atom(value: Expression, name = 't'): Atom {
    if (value.kind === 'values') return value.operands[0];
    const result = variable(name);
    this.bind([result], value);
    return result;
  }

  primitive(site: Site, name: PrimitiveName, ...operands: Atom[]): Atom {
    return this.atom(primitive(site, name, ...operands));
  }

  isSurely(kinds: Kinds, operand: Atom): boolean {
    const known =
      operand.kind === 'variable'
        ? (this.kinds?.get(operand) ?? this.around?.kinds?.get(operand) ?? ANY_KIND)
        : kindOf(operand);
    return !(known & ~kinds);
  }

  check(site: Site, kinds: Kinds, operand: Atom, failure?: Failure): void {
    if (this.isSurely(kinds, operand)) return;
    (this.kinds ??= new Map()).set(operand, kinds);
    failure ??= { trap: 'type', expected: describeKinds(kinds) };
    this.bind([], { kind: 'check', kinds, failure, operands: [operand], site });
  }

  list(site: Site, items: readonly Atom[]): Atom {
    return items.reduceRight<Atom>((list, item) => this.primitive(site, 'cons', item, list), nil);
  }

  finish(tail: Expression): Body {
    return { bindings: this.bindings, tail };
  }
}

export function yielding(site: Site, ...operands: Atom[]): Body {
  return { bindings: [], tail: values(site, ...operands) };
}
