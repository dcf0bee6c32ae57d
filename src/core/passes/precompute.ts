/**
 * Calls that the simplifier works out at compile time, with Core's evaluator: those that have constant arguments, touch
 * no device and no variable, and end soon with a value. Any other is left for run time, traps included.
 *
 *     text-width("GAME OVER")   →   23
 */
import { PAIR_CELLS } from '../../runtime/layout.js';
import { constantList } from '../constants.js';
import { type Atom, boolean, type Constant, type Lambda, nil, type Program, values } from '../core.js';
import { evaluateCall, type Value } from '../evaluate.js';
import type { PrimitiveName } from '../primitives.js';
import { rewrite } from '../walk.js';

/** In expressions evaluated: for one call, and for all those of one pass. */
const FUEL = { call: 600, prepared: 40_000, pass: 200_000 };

/** What is left for the constants that are worked out, from one pass to the next. */
export interface Drive {
  spareCells: number;
}

export class Precomputer {
  private fuel = FUEL.pass;
  /** The procedures that have been seen to do what cannot be done now. */
  private readonly hopeless = new Set<Lambda>();
  private readonly prepared = new Map<Atom, Map<Lambda, Constant>>();

  constructor(
    private readonly lambdas: ReadonlyMap<Atom, Lambda>,
    private readonly drive: Drive,
  ) {}

  /** The value of a call, unless it is a new pair or object, which has to be another each time. */
  call(operator: Atom, operands: readonly Atom[]): Constant | undefined {
    const lambda = this.lambdas.get(operator);
    if (lambda?.yields !== 1 || this.hopeless.has(lambda) || !operands.every(isConstant)) return undefined;
    const value = this.evaluate(lambda, operands, FUEL.call);
    if (value?.kind === 'number' || value?.kind === 'nil' || value?.kind === 'symbol') return value;
    this.hopeless.add(lambda);
    return undefined;
  }

  /** The value of `prepare`, once its operand is a constant. */
  prepare([operator, operand]: readonly Atom[]): Constant | undefined {
    const lambda = this.lambdas.get(operator);
    if (!lambda || !isConstant(operand) || this.drive.spareCells === 0) return undefined;
    const known = this.prepared.get(operand) ?? new Map<Lambda, Constant>();
    this.prepared.set(operand, known);
    if (!known.has(lambda)) {
      const value = this.evaluate(lambda, [operand], FUEL.prepared);
      const size = value?.kind === 'object' ? value.fields.length : 0;
      known.set(lambda, value && this.take(size) ? constantOf(value) : nil);
    }
    return known.get(lambda);
  }

  /** A pair of constants that is made just once can be a constant too. */
  pair([car, cdr]: readonly Atom[]): Constant | undefined {
    return isConstant(car) && isConstant(cdr) && this.take(PAIR_CELLS) ? constantList([car], cdr) : undefined;
  }

  private take(cells: number): boolean {
    const fits = cells <= this.drive.spareCells;
    if (fits) this.drive.spareCells -= cells;
    return fits;
  }

  private evaluate(lambda: Lambda, operands: readonly Constant[], most: number): Value | undefined {
    if (this.fuel <= 0) return undefined;
    const { value, used } = evaluateCall(lambda, operands, this.lambdas, most);
    this.fuel -= used;
    return value;
  }
}

function isConstant(atom: Atom): atom is Constant {
  return atom.kind !== 'variable';
}

/** What the library prepares is a constant, or a vector of constants. */
function constantOf(value: Value): Constant {
  if (value.kind !== 'object') return value as Constant;
  return { kind: 'vector', items: { kind: 'table', name: 'prepared', cells: value.fields.map(constantOf) } };
}

/** Tells the library whether speed is wanted above all. If it is not, nothing is prepared. */
export function settleQuestions(program: Program, isForSpeed: boolean): Program {
  return answer(program, isForSpeed ? { 'for-speed?': boolean(true) } : { 'for-speed?': nil, prepare: nil });
}

/** Gives up on each `prepare` that is left. */
export function abandonPreparations(program: Program): Program {
  return answer(program, { prepare: nil });
}

function answer(program: Program, answers: Partial<Record<PrimitiveName, Constant>>): Program {
  const body = rewrite(program.body, {
    expression: (each) => {
      const known = each.kind === 'primitive' && answers[each.name];
      return known ? values(each.site, known) : each;
    },
  });
  return body === program.body ? program : { ...program, body };
}
