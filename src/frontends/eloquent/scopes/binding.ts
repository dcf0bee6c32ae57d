/** Variables and scopes while the scope analyser works on them. */
import type { Define, Expression, Name } from '../ast.js';
import type { Variable } from './resolution.js';

export interface Scope {
  /** How many lambdas are around its code. */
  readonly level: number;
  /** While the lambda of one of its `(define name (lambda …))` is read: that name, and what the lambda mentions. */
  deferring?: { readonly variable: Binding; readonly mentions: Set<Binding> };
}

export class Binding implements Variable {
  assigned = false;
  captured = false;
  usedEarly = false;
  mentions?: ReadonlySet<Binding>;
  /** Whether its `define` has ended, at the point that the analyser has reached. */
  defined: boolean;
  read = false;
  private active = false;

  constructor(
    readonly name: string,
    readonly role: Variable['role'],
    readonly scope: Scope,
    public declaration?: Name,
    readonly eclipses?: Binding,
  ) {
    this.defined = role !== 'definition';
  }

  /**
   * From here on, code that mentions this variable may run. If it holds a deferred lambda, so may that, and the same
   * goes for all that the lambda mentions. Whichever of those is not defined yet is used early.
   */
  activate(): void {
    if (this.active) return;
    const waiting: Binding[] = [this];
    for (const variable of waiting) {
      if (variable.active) continue;
      variable.active = true;
      if (!variable.defined) variable.usedEarly = true;
      for (const mentioned of variable.mentions ?? []) waiting.push(mentioned);
    }
  }
}

/** The `define`s that add to the scope in which `forms` stand, in the order of the text. */
export function definesIn(forms: readonly Expression[]): Define[] {
  const defines: Define[] = [];
  const waiting = forms.toReversed();
  for (let form = waiting.pop(); form; form = waiting.pop()) {
    if (form.kind === 'call') {
      for (const operand of form.operands.toReversed()) if (operand.kind !== 'name') waiting.push(operand);
      if (form.operator.kind !== 'name') waiting.push(form.operator);
    } else if (form.kind === 'define' || form.kind === 'assign') {
      if (form.kind === 'define') defines.push(form);
      waiting.push(form.value);
    } else if (form.kind === 'if') {
      waiting.push(form.test);
    } else if (form.kind === 'include') {
      for (const included of form.forms.toReversed()) waiting.push(included);
    }
  }
  return defines;
}
