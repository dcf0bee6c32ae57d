import type { Lambda, Scope, Site } from './core.js';

export type Relocate = (site: Site) => Site;

export const stay: Relocate = (site) => site;

/** Moves the sites of a procedure's body into the place of a call of it, for backtraces. */
function inlinedAt(call: Site | undefined, tailCalledAt?: Site): Relocate {
  if (!call) return stay;
  const copies = new Map<Scope, Scope>();
  return ({ span, scope }) => {
    const chain: Scope[] = [];
    for (let at: Scope | undefined = scope; at && !copies.has(at); at = at.inlinedAt?.scope) chain.push(at);
    for (const original of chain.reverse()) {
      const caller = original.inlinedAt;
      const moved = caller ? { span: caller.span, scope: copies.get(caller.scope)! } : call;
      copies.set(original, { name: original.name, inlinedAt: moved, tailCalledAt: caller ? undefined : tailCalledAt });
    }
    return { span, scope: copies.get(scope)! };
  };
}

/** As `inlinedAt`, but a part that a pass has split from a procedure is no frame of its own inside that procedure. */
export function inlineInto(call: Site, { site, synthetic }: Lambda, tailCalledAt?: Site): Relocate {
  const isPart = synthetic || (site.scope.name === call.scope.name && encloses(site, call));
  return inlinedAt(isPart ? call.scope.inlinedAt : call, tailCalledAt);
}

function encloses({ span: outer }: Site, { span: inner }: Site): boolean {
  return outer.file === inner.file && outer.start <= inner.start && inner.end <= outer.end;
}
