/** Code that is inlined at a tail call has replaced its caller in a backtrace. A profile still charges that caller. */
import type { DebugLocation } from '../../machine/formats/debug-info.js';
import type { ProgramMap } from '../inspect/program-map.js';

export class TailCalls {
  /** By the scope that was called. */
  private readonly sites = new Map<number, DebugLocation>();

  constructor(private readonly map: ProgramMap) {
    const { files, scopes } = map.debug;
    for (const { operands } of map.notes('tail-call')) {
      const [callee, file, line, column, caller] = operands.slice(1).map(Number);
      const isKnown = scopes[callee - 1]?.name === operands[0] && file - 1 in files && caller - 1 in scopes;
      if (isKnown) this.sites.set(callee - 1, { file: file - 1, line, column, scope: caller - 1 });
    }
  }

  /** As `ProgramMap.chainAt`, with the callers that were replaced. */
  chainAt(address: number): DebugLocation[] {
    const chain = new Set<DebugLocation>();
    for (let at = this.map.locationAt(address); at && !chain.has(at);) {
      const { scope = -1 }: DebugLocation = at;
      chain.add(at);
      at = this.sites.get(scope) ?? this.map.debug.scopes[scope]?.inlinedAt;
    }
    return [...chain];
  }
}
