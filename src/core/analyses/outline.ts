/** What the user's source defines, taken before any optimisation, so that the debugger can say what has gone. */
import type { Span } from '../../source/source-file.js';
import type { Program, Site } from '../core.js';

export interface Outline {
  readonly procedures: readonly OutlinedProcedure[];
  /** The names of the top-level variables, other than those that only name a procedure. */
  readonly globals: readonly string[];
}

export interface OutlinedProcedure {
  readonly site: Site;
  /** Of its own expressions, without those of the procedures inside it. */
  readonly spans: readonly Span[];
}

/** `untranslated` are the procedures that the front end has already left out. */
export function outlineOf(program: Program, untranslated: readonly Site[] = []): Outline {
  const procedures: OutlinedProcedure[] = untranslated.map((site) => ({ site, spans: [] }));
  const globals: string[] = [];
  const pending = [{ body: program.body, spans: [] as Span[] }];
  for (const { body, spans } of pending) {
    for (const binding of [...body.bindings, { kind: 'let', results: [], value: body.tail } as const]) {
      if (binding.kind === 'fix') {
        for (const { site, body, synthetic } of binding.lambdas.filter(({ site }) => !site.span.file.bundled)) {
          const own = synthetic ? spans : [];
          if (!synthetic) procedures.push({ site, spans: own });
          pending.push({ body, spans: own });
        }
        continue;
      }
      const { results, value } = binding;
      spans.push(value.site.span);
      if (value.kind === 'if') pending.push({ body: value.onTrue, spans }, { body: value.onFalse, spans });
      if (value.site.span.file.bundled) continue;
      for (const { name, origin } of results) if (origin === 'top-level') globals.push(name);
    }
  }
  // A record's procedures have no text of their own, and their calls need no code of theirs.
  const isWritten = ({ site, spans }: OutlinedProcedure): boolean =>
    spans.length === 0 || spans.some((span) => span !== site.span);
  return { procedures: procedures.filter(isWritten), globals };
}
