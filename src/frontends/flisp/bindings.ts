/** What names stand for. */
import type * as ast from './ast.js';
import type { Type } from './types.js';

export interface Variable {
  readonly kind: 'variable';
  readonly role: 'var' | 'let' | 'parameter';
  readonly name: ast.Name;
  readonly type?: Type;
  /** Whether any form may replace its value, a second `var` included. */
  isAssigned: boolean;
  /** For a global, whether it may be used before a `var` of it has run. */
  isUsedEarly: boolean;
  isRedeclared: boolean;
}

export interface Definition {
  readonly kind: 'function';
  readonly form: ast.Fn;
  /** The functions that its body names. */
  readonly callees: Set<Definition>;
}

export const builtinArities = { len: 1, push: 2, pop: 2, input: 0, write: 1, newline: 0 } as const;
export type BuiltinName = keyof typeof builtinArities;

export interface Builtin {
  readonly kind: 'builtin';
  readonly name: BuiltinName;
}

export const builtins: ReadonlyMap<string, Builtin> = new Map(
  (Object.keys(builtinArities) as BuiltinName[]).map((name) => [name, { kind: 'builtin', name }]),
);

export function needsConsole({ name }: Builtin): boolean {
  return name === 'input' || name === 'write' || name === 'newline';
}

export type Callable = Definition | Builtin;
export type Binding = Variable | Callable;

export function arityOf(callable: Callable): number {
  return callable.kind === 'builtin' ? builtinArities[callable.name] : callable.form.parameters.length;
}

export interface Resolution {
  /** For each name that declares or uses something. One that is missing has been reported. */
  readonly bindings: ReadonlyMap<ast.Name, Binding>;
  readonly globals: ReadonlyMap<string, Variable>;
  readonly functions: ReadonlyMap<string, Definition>;
}
