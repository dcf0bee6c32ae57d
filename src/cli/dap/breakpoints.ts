/** The breakpoints that the editor wants. It sends all those of a file at once, and may do so before the launch. */
import type { DebugProtocol as dap } from '@vscode/debugprotocol';
import { CommandError, decimal } from '../../debugger/command-error.js';
import type { Breakpoint } from '../../debugger/control/breakpoints.js';
import type { Debuggee } from '../../debugger/control/debuggee.js';
import { findCode } from '../../debugger/control/locations.js';
import type { Numbering } from './inspector.js';

export interface Wish extends Pick<dap.SourceBreakpoint, 'condition' | 'hitCondition'> {
  /** As the debugger's `break` takes it. */
  readonly where: string;
}

const isSameWish = (a: Wish, b: Wish): boolean =>
  a.where === b.where && a.condition === b.condition && a.hitCondition === b.hitCondition;

interface Entry extends Wish {
  readonly id: number;
  placed?: Breakpoint;
}

export class WantedBreakpoints {
  private readonly groups = new Map<string, Entry[]>();
  private debuggee: Debuggee | undefined;
  private lastId = 0;

  constructor(private readonly numbering: Numbering) {}

  /** Replaces the breakpoints of a group, such as a file. One that has not changed keeps its count of hits. */
  set(group: string, wishes: readonly Wish[]): dap.Breakpoint[] {
    const earlier = this.groups.get(group) ?? [];
    for (const { placed } of earlier) if (placed) this.debuggee?.breakpoints.remove(placed);
    const entries = wishes.map((wish) => ({ ...wish, id: ++this.lastId }));
    this.groups.set(group, entries);
    return entries.map((entry) => this.place(entry, earlier.find((each) => isSameWish(each, entry))?.placed?.ignored));
  }

  /** Places those that were set before there was a program. */
  attach(debuggee: Debuggee): dap.Breakpoint[] {
    this.debuggee = debuggee;
    return [...this.groups.values()].flat().map((entry) => this.place(entry));
  }

  idOf(breakpoint: Breakpoint): number | undefined {
    return [...this.groups.values()].flat().find(({ placed }) => placed === breakpoint)?.id;
  }

  private place(entry: Entry, hitsLeft?: number): dap.Breakpoint {
    const { debuggee } = this;
    const { id, where, condition, hitCondition } = entry;
    if (!debuggee) return { id, verified: false, reason: 'pending' };
    try {
      const ignored = hitsLeft ?? Math.max(0, decimal(hitCondition?.trim() ?? '', 1) - 1);
      const stops = findCode(where, debuggee.currentFile, debuggee);
      entry.placed = Object.assign(debuggee.breakpoints.add({ kind: 'breakpoint', stops }, condition), { ignored });
      const [location] = stops.values();
      return { id, verified: true, line: location && this.numbering.line(location.line) };
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      return { id, verified: false, reason: 'failed', message: error.message };
    }
  }
}
