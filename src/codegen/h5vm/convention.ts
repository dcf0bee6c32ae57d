/**
 * How procedures are called. Results are in the first cells, and so are the arguments of a closure, after the closure
 * itself. Their count goes along only to a procedure that has to look at it.
 */
import { arityFailure, type Failure } from '../../core/core.js';
import { type Call, type Callee, eachCall, type Procedure, type Register, type Unit } from '../flow/flow.js';
import { fixed } from './code.js';

/** In an open program, where all entries have to agree. */
export const OPEN_ARGUMENTS = 0xff;

/** How a call through a closure may fail for its number of arguments, if it may. */
export function mismatchOf(callee: Exclude<Callee, { kind: 'direct' }>, count: number): Failure | undefined {
  const refusing = callee.targets.flatMap(({ escape }) => {
    const { arity, variadic } = escape!;
    const accepts = callee.kind === 'apply' ? variadic && arity === 0 : variadic ? count >= arity : count === arity;
    return accepts ? [] : [arityFailure(arity, variadic)];
  });
  const isVague = callee.others || refusing.some(({ expected }) => expected !== refusing[0].expected);
  return isVague ? { trap: 'arity' } : refusing[0];
}

export class Convention {
  /** `apply` spreads this many arguments into cells, and leaves any more as a list in the next. */
  readonly mostArguments: number;
  private readonly counting = new Set<Procedure>();
  private readonly untrackedCounts: boolean;
  private readonly places = new Map<Procedure, readonly Register[]>();

  constructor(private readonly unit: Unit) {
    let most = 0;
    const untrackedCalls = new Set<number>(unit.open ? [-1] : []);
    const note = ({ callee, operands }: Call): void => {
      if (callee.kind === 'direct') return;
      const count = callee.kind === 'apply' ? -1 : operands.length - 1;
      most = Math.max(most, count);
      for (const target of callee.targets) if (target.escape!.arity !== count) this.counting.add(target);
      if (callee.others) untrackedCalls.add(count);
    };
    for (const procedure of unit.procedures) eachCall(procedure, note);
    for (const procedure of unit.procedures) {
      if (!procedure.escape) continue;
      const { arity, variadic, untracked } = procedure.escape;
      most = Math.max(most, arity);
      if (variadic || (untracked && [...untrackedCalls].some((count) => count !== arity))) this.counting.add(procedure);
    }
    this.mostArguments = unit.open ? Math.max(most, OPEN_ARGUMENTS) : most;
    this.untrackedCounts = [...this.counting].some(({ escape }) => escape!.untracked);
  }

  /** The closure, the arguments and the list of any more. */
  get spreadCells(): number {
    return this.mostArguments + 2;
  }

  place(procedure: Procedure, parameters: readonly Register[]): void {
    this.places.set(procedure, parameters);
  }

  parametersOf(procedure: Procedure): readonly Register[] {
    return this.places.get(procedure) ?? procedure.blocks[0].parameters.map((_, index) => fixed(index));
  }

  looksAtCount(procedure: Procedure): boolean {
    return this.counting.has(procedure);
  }

  passesCount(callee: Callee): boolean {
    if (callee.kind !== 'closure') return false;
    return (
      (callee.others && (this.unit.open || this.untrackedCounts)) ||
      callee.targets.some((each) => this.counting.has(each))
    );
  }
}
