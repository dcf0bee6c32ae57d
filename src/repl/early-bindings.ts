/**
 * In a file, a lambda sees a later definition that eclipses a predefined name, and a later macro. In the REPL it has been
 * compiled by then, and keeps what the name meant. This remembers which procedures do, so that the later definition can
 * say so.
 */
import { entryOf } from '../algorithms/maps.js';
import type { EarlyBound, Resolution, Variable } from '../frontends/eloquent/scopes/resolution.js';
import type { Diagnostics } from '../source/diagnostics.js';

export class EarlyBindings {
  /** The names that each top-level variable's lambdas use. Other lambdas are under `undefined`. */
  private readonly uses = new Map<string | undefined, Map<string, EarlyBound['meaning']>>();

  /** `defined` are the entry's top-level names. `leavesProcedures` is unset if its lambdas are all gone once it has run. */
  enter(
    defined: readonly Variable[],
    { earlyBound }: Resolution,
    leavesProcedures: boolean,
    diagnostics: Diagnostics,
  ): void {
    for (const { name } of defined) this.uses.delete(name);
    for (const variable of defined) this.report(variable, diagnostics);
    if (!leavesProcedures) return;
    for (const { name, meaning, within } of earlyBound)
      entryOf(this.uses, within?.text, () => new Map()).set(name, meaning);
  }

  private report({ name, role, declaration }: Variable, diagnostics: Diagnostics): void {
    // A variable's new value is seen by all that use it.
    const keepers = [...this.uses].filter(
      ([, names]) => names.has(name) && (names.get(name) !== 'variable' || role === 'macro'),
    );
    if (keepers.length === 0) return;
    const kept = keepers.every(([, names]) => names.get(name) === 'predefined')
      ? 'the predefined'
      : 'the earlier meaning of';
    for (const [, names] of keepers) names.delete(name);
    const subjects = new Intl.ListFormat('en-GB').format(
      keepers.map(([keeper]) => (keeper ? `'${keeper}'` : 'an earlier lambda')),
    );
    const [keeps, them] = keepers.length === 1 ? ['keeps', 'it'] : ['keep', 'them'];
    diagnostics.note('early-binding', declaration?.span, `${subjects} ${keeps} ${kept} '${name}'`, {
      fix: `enter ${them} again to use this definition`,
    });
  }
}
