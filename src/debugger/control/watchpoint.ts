/** Notices when the value of an expression changes. */
import { type Expression, formatValue } from '../inspect/expressions.js';
import type { Activation, Stack } from '../inspect/frames.js';
import type { Subject } from '../inspect/values.js';

export type Change = { readonly before: string; readonly after: string } | 'returned';

export class Watchpoint {
  private value: number | undefined;
  private shown = '';
  /** Whether the runtime has run since the last look, so that the same value may now be at another address. */
  private mayHaveMoved = false;
  /** The call that a local belongs to: how deep it is, and the entry of its procedure. */
  private readonly depth: number;
  private readonly procedure: number | undefined;

  constructor(
    readonly expression: Expression,
    subject: Subject,
    activation: Activation,
  ) {
    this.depth = activation.depth;
    this.procedure = subject.map.ownerAt(activation.address)?.address;
    this.reset(subject, activation);
  }

  reset(subject: Subject, activation: Activation): void {
    this.value = this.expression.read(subject, activation);
    this.shown = formatValue(subject, this.expression, this.value);
  }

  check(subject: Subject, stack: Stack): Change | undefined {
    const { expression, shown: before } = this;
    const { engine, map } = subject;
    const isLisp = expression.kind === 'local' || expression.kind === 'global';
    if (isLisp && !map.locationAt(engine.counter)) {
      this.mayHaveMoved = true;
      return undefined;
    }
    const activation = expression.kind === 'local' ? stack.activationAt(this.depth) : stack.innermost();
    if (!activation) return 'returned';
    if (expression.kind === 'local' && map.ownerAt(activation.address)?.address !== this.procedure) return 'returned';
    // Between the notes that describe it, a variable's cell may already be in other use.
    if (expression.kind === 'local' && !map.noteAt(engine.counter, 'variables')) return undefined;

    const value = expression.read(subject, activation);
    const { mayHaveMoved } = this;
    this.mayHaveMoved = false;
    if (value === undefined || value === this.value) return undefined;
    this.reset(subject, activation);
    return mayHaveMoved && this.shown === before ? undefined : { before, after: this.shown };
  }
}
