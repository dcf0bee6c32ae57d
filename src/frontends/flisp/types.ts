/**
 * fLisp's types, each as its spelling without the first colon.
 *
 * A type that a program writes is a pattern: `fn` stands for every function and `vec` for every vector. The type of a
 * value is exact. That of a function is `fn:` and its name, and a plain `vec` is a vector that takes any element.
 */
import { isNumber, type NumberType } from '../../runtime/flisp/layout.js';

export { isNumber, type NumberType };

export type VectorType = 'vec' | `vec:${string}`;
export type Type = 'null' | NumberType | 'str' | 'fn' | `fn:${string}` | VectorType;

export const simpleTypes = ['int', 'fix', 'float', 'str', 'fn', 'vec', 'null'] as const;

/** Each level has support code of its own. */
export const MAX_VECTOR_DEPTH = 32;

export function parseType(text: string): Type | undefined {
  const parts = text.split(':').slice(1);
  const last = parts.pop();
  const isValid = simpleTypes.some((type) => type === last) && parts.every((part) => part === 'vec');
  return isValid && !text.endsWith(':vec:null') ? (text.slice(1) as Type) : undefined;
}

export function isVector(type: Type): type is VectorType {
  return type.startsWith('vec');
}

export function isSequence(type: Type): boolean {
  return type === 'str' || isVector(type);
}

export function isFunction(type: Type): boolean {
  return type.startsWith('fn');
}

export function depthOf(type: Type): number {
  return type.split(':').filter((part) => part === 'vec').length;
}

/** Of a string or a vector. A plain `vec` has none. */
export function elementOf(type: Type): Type | undefined {
  return type === 'str' ? 'int' : type === 'vec' ? undefined : (type.slice('vec:'.length) as Type);
}

export function matches(type: Type, pattern: Type): boolean {
  return type === pattern || type.startsWith(`${pattern}:`);
}

/** The type that a value gives to a variable without one. */
export function patternOf(type: Type): Type {
  return isFunction(type) ? 'fn' : type;
}

/** Whether both are numbers, or vectors of numbers to the same depth. Of vectors, only a literal converts. */
export function isConvertible(from: Type, to: Type): boolean {
  const shapeOf = (type: Type): string => type.replace(/\b(int|fix|float)$/, 'number');
  return !isFunction(from) && shapeOf(from) === shapeOf(to);
}

/** As in "an int". */
export function describe(type: Type): string {
  return type === 'null' ? type : `${type === 'int' ? 'an' : 'a'} ${patternOf(type)}`;
}
