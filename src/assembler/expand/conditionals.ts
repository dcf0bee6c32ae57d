import { limits } from '../limits.js';
import { Mistake, noteAt, pastLimit } from '../mistakes.js';
import type { Frame, Site } from './lines.js';

interface Conditional {
  readonly site: Site;
  /** `waiting` until an arm is taken, and `done` after it, or if none may be. */
  state: 'waiting' | 'taking' | 'done';
  elseSite?: Site;
}

/** The `.if`s that are open. Each must end in the file or expansion where it began. */
export class Conditionals {
  private readonly open: Conditional[] = [];

  get isSkipping(): boolean {
    return this.open.length > 0 && this.open[this.open.length - 1].state !== 'taking';
  }

  begin(site: Site, holds: () => boolean): void {
    if (this.open.length === limits.nesting) {
      throw pastLimit(site, 'conditionals are nested too deeply', limits.nesting, 'levels');
    }
    const conditional: Conditional = { site, state: this.isSkipping ? 'done' : 'waiting' };
    this.open.push(conditional);
    enterArm(conditional, holds);
  }

  /** `.elseif`, or without a test `.else`. */
  turn(directive: string, site: Site, holds?: () => boolean): void {
    const conditional = this.innermost(directive, site);
    if (conditional.elseSite) {
      const notes = noteAt(conditional.elseSite, 'the .else is here');
      throw new Mistake('unmatched', site, `${directive} cannot follow .else`, { notes });
    }
    if (!holds) conditional.elseSite = site;
    enterArm(conditional, holds ?? (() => true));
  }

  end(site: Site): void {
    this.innermost('.endif', site);
    this.open.pop();
  }

  /** Closes those that `frame` has left open, and gives their sites. */
  leave(frame: Frame): Site[] {
    const kept = this.open.findLastIndex(({ site }) => site.line.frame !== frame) + 1;
    return this.open.splice(kept).map(({ site }) => site);
  }

  private innermost(directive: string, site: Site): Conditional {
    const conditional = this.open.at(-1);
    if (conditional?.site.line.frame === site.line.frame) return conditional;
    throw new Mistake('unmatched', site, `${directive} has no .if before it`);
  }
}

function enterArm(conditional: Conditional, holds: () => boolean): void {
  const wasWaiting = conditional.state === 'waiting';
  // If the test throws, no arm is taken: guessing one would only add errors.
  conditional.state = 'done';
  if (wasWaiting) conditional.state = holds() ? 'taking' : 'waiting';
}
