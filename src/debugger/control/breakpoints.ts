/** The breakpoints and watchpoints of a session, and which of them the machine is at. */
import { entryOf } from '../../algorithms/maps.js';
import { straightRuns } from '../../emulator/opcodes.js';
import type { DebugLocation } from '../../machine/formats/debug-info.js';
import { CommandError } from '../command-error.js';
import type { Expression, Moment } from '../expressions/expression.js';
import { parseExpression } from '../expressions/parse.js';
import { isTrue } from '../expressions/value.js';
import { frameOfCode, type Stack } from '../inspect/frames.js';
import type { ProgramMap } from '../inspect/program-map.js';
import type { Stops } from './locations.js';
import type { Sample, Watchpoint } from './watchpoint.js';

export type Trigger =
  | { readonly kind: 'breakpoint'; readonly stops: Stops; readonly isTemporary?: boolean }
  | { readonly kind: 'watchpoint'; readonly watchpoint: Watchpoint };

export interface Breakpoint {
  readonly number: number;
  readonly trigger: Trigger;
  isEnabled: boolean;
  /** How often it was reached with its condition true, and how many more such times it is to let pass. */
  hits: number;
  ignored: number;
  condition: Condition | undefined;
}

/** A breakpoint or a watchpoint that stops the program. */
export interface Hit {
  readonly breakpoint: Breakpoint;
  /** Where a breakpoint was asked for, which may be a caller of the inlined code that comes next. */
  readonly location?: DebugLocation;
  /** For a watchpoint. One whose call has ended is deleted. */
  readonly change?: { readonly before: Sample; readonly after: Sample } | 'returned';
  /** Set if the condition could not be evaluated. */
  readonly error?: CommandError;
}

/** Its names mean what they do at each place where it is tested. */
class Condition {
  private readonly expressions = new Map<number, Expression>();

  constructor(readonly text: string) {}

  at(address: number, map: ProgramMap): Expression {
    return entryOf(this.expressions, address, () => parseExpression(this.text, frameOfCode(address, map), map));
  }
}

const NO_HITS: readonly Hit[] = [];

export class Breakpoints {
  /** In order of number. */
  all: readonly Breakpoint[] = [];
  private lastNumber = 0;

  constructor(private readonly map: ProgramMap) {}

  add(trigger: Trigger, condition?: string): Breakpoint {
    const breakpoint = {
      number: this.lastNumber + 1,
      trigger,
      isEnabled: true,
      hits: 0,
      ignored: 0,
      condition: undefined,
    };
    this.setCondition(breakpoint, condition);
    this.lastNumber++;
    this.all = [...this.all, breakpoint];
    return breakpoint;
  }

  numbered(number: number): Breakpoint {
    const breakpoint = this.all.find((each) => each.number === number);
    if (breakpoint) return breakpoint;
    throw new CommandError(`there is no breakpoint ${number}`, "see 'info breakpoints'");
  }

  remove(breakpoint: Breakpoint): void {
    this.all = this.all.filter((each) => each !== breakpoint);
  }

  /** A condition that makes no sense at a breakpoint's first place is refused. No text removes the condition. */
  setCondition(breakpoint: Breakpoint, text: string | undefined): void {
    const condition = text ? new Condition(text) : undefined;
    const { trigger } = breakpoint;
    if (trigger.kind === 'breakpoint') condition?.at(Math.min(...trigger.stops.keys()), this.map);
    breakpoint.condition = condition;
  }

  get watchpoints(): Watchpoint[] {
    return this.all.flatMap(({ trigger }) => (trigger.kind === 'watchpoint' ? trigger.watchpoint : []));
  }

  /** For each address, how many instructions can run from there without passing a stop. Nothing if none is enabled. */
  strides(code: Uint8Array): Uint16Array | undefined {
    const triggers = this.all.flatMap(({ trigger, isEnabled }) => (isEnabled ? trigger : []));
    if (triggers.length === 0) return undefined;
    const strides = straightRuns(code);
    for (const trigger of triggers) {
      if (trigger.kind === 'watchpoint') return strides.fill(1);
      for (const stop of trigger.stops.keys()) {
        for (let at = stop - 1; strides[at] > stop - at; at--) strides[at] = stop - at;
      }
    }
    return strides;
  }

  /** Those that would stop the machine where it is. This changes none of them, so the past can be searched with it. */
  probe(moment: Moment, stack: Stack): readonly Hit[] {
    const { counter } = moment.engine;
    let hits = NO_HITS;
    for (const breakpoint of this.all) {
      const { trigger, isEnabled } = breakpoint;
      if (!isEnabled) continue;
      if (trigger.kind === 'breakpoint') {
        if (!trigger.stops.has(counter)) continue;
        const test = this.test(breakpoint, moment, stack);
        if (test) hits = [...hits, { breakpoint, location: trigger.stops.get(counter), ...test }];
        continue;
      }
      const { watchpoint } = trigger;
      const after = watchpoint.check(moment, stack);
      if (after)
        hits = [{ breakpoint, change: after === 'returned' ? after : { before: watchpoint.seen, after } }, ...hits];
    }
    return hits;
  }

  /** Counts what `probe` has found where the machine is, and gives the hits that are not to be ignored. */
  count(hits: readonly Hit[], moment: Moment, stack: Stack): Hit[] {
    return hits.flatMap((hit) => {
      const { breakpoint, change } = hit;
      const { trigger } = breakpoint;
      if (change === 'returned') return (this.remove(breakpoint), hit);
      if (change && trigger.kind === 'watchpoint') trigger.watchpoint.seen = change.after;
      const test = change ? this.test(breakpoint, moment, stack) : hit;
      if (!test) return [];
      breakpoint.hits++;
      if (breakpoint.ignored > 0 && !test.error) return (breakpoint.ignored--, []);
      if (trigger.kind === 'breakpoint' && trigger.isTemporary) this.remove(breakpoint);
      return { ...hit, error: test.error };
    });
  }

  /** Nothing if the condition is false. */
  private test({ condition }: Breakpoint, moment: Moment, stack: Stack): Pick<Hit, 'error'> | undefined {
    try {
      const value = condition?.at(moment.engine.counter, this.map).read(moment, stack.innermost());
      return !value || isTrue(value) ? {} : undefined;
    } catch (error) {
      if (error instanceof CommandError) return { error };
      throw error;
    }
  }
}
