/** HLisp as its manual describes it, with none of the evaluator's economies: the oracle for random sessions. */

export type Value = null | string | Pair | Closure | Primitive;

interface Pair {
  readonly kind: 'pair';
  readonly car: Value;
  readonly cdr: Value;
}

interface Closure {
  readonly kind: 'lambda' | 'macro';
  readonly parameters: string | readonly string[];
  readonly body: Value;
  readonly bindings: Bindings;
}

interface Primitive {
  readonly kind: 'primitive';
  readonly arity: number;
  readonly run: (scope: Scope, ...values: Value[]) => Value;
}

type Bindings = ReadonlyMap<string, Value>;

/** A call that is running, or the top level. */
interface Scope {
  bindings: Bindings;
}

class Failure extends Error {}

/** An entry may never end, or need more room than the machine has. */
export class TooLong extends Error {}

const MOST_STEPS = 300;

const cons = (car: Value, cdr: Value): Pair => ({ kind: 'pair', car, cdr });
export const list = (...items: Value[]): Value => items.reduceRight<Value>((rest, item) => cons(item, rest), null);

const isObject = (value: Value): value is Pair | Closure | Primitive => typeof value === 'object' && value !== null;
const isPair = (value: Value): value is Pair => isObject(value) && value.kind === 'pair';
const truth = (test: boolean): Value => (test ? 't' : null);

function fail(): never {
  throw new Failure();
}

function itemsOf(value: Value, count?: number): Value[] {
  const items = value === null ? [] : isPair(value) ? [value.car, ...itemsOf(value.cdr)] : fail();
  return count === undefined || items.length === count ? items : fail();
}

function equal(x: Value, y: Value): boolean {
  return isPair(x) && isPair(y) ? equal(x.car, y.car) && equal(x.cdr, y.cdr) : !isObject(x) && x === y;
}

export function print(value: Value): string {
  if (!isObject(value)) return value ?? '()';
  if (value.kind === 'primitive') return '<primitive function>';
  if (value.kind !== 'pair') {
    const { kind, parameters } = value;
    return `<${kind} ${typeof parameters === 'string' ? `"${parameters}"` : `(${parameters.join(' ')})`} ...>`;
  }
  const items: string[] = [];
  let rest: Value = value;
  for (; isPair(rest); rest = rest.cdr) items.push(print(rest.car));
  return `(${items.join(' ')}${rest === null ? '' : ` . ${print(rest)}`})`;
}

export class Model {
  private bindings: Bindings;
  private steps = 0;

  constructor() {
    const primitives: Record<string, readonly [number, Primitive['run']]> = {
      cons: [2, (_, x, y) => cons(x, y)],
      car: [1, (_, x) => (isPair(x) ? x.car : fail())],
      cdr: [1, (_, x) => (isPair(x) ? x.cdr : fail())],
      'atom?': [1, (_, x) => truth(!isPair(x))],
      '=': [2, (_, x, y) => truth(equal(x, y))],
      eval: [1, (scope, x) => this.evaluate(x, scope)],
      apply: [2, (scope, f, values) => this.apply(f, itemsOf(values), scope)],
    };
    const entries = Object.entries(primitives);
    this.bindings = new Map(entries.map(([name, [arity, run]]) => [name, { kind: 'primitive', arity, run }]));
  }

  /** Gives the printed value, or nothing for an error. */
  enter(form: Value): string | undefined {
    const scope = { bindings: this.bindings };
    this.steps = 0;
    try {
      const value = this.evaluate(form, scope);
      this.bindings = scope.bindings;
      return print(value);
    } catch (error) {
      if (error instanceof Failure) return undefined;
      throw error;
    }
  }

  private evaluate(form: Value, scope: Scope): Value {
    if (++this.steps > MOST_STEPS) throw new TooLong();
    if (typeof form === 'string') return scope.bindings.has(form) ? scope.bindings.get(form)! : fail();
    if (!isPair(form)) return form;
    const { car: head, cdr: operands } = form;
    if (isPair(head)) return this.evaluate(cons(this.evaluate(head, scope), operands), scope);
    switch (head) {
      case 'quote':
        return itemsOf(operands, 1)[0];
      case 'if': {
        const [test, yes, no] = itemsOf(operands, 3);
        return this.evaluate(this.evaluate(test, scope) === null ? no : yes, scope);
      }
      case 'lambda':
      case 'macro': {
        const [names, body] = itemsOf(operands, 2);
        const parameters = typeof names === 'string' ? names : itemsOf(names).map(nameOf);
        return { kind: head, parameters, body, bindings: scope.bindings };
      }
      case 'label': {
        const [name, operand] = itemsOf(operands, 2);
        const value = labelled(nameOf(name), this.evaluate(operand, { ...scope }));
        scope.bindings = new Map(scope.bindings).set(nameOf(name), value);
        return null;
      }
      default:
        return this.call(this.evaluate(head, scope), itemsOf(operands), scope);
    }
  }

  private call(operator: Value, operands: readonly Value[], scope: Scope): Value {
    if (isObject(operator) && operator.kind === 'macro') return this.evaluate(this.run(operator, operands), scope);
    const values = operands.map((operand) => this.evaluate(operand, scope));
    return this.apply(operator, values, scope);
  }

  private apply(operator: Value, values: readonly Value[], scope: Scope): Value {
    if (!isObject(operator)) return fail();
    if (operator.kind === 'lambda') return this.run(operator, values);
    return operator.kind === 'primitive' && operator.arity === values.length ? operator.run(scope, ...values) : fail();
  }

  private run({ parameters, body, bindings: outer }: Closure, values: readonly Value[]): Value {
    const bindings = new Map(outer);
    if (typeof parameters === 'string') bindings.set(parameters, list(...values));
    else if (parameters.length !== values.length) fail();
    else parameters.forEach((name, at) => bindings.set(name, values[at]));
    return this.evaluate(body, { bindings });
  }
}

function nameOf(value: Value): string {
  return typeof value === 'string' ? value : fail();
}

function labelled(name: string, value: Value): Value {
  if (!isObject(value) || !('body' in value)) return value;
  const bindings = new Map(value.bindings);
  const copy = { ...value, bindings };
  bindings.set(name, copy);
  return copy;
}
