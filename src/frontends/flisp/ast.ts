/** The syntax tree of fLisp. */
import type { Span } from '../../source/source-file.js';
import type { Type, VectorType } from './types.js';

interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly span: Span;
}

export interface NumberLiteral extends Node<'number'> {
  readonly type: 'int' | 'float';
  /** Unsigned. */
  readonly bits: number;
}

export interface StringLiteral extends Node<'string'> {
  readonly text: string;
}

export interface VectorLiteral extends Node<'vector'> {
  /** Its first item is a literal, and settles this. */
  readonly type: VectorType;
  readonly items: readonly Expression[];
}

export interface Name extends Node<'name'> {
  readonly text: string;
}

/** `*x` */
export interface Copy extends Node<'copy'> {
  readonly operand: Expression;
}

/** `(name operand…)`, or with `starred`, `(*name operand)`. */
export interface Application extends Node<'application'> {
  readonly head: Name;
  readonly starred: boolean;
  readonly operands: readonly Expression[];
}

export type Arithmetic = '+' | '-' | '*' | '/' | '%';
export type Comparison = '<' | '<=' | '=' | '>=' | '>';
export type Logical = 'and' | 'or' | '!';

export interface Operation extends Node<'operation'> {
  readonly operator: Arithmetic | Comparison | Logical;
  readonly operands: readonly Expression[];
}

/** `(is:type x)` and `(:type x)` */
export interface TypeForm extends Node<'is' | 'cast'> {
  readonly type: Type;
  readonly operand: Expression;
}

export interface Declaration extends Node<'var' | 'let'> {
  readonly type?: Type;
  readonly name: Name;
  readonly operand?: Expression;
}

export interface If extends Node<'if'> {
  readonly test: Expression;
  readonly body: readonly Expression[];
  /** The forms of the `else` after it. */
  readonly otherwise: readonly Expression[];
}

export interface While extends Node<'while'> {
  readonly test: Expression;
  readonly body: readonly Expression[];
}

export interface Parameter {
  readonly name: Name;
  readonly type?: Type;
}

export interface Fn extends Node<'fn'> {
  readonly name: Name;
  readonly parameters: readonly Parameter[];
  readonly body: readonly Expression[];
}

export interface Import extends Node<'import'> {
  readonly libraries: readonly Name[];
}

/** The forms of one file. That of an imported file stands before the top-level form that first imports it. */
export interface Module extends Node<'module'> {
  readonly body: readonly Expression[];
}

/** Stands for a form that has been reported as malformed. */
export type Mistake = Node<'mistake'>;

export type Literal = NumberLiteral | StringLiteral | VectorLiteral;

export type Expression =
  | Literal
  | Name
  | Copy
  | Application
  | Operation
  | TypeForm
  | Declaration
  | If
  | While
  | Fn
  | Import
  | Module
  | Mistake;

export function typeOfLiteral(literal: Literal): Type {
  return literal.kind === 'string' ? 'str' : literal.type;
}

/** Whether, as the only operand of a string or vector, it replaces that instead of being an index. */
export function replaces({ kind }: Expression): boolean {
  return kind === 'string' || kind === 'vector' || kind === 'copy';
}

export function isLogical(operator: Operation['operator']): operator is Logical {
  return operator === 'and' || operator === 'or' || operator === '!';
}

export function isComparison(operator: Operation['operator']): operator is Comparison {
  return /^[<=>]/.test(operator);
}

export function takesStrings(operator: Operation['operator']): boolean {
  return operator === '+' || operator === '=';
}
