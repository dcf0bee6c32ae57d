/** To the debugger, what a macro's template brings is a procedure of that name, inlined at the use. */
import { entryOf } from '../../../algorithms/maps.js';
import type { Scope, Site } from '../../../core/core.js';
import type { Expansion, Span } from '../../../source/source-file.js';

export class Sites {
  private readonly macroScopes = new Map<Scope, Map<Expansion, Scope>>();

  /** `scope` is that of the procedure in which the text stands once it is expanded. */
  at(span: Span, scope: Scope): Site {
    const { expansion } = span;
    if (!expansion) return { span, scope };
    const scopes = entryOf(this.macroScopes, scope, () => new Map());
    return {
      span,
      scope: entryOf(scopes, expansion, () => ({ name: expansion.macro, inlinedAt: this.at(expansion.use, scope) })),
    };
  }
}
