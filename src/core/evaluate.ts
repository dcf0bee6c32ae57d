/**
 * What Core means: the oracle that compiled code is tested against. It has no bound on its heap or stack, and knows
 * the primitives that an Eloquent program can reach, and those routines whose results depend on their arguments alone.
 */
import { entryOf } from '../algorithms/maps.js';
import { type CellRange, contains, Register, type Target } from '../machine/targets.js';
import type { TrapName } from '../machine/traps.js';
import { reservedCells } from '../runtime/layout.js';
import { immediate, kindOf } from './constants.js';
import {
  accepts,
  type Atom,
  type Body,
  boolean,
  type Constant,
  type Expression,
  type Lambda,
  nil,
  number,
  type Primitive,
  type Program,
  type Table,
  type Type,
  type Variable,
} from './core.js';
import { Kind, type Kinds, UNIQUE } from './kinds.js';
import { primitives } from './primitives.js';

export type Value =
  | Constant
  | { readonly kind: 'pair'; readonly car: Value; readonly cdr: Value }
  | { readonly kind: 'procedure'; readonly lambda: Lambda; readonly environment: Environment }
  | { readonly kind: 'box'; contents: Value }
  /** A record, or without a tag a vector. */
  | { readonly kind: 'object'; readonly tag?: number; readonly fields: Value[] };

interface Environment {
  readonly values: Map<Variable, Value>;
  readonly outer?: Environment;
}

export interface World {
  readonly target: Target;
  readonly userRam: CellRange | undefined;
  readonly input: readonly number[];
  /** How many expressions may be evaluated. */
  readonly fuel: number;
  /** Takes the place of any primitive for which it gives values. The debugger brings in a machine's data with it. */
  override?(name: Primitive['name'], operands: readonly Value[]): Value[] | undefined;
}

export type Ending =
  | { readonly kind: 'value'; readonly value: Value }
  | { readonly kind: 'trap'; readonly trap: TrapName; readonly expected?: string }
  | { readonly kind: 'fault' | 'out-of-fuel' };

export function evaluate(program: Program, world: World): { readonly output: number[]; readonly ending: Ending } {
  const evaluator = new Evaluator(world, world.fuel);
  return {
    ending: evaluator.run({ body: program.body, environment: { values: new Map() }, next: 0 }),
    output: evaluator.output,
  };
}

class Unchecked extends Error {}

/** Thrown by what cannot be done without a machine, or without the values of other variables. */
const NOT_NOW = new Error('the evaluator has no machine, or no value for a variable');

/**
 * A call on its own, for the optimiser. It may call the `known` procedures. There is no value if it does anything that
 * could be seen, or takes more than `fuel`.
 */
export function evaluateCall(
  lambda: Lambda,
  operands: readonly Constant[],
  known: ReadonlyMap<Atom, Lambda>,
  fuel: number,
): { readonly value?: Value; readonly used: number } {
  const evaluator = new Evaluator(undefined, fuel, known);
  const start = enter({ kind: 'procedure', lambda, environment: EMPTY }, operands);
  try {
    const ending = 'body' in start ? evaluator.run(start) : undefined;
    return { value: ending?.kind === 'value' ? ending.value : undefined, used: fuel - evaluator.fuel };
  } catch (error) {
    // A call in code that is never reached may have arguments for which the checks have gone.
    if (error !== NOT_NOW && !(error instanceof Unchecked)) throw error;
    return { used: fuel - evaluator.fuel };
  }
}

const EMPTY: Environment = { values: new Map() };

/** A body that is under way, at its binding number `next`. */
interface Frame {
  readonly body: Body;
  readonly environment: Environment;
  next: number;
}

type Step = Value[] | Frame | Ending;

class Evaluator {
  readonly output: number[] = [];
  private readonly cells = new Map<number, number>();
  private inputsRead = 0;
  /** The tables so far, one after another, and where each starts. */
  private readonly drive: Constant[] = [];
  private readonly tables = new Map<Table, number>();

  private readonly closures = new Map<Lambda, Value>();

  constructor(
    private readonly world: World | undefined,
    public fuel: number,
    private readonly known?: ReadonlyMap<Atom, Lambda>,
  ) {}

  run(root: Frame): Ending {
    const stack = [root];
    for (; this.fuel > 0; this.fuel--) {
      const frame = stack[stack.length - 1];
      const { body, environment } = frame;
      const binding = body.bindings.at(frame.next++);
      if (binding?.kind === 'fix') {
        for (const lambda of binding.lambdas) {
          environment.values.set(lambda.variable, { kind: 'procedure', lambda, environment });
        }
        continue;
      }
      if (!binding) stack.pop();
      const step = this.step(binding ? binding.value : body.tail, environment);
      if ('kind' in step) return step;
      const waiting = stack.at(-1);
      if ('body' in step) stack.push(step);
      else if (waiting) receive(waiting, step);
      else return { kind: 'value', value: step[0] };
    }
    return { kind: 'out-of-fuel' };
  }

  private step(expression: Expression, environment: Environment): Step {
    const operands = expression.operands.map((operand) => this.lookUp(operand, environment));
    switch (expression.kind) {
      case 'values':
        return operands;
      case 'primitive':
        return this.world?.override?.(expression.name, operands) ?? this.primitive(expression, operands);
      case 'test':
        return [boolean(isOfType(operands[0], expression))];
      case 'check':
        return isOfType(operands[0], expression) ? [] : { kind: 'trap', ...expression.failure };
      case 'trap':
        return { kind: 'trap', ...expression.failure };
      case 'if':
        return { body: operands[0].kind === 'nil' ? expression.onFalse : expression.onTrue, environment, next: 0 };
      case 'call':
        return enter(operands[0], operands.slice(1));
      case 'apply': {
        const items: Value[] = [];
        let list = operands[1];
        for (; list.kind === 'pair'; list = list.cdr) items.push(list.car);
        return list.kind === 'nil' ? enter(operands[0], items) : { kind: 'trap', trap: 'type' };
      }
      case 'foreign': {
        const { compute } = expression.routine;
        if (!compute) throw NOT_NOW;
        return compute(...operands.map(this.wordOf)).map(number);
      }
    }
  }

  private primitive({ name }: Primitive, operands: readonly Value[]): Step {
    const [x, y, z] = operands;
    switch (name) {
      case 'same?':
        return [boolean(isSame(x, y))];
      case 'eq?':
        return [boolean(isOfType(x, { kinds: UNIQUE }) && isSame(x, y))];
      case 'cons':
        return [{ kind: 'pair', car: x, cdr: y }];
      case 'car':
      case 'cdr':
        return [trusted(x, 'pair')[name]];
      case 'box':
        return [{ kind: 'box', contents: x }];
      case 'unbox':
        return [trusted(x, 'box').contents];
      case 'set-box':
        trusted(x, 'box').contents = y;
        return [];
      case 'halt':
        if (!this.world) throw NOT_NOW;
        return { kind: 'value', value: nil };
      case 'prepare':
      case 'for-speed?':
        return [nil];
      case 'make-record':
        return [{ kind: 'object', tag: this.wordOf(x), fields: operands.slice(1) }];
      case 'vector':
        return [{ kind: 'object', fields: [...operands] }];
      case 'make-vector':
        if (!this.world) this.fuel -= this.wordOf(x);
        return [{ kind: 'object', fields: new Array<Value>(this.wordOf(x)).fill(y) }];
      case 'record-tag':
        return [number(trusted(x, 'object').tag!)];
      case 'record-length':
      case 'vector-length':
        return [number(fieldsOf(x).length)];
      case 'record-ref':
      case 'vector-ref':
        return [fieldsOf(x)[this.indexIn(x, y)]];
      case 'record-set':
      case 'vector-set':
        trusted(x, 'object').fields[this.indexIn(x, y)] = z;
        return [];
      case 'vector-fill':
        trusted(x, 'object').fields.fill(y);
        return [];
      case 'set-irritants':
        return [];
      case 'as-word':
        return [number(wordOfSmall(x) ?? this.wordOf(x))];
      case 'peek-table':
        if (!this.world) throw NOT_NOW;
        return [this.drive[this.wordOf(x)]];
      default:
        return this.onNumbers(name, operands.map(this.wordOf));
    }
  }

  /** Where a table lies is for the linker to say, so the optimiser cannot compute with it. */
  private readonly wordOf = (value: Value): number => {
    if (!this.world && value.kind !== 'number') throw NOT_NOW;
    if (value.kind !== 'table') return trusted(value, 'number').value;
    return entryOf(this.tables, value, () => this.drive.push(...value.cells) - value.cells.length);
  };

  private lookUp(atom: Atom, environment: Environment): Value {
    if (atom.kind !== 'variable') return atom;
    for (let at: Environment | undefined = environment; at; at = at.outer) {
      const value = at.values.get(atom);
      if (value) return value;
    }
    const lambda = this.known?.get(atom);
    if (!lambda) throw NOT_NOW;
    return entryOf(this.closures, lambda, () => ({ kind: 'procedure', lambda, environment: EMPTY }));
  }

  private indexIn(object: Value, index: Value): number {
    if (this.wordOf(index) >= fieldsOf(object).length) throw new Unchecked('an index past the end reached a primitive');
    return this.wordOf(index);
  }

  private onNumbers(name: Primitive['name'], numbers: readonly number[]): Step {
    const { compute } = primitives[name];
    if (compute)
      return compute(...numbers).map((result) => (typeof result === 'number' ? number(result) : boolean(result)));
    if (!this.world) throw NOT_NOW;
    const { target, userRam, input } = this.world;
    const [address, value] = numbers;
    switch (name) {
      case 'check-address':
        return contains(reservedCells(target.ram, userRam), address) ? { kind: 'trap', trap: 'reserved-address' } : [];
      case 'load':
        if (!contains([...target.writable, ...target.readOnly], address)) return { kind: 'fault' };
        return [
          number(((address === Register.INPUT ? input[this.inputsRead++] : this.cells.get(address)) ?? 0) & 0xff),
        ];
      case 'store':
        if (!contains(target.writable, address)) return { kind: 'fault' };
        if (address === Register.OUTPUT) this.output.push(value);
        else this.cells.set(address, value);
        return [];
      default:
        throw new Error(`the evaluator does not know ${name}`);
    }
  }
}

function receive({ body, environment, next }: Frame, results: readonly Value[]): void {
  const binding = body.bindings[next - 1];
  if (binding.kind === 'let') binding.results.forEach((result, at) => environment.values.set(result, results[at]));
}

function enter(operator: Value, operands: readonly Value[]): Step {
  const { lambda, environment } = trusted(operator, 'procedure');
  if (!accepts(lambda, operands.length)) return { kind: 'trap', trap: 'arity' };
  const values = new Map(lambda.parameters.map((parameter, index) => [parameter, operands[index]]));
  if (lambda.rest) {
    const surplus = operands.slice(lambda.parameters.length);
    values.set(
      lambda.rest,
      surplus.reduceRight((cdr, car) => ({ kind: 'pair', car, cdr }), nil),
    );
  }
  return { body: lambda.body, environment: { values, outer: environment }, next: 0 };
}

/** An operand that a check should have vouched for. */
function trusted<K extends Value['kind']>(value: Value, kind: K): Value & { kind: K } {
  if (value.kind !== kind) throw new Unchecked(`a ${value.kind} reached a primitive that takes a ${kind}`);
  return value as Value & { kind: K };
}

function fieldsOf(value: Value): readonly Value[] {
  return value.kind === 'vector' ? value.items.cells : trusted(value, 'object').fields;
}

function wordOfSmall(value: Value): number | undefined {
  return value.kind === 'number' || value.kind === 'nil' || value.kind === 'symbol' ? immediate(value) : undefined;
}

function isSame(x: Value, y: Value): boolean {
  return (wordOfSmall(x) ?? x) === (wordOfSmall(y) ?? y);
}

function isOfType(value: Value, { kinds, tag }: Type): boolean {
  return (kindOfValue(value) & kinds) !== 0 && (tag === undefined || (value.kind === 'object' && value.tag === tag));
}

function kindOfValue(value: Value): Kinds {
  if (value.kind === 'procedure') return Kind.PROCEDURE;
  if (value.kind === 'object') return value.tag === undefined ? Kind.VECTOR : Kind.RECORD;
  return value.kind === 'pair' || value.kind === 'box' ? Kind.PAIR : kindOf(value);
}
