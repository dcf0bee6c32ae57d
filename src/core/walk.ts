/** Ways over a body that need no deep recursion, and what most passes want to know from one. */
import type { Atom, Binding, Body, Expression, Lambda, Let, Variable } from './core.js';

export interface Visitor {
  readonly expression?: (expression: Expression, binding?: Let) => void;
  /** These two enclose the visits to what is inside the lambda. */
  readonly lambda?: (lambda: Lambda) => void;
  readonly afterLambda?: (lambda: Lambda) => void;
}

/** Visits every expression and lambda inside a body, each before those that it contains. */
export function walk(root: Body, visitor: Visitor): void {
  const pending: (Body | Lambda | { readonly after: Lambda })[] = [root];
  const visit = (expression: Expression, binding?: Let): void => {
    visitor.expression?.(expression, binding);
    if (expression.kind === 'if') pending.push(expression.onFalse, expression.onTrue);
  };
  for (let next = pending.pop(); next; next = pending.pop()) {
    if ('after' in next) {
      visitor.afterLambda?.(next.after);
    } else if ('body' in next) {
      visitor.lambda?.(next);
      pending.push({ after: next }, next.body);
    } else {
      for (const binding of next.bindings) {
        if (binding.kind === 'let') visit(binding.value, binding);
        else for (const lambda of binding.lambdas) pending.push(lambda);
      }
      visit(next.tail);
    }
  }
}

export interface Uses {
  all: number;
  /** As the operator of a call. */
  calls: number;
  /** As the condition of an `if`. */
  tests: number;
}

export class Census {
  private static readonly unused: Readonly<Uses> = { all: 0, calls: 0, tests: 0 };
  private readonly uses = new Map<Variable, Uses>();

  constructor(body: Body) {
    walk(body, { expression: (expression) => this.count(expression) });
  }

  of(variable: Variable): Readonly<Uses> {
    return this.uses.get(variable) ?? Census.unused;
  }

  private count({ kind, operands }: Expression): void {
    for (let index = 0; index < operands.length; index++) {
      const operand: Atom = operands[index];
      if (operand.kind !== 'variable') continue;
      let uses = this.uses.get(operand);
      if (!uses) this.uses.set(operand, (uses = { all: 0, calls: 0, tests: 0 }));
      uses.all++;
      if (kind === 'call' && index === 0) uses.calls++;
      if (kind === 'if') uses.tests++;
    }
  }
}

/** Gets a part whose own parts have been rewritten, and that part as it was. */
type Change<T> = (part: T, original: T) => T;

/** The same body with each expression and lambda rewritten, from the inside out. */
export function rewrite(root: Body, change: Change<Expression>, changeLambda: Change<Lambda> = (same) => same): Body {
  function expression(original: Expression): Expression {
    if (original.kind !== 'if') return change(original, original);
    return change({ ...original, onTrue: body(original.onTrue), onFalse: body(original.onFalse) }, original);
  }
  function body(original: Body): Body {
    const bindings: Binding[] = [];
    for (const binding of original.bindings) {
      if (binding.kind === 'let') {
        bindings.push({ kind: 'let', results: binding.results, value: expression(binding.value) });
        continue;
      }
      const lambdas: Lambda[] = [];
      for (const lambda of binding.lambdas) lambdas.push(changeLambda({ ...lambda, body: body(lambda.body) }, lambda));
      bindings.push({ kind: 'fix', lambdas });
    }
    return { bindings, tail: expression(original.tail) };
  }
  return body(root);
}
