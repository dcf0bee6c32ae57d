/** What the scope analyser finds out. Later stages ask here, and never look at the text of a name. */
import type { Begin, Define, Lambda, Name, Program, While } from '../ast.js';

export interface Variable {
  readonly name: string;
  /** The name with its marks, if a template brought it. */
  readonly key: string;
  /**
   * A `builtin` is a procedure that the compiler knows. A `library` variable is defined in a bundled file, and a
   * `session` variable by another entry of the REPL, earlier or later. A `macro`, and the `syntax` of a predefined
   * form, share the scopes of variables, though they have no value.
   */
  readonly role: 'definition' | 'parameter' | 'let' | 'self' | 'builtin' | 'library' | 'session' | 'macro' | 'syntax';
  readonly declaration?: Name;
  readonly eclipses?: Variable;
  readonly assigned: boolean;
  /** Whether a lambda inside its scope mentions it. */
  readonly captured: boolean;
  /** Whether code that mentions it may run before its `define` has. */
  readonly usedEarly: boolean;
  /**
   * Set for a *deferred* definition, `(define name (lambda …))` of a variable that is not used early: the variables
   * of the same scope that the lambda mentions. Making the procedure can wait until something else mentions it, which
   * is why procedures may name later ones at no cost.
   */
  readonly mentions?: ReadonlySet<Variable>;
}

export type ScopeForm = Program | Lambda | Begin | While;

export interface Resolution {
  /** For every name in the tree and every macro's name, where it is declared as well as where it is used. */
  readonly variables: ReadonlyMap<Name, Variable>;
  readonly selves: ReadonlyMap<Lambda, Variable>;
  /** What `define` adds to the scope of a program, lambda, `begin` or `while`, in order. Absent if nothing. */
  readonly definitions: ReadonlyMap<ScopeForm, readonly Variable[]>;
  /** The library's definitions that the program can reach. Each value is a lambda or a literal. */
  readonly library: readonly Define[];
  /** For an entry of the REPL: the names in its lambdas that are predefined or of the top level. */
  readonly earlyBound: readonly EarlyBound[];
}

export interface EarlyBound {
  readonly name: string;
  readonly meaning: 'predefined' | 'macro' | 'variable';
  /** The top-level name whose value it is a part of. */
  readonly within: Name | undefined;
}
