/** Scopes and what they hold, while the scope analyser works on them. */
import type { TokenType } from 'chevrotain';
import type { SourceFile } from '../../../source/source-file.js';
import type { Name } from '../ast.js';
import type { Macro } from '../macros/expander.js';
import type { Variable } from './resolution.js';

export class Scope {
  /** By name and marks. A definition enters when it has ended. */
  readonly bindings = new Map<string, Binding>();
  /** The variables that `define` has added, in order. */
  readonly definitions: Binding[] = [];
  /** How many lambdas are around its code. */
  readonly level: number;

  constructor(
    readonly parent?: Scope,
    /** That of the form which makes it. */
    readonly file?: SourceFile,
    isLambda = false,
  ) {
    this.level = (parent?.level ?? 0) + (isLambda ? 1 : 0);
  }
}

export class Binding implements Variable {
  assigned = false;
  captured = false;
  usedEarly = false;
  mentions?: ReadonlySet<Binding>;
  /** Whether anything but its own procedure reads it. */
  read = false;
  /** For the role `macro`, unless the rules were faulty. */
  macro?: Macro;
  /** For the role `syntax`, if it heads a form of the grammar. */
  head?: TokenType;

  constructor(
    readonly name: string,
    readonly role: Variable['role'],
    readonly scope: Scope,
    public declaration?: Name,
    readonly eclipses?: Binding,
    readonly marks = declaration?.marks ?? '',
  ) {}

  get key(): string {
    return this.name + this.marks;
  }

  get isSyntactic(): boolean {
    return this.role === 'macro' || this.role === 'syntax';
  }
}
