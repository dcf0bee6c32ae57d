/**
 * Core: the immutable lambda calculus that every front end translates to.
 *
 * Operands are atoms, so the order of evaluation is the order of a body's bindings, and only `if` and `fix` nest.
 * Variables never change; one that the source assigns is a box. Every check is an expression of its own, and the
 * primitives trust their operands. No expression object stands in a program twice, so analyses may key on them.
 */
import type { TrapName } from '../machine/traps.js';
import type { Span } from '../source/source-file.js';
import type { Kinds } from './kinds.js';
import type { PrimitiveName } from './primitives.js';

/** A place in the source, and the procedure that it is a part of. */
export interface Site {
  readonly span: Span;
  readonly scope: Scope;
}

export interface Scope {
  readonly name: string;
  /** The call that this copy of the procedure replaced. */
  readonly inlinedAt?: Site;
  /** Set if it was really reached by this tail call, whose procedure it has replaced at `inlinedAt`. For profiles. */
  readonly tailCalledAt?: Site;
}

/** Bound once in a program. Its identity is the object's; the name is for people. */
export interface Variable {
  readonly kind: 'variable';
  readonly name: string;
  /** A `top-level` variable may keep its value alive for the whole run. A `temporary` has no name in the source. */
  readonly origin: 'top-level' | 'local' | 'temporary';
}

export type Constant =
  /** A scalar up to FF, and a word above. */
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'nil' }
  | { readonly kind: 'unbound' }
  | { readonly kind: 'symbol'; readonly index: number; readonly name: string }
  | ConstantPair
  | ConstantVector
  | ConstantImage
  | Table;

export interface ConstantPair {
  readonly kind: 'pair';
  readonly car: Constant;
  readonly cdr: Constant;
}

export interface ConstantVector {
  readonly kind: 'vector';
  readonly items: Table;
}

/** A record without fields, which leads to its pixels as a constant vector does to its items. */
export interface ConstantImage {
  readonly kind: 'image';
  readonly tag: number;
  readonly items: Table;
}

/** Cells in the drive. As an operand it is their address, a word. */
export interface Table {
  readonly kind: 'table';
  readonly name: string;
  readonly cells: readonly Constant[];
  /** Set if they lie in the graphics ROM instead. They are all numbers then. */
  readonly isGraphics?: true;
}

export type Atom = Variable | Constant;

export interface Values {
  readonly kind: 'values';
  readonly operands: readonly Atom[];
  readonly site: Site;
}

export interface Primitive {
  readonly kind: 'primitive';
  readonly name: PrimitiveName;
  readonly operands: readonly Atom[];
  readonly site: Site;
}

/** The values of some kinds, or with a `tag`, the records of one type. */
export interface Type {
  readonly kinds: Kinds;
  readonly tag?: number;
}

/** 1 if its operand is of this type, else nil. */
export interface Test extends Type {
  readonly kind: 'test';
  readonly operands: readonly [Atom];
  readonly site: Site;
}

export interface Failure {
  readonly trap: TrapName;
  /** What would have been right, as in "a pair" or "2 arguments". */
  readonly expected?: string;
  /** For the test of an address: what has been subtracted from the address to give the first operand. */
  readonly addressBase?: number;
}

/** Traps unless its operand is of this type. */
export interface Check extends Type {
  readonly kind: 'check';
  readonly failure: Failure;
  readonly operands: readonly [Atom];
  readonly site: Site;
}

export interface Trap {
  readonly kind: 'trap';
  readonly failure: Failure;
  readonly operands: readonly [];
  readonly site: Site;
}

/** The first operand is a procedure, and the others its arguments. For `apply`, the second is the list of them. */
export interface Call {
  readonly kind: 'call' | 'apply';
  readonly operands: readonly Atom[];
  readonly site: Site;
}

/** Assembly that takes its arguments and leaves its results in cells of its own, and returns through `link`. */
export interface Routine {
  readonly label: string;
  /** The file of src/runtime that defines it. Without one, the linker has to find it. */
  readonly part?: string;
  readonly link: string;
  readonly parameters: readonly string[];
  /** A result without kinds is any value that the routine could have reached from its arguments. */
  readonly results: readonly { readonly cell: string; readonly kinds?: Kinds }[];
  /** With `none`, its results depend on its arguments alone. Only one that `collects` may move or make objects. */
  readonly effect: 'none' | 'some' | 'collects';
  /** For one without effects: its results, given its arguments. */
  readonly compute?: (...operands: number[]) => readonly number[];
}

export interface Foreign {
  readonly kind: 'foreign';
  readonly routine: Routine;
  readonly operands: readonly Atom[];
  readonly site: Site;
}

export interface If {
  readonly kind: 'if';
  readonly operands: readonly [Atom];
  readonly onTrue: Body;
  readonly onFalse: Body;
  readonly site: Site;
}

export type Expression = Values | Primitive | Test | Check | Trap | Call | Foreign | If;

export interface Let {
  readonly kind: 'let';
  /** The first so many of the expression's values. The others are dropped. */
  readonly results: readonly Variable[];
  readonly value: Expression;
}

/** Procedures that may name each other. */
export interface Fix {
  readonly kind: 'fix';
  readonly lambdas: readonly Lambda[];
}

export type Binding = Let | Fix;

export interface Body {
  readonly bindings: readonly Binding[];
  readonly tail: Expression;
}

export interface Lambda {
  readonly variable: Variable;
  readonly parameters: readonly Variable[];
  readonly rest?: Variable;
  /** How many values it yields: just one, unless it is only ever called by name. */
  readonly yields: number;
  /** Set for a loop or join of the front end's own making, which is no call to the debugger even at -O0. */
  readonly synthetic?: boolean;
  readonly body: Body;
  readonly site: Site;
}

export interface Program {
  readonly body: Body;
  /** Whether code that the compiler cannot see shares its globals and calls its procedures, as in the REPL. */
  readonly open: boolean;
  /** Set if the drive is for other data too, as an evaluator's is for the program that it runs. */
  readonly sharesDrive?: boolean;
  /** Set if it has symbols: the word after the last. */
  readonly symbolLimit?: number;
}

export const nil: Constant = { kind: 'nil' };
export const unbound: Constant = { kind: 'unbound' };

export function number(value: number): Constant {
  return { kind: 'number', value };
}

export function boolean(truth: boolean): Constant {
  return truth ? number(1) : nil;
}

export function variable(name: string, origin: Variable['origin'] = 'temporary'): Variable {
  return { kind: 'variable', name, origin };
}

export function values(site: Site, ...operands: Atom[]): Values {
  return { kind: 'values', operands, site };
}

export function trap(site: Site, failure: Failure): Trap {
  return { kind: 'trap', failure, operands: [], site };
}

export function allParameters(lambda: Lambda): readonly Variable[] {
  return lambda.rest ? [...lambda.parameters, lambda.rest] : lambda.parameters;
}

export function accepts(lambda: Lambda, count: number): boolean {
  return lambda.rest ? count >= lambda.parameters.length : count === lambda.parameters.length;
}

export function arityFailure(count: number, orMore = false): Failure {
  return { trap: 'arity', expected: `${orMore ? 'at least ' : ''}${count} argument${count === 1 ? '' : 's'}` };
}

export function wrongArity(lambda: Lambda): Failure {
  return arityFailure(lambda.parameters.length, lambda.rest !== undefined);
}
