/**
 * In a file, a lambda sees a later definition that eclipses a predefined name. In the REPL it has been compiled by then,
 * and keeps the predefined one. This remembers which procedures do, so that the later definition can say so.
 */
import type { Resolution } from '../frontends/eloquent/scopes/resolution.js';
import type { Diagnostics } from '../source/diagnostics.js';

export class EarlyBindings {
  /** The predefined names that each top-level variable's lambdas use. Other lambdas are under `undefined`. */
  private readonly uses = new Map<string | undefined, Set<string>>();

  /** `leavesProcedures` is unset for an entry whose lambdas are all gone once it has run. */
  enter({ definitions, earlyBound }: Resolution, leavesProcedures: boolean, diagnostics: Diagnostics): void {
    const defined = [...definitions].flatMap(([scope, variables]) => (scope.kind === 'program' ? variables : []));
    for (const { name } of defined) this.uses.delete(name);
    for (const { name, declaration } of defined) {
      const keepers = [...this.uses].filter(([, names]) => names.delete(name)).map(([keeper]) => keeper);
      if (keepers.length === 0) continue;
      const subjects = new Intl.ListFormat('en-GB').format(keepers.map((k) => (k ? `'${k}'` : 'an earlier lambda')));
      const [keeps, them] = keepers.length === 1 ? ['keeps', 'it'] : ['keep', 'them'];
      diagnostics.note('early-binding', declaration?.span, `${subjects} ${keeps} the predefined '${name}'`, {
        fix: `enter ${them} again to use this definition`,
      });
    }
    if (!leavesProcedures) return;
    for (const { name, within } of earlyBound) {
      this.uses.set(within?.text, (this.uses.get(within?.text) ?? new Set<string>()).add(name));
    }
  }
}
