/** Notices when the value of an expression changes. */
import { CommandError } from '../command-error.js';
import type { Expression, Moment } from '../expressions/expression.js';
import { formatValue, mutableCells } from '../expressions/value.js';
import type { Activation, Stack } from '../inspect/frames.js';

/** Longer data is compared only by its start. */
const MAX_COMPARED = 10_000;

/** A value as it is compared, and as it is shown. */
export interface Sample {
  readonly whole: string;
  readonly shown: string;
}

export class Watchpoint {
  /** What the user last saw. */
  seen!: Sample;
  private latest!: Sample;
  /** The cells that `latest` came from, and what they held. While they do, there is no need to look again. */
  private cells: readonly number[] = [];
  private contents: readonly number[] = [];
  private mayHaveMoved = false;
  /** The call that a local belongs to: how deep it is, and the entry of its procedure. */
  private readonly depth: number;
  private readonly procedure: number | undefined;

  constructor(
    readonly expression: Expression,
    moment: Moment,
    activation: Activation,
  ) {
    this.depth = activation.depth;
    this.procedure = moment.map.ownerAt(activation.address)?.address;
    this.sample(moment, activation);
    this.seen = this.latest;
  }

  /** Takes the present value for the one that the user has seen. */
  reset(moment: Moment, stack: Stack): void {
    const activation = this.expression.depends === 'locals' ? stack.activationAt(this.depth) : stack.innermost();
    if (activation && this.sample(moment, activation)) this.seen = this.latest;
  }

  /** To be called when the machine has jumped to another step. */
  forgetCells(): void {
    this.mayHaveMoved = true;
  }

  /** Gives the value if it differs from what the user last saw. */
  check(moment: Moment, stack: Stack): Sample | 'returned' | undefined {
    const { engine, map } = moment;
    const { depends } = this.expression;
    if (depends !== 'cells' && !map.chainAt(engine.counter)[0]) {
      this.mayHaveMoved ||= map.ownerAt(engine.counter)?.name === 'collector';
      return undefined;
    }
    if (depends === 'locals') {
      const activation = stack.activationAt(this.depth);
      if (!activation || map.ownerAt(activation.address)?.address !== this.procedure) return 'returned';
      // Between the notes that describe it, a variable's cell may already be in other use.
      if (!map.noteAt(engine.counter, 'variables') || !this.sample(moment, activation)) return undefined;
    } else if (this.mayHaveMoved || !this.isCurrent(engine.cells)) this.sample(moment, stack.innermost());
    return this.latest.whole === this.seen.whole ? undefined : this.latest;
  }

  private isCurrent(memory: Uint16Array): boolean {
    const { cells, contents } = this;
    return !this.expression.isVolatile && cells.every((cell, index) => memory[cell] === contents[index]);
  }

  /** Gives whether its variables are in scope. */
  private sample(moment: Moment, activation: Activation): boolean {
    const cells: number[] = [];
    let isInScope = true;
    try {
      const value = this.expression.read(moment, activation, cells);
      const shown = formatValue(moment, value);
      this.latest = {
        shown,
        whole: shown.includes('...') ? formatValue(moment, value, undefined, MAX_COMPARED) : shown,
      };
      isInScope = value.kind !== 'absent';
      for (const cell of mutableCells(moment, value, MAX_COMPARED)) cells.push(cell);
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      this.latest = { shown: `<${error.message}>`, whole: error.message };
    }
    this.cells = cells;
    this.contents = cells.map((cell) => moment.engine.cells[cell]);
    this.mayHaveMoved = false;
    return isInScope;
  }
}
