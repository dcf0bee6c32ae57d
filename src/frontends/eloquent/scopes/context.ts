import type { Name } from '../ast.js';
import type { Token } from '../parse/token.js';
import type { Scope } from './binding.js';

/** Where a form stands. */
export class Context {
  constructor(
    readonly scope: Scope,
    /** How many forms are around it in the expanded program. */
    readonly depth: number,
    /** The innermost use of a macro that it came out of. */
    readonly expanding?: { readonly macro: string; readonly use: Token },
    /** In the REPL, the top-level name whose value it is a part of. */
    readonly defining?: Name,
  ) {}

  with({ scope, depth, expanding, defining }: Partial<Context>): Context {
    return new Context(
      scope ?? this.scope,
      depth ?? this.depth,
      expanding ?? this.expanding,
      defining ?? this.defining,
    );
  }
}
