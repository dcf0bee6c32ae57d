/** Ways over a body: one that only looks, and needs no deep recursion, and one that rewrites. */
import type { Binding, Body, Expression, Lambda, Let } from './core.js';

/** Visits every expression inside a body, each before those that it contains. */
export function walk(root: Body, visit: (expression: Expression) => void): void {
  const pending = [root];
  for (let body = pending.pop(); body; body = pending.pop()) {
    for (const binding of body.bindings) {
      if (binding.kind === 'fix') {
        for (const lambda of binding.lambdas) pending.push(lambda.body);
        continue;
      }
      const { value } = binding;
      visit(value);
      if (value.kind === 'if') pending.push(value.onFalse, value.onTrue);
    }
    const { tail } = body;
    visit(tail);
    if (tail.kind === 'if') pending.push(tail.onFalse, tail.onTrue);
  }
}

/** Gets a part whose own parts have been rewritten, and that part as it was. */
type Change<T> = (part: T, original: T) => T;

export interface Changes {
  readonly expression?: Change<Expression>;
  readonly lambda?: Change<Lambda>;
  /** May give what is to stand for a binding, as it is. It is asked before anything in the binding's scope is changed. */
  readonly binding?: (binding: Let) => readonly Binding[] | undefined;
}

/**
 * The same body with each expression and lambda rewritten, from the inside out. What does not change is shared with the
 * original, and a binding of no values at all is left out.
 */
export function rewrite(
  root: Body,
  { expression: change, lambda: changeLambda, binding: changeBinding }: Changes,
): Body {
  function expression(original: Expression): Expression {
    let part = original;
    if (original.kind === 'if') {
      const [onTrue, onFalse] = [body(original.onTrue), body(original.onFalse)];
      if (onTrue !== original.onTrue || onFalse !== original.onFalse) {
        part = { kind: 'if', operands: original.operands, onTrue, onFalse, site: original.site };
      }
    }
    return change ? change(part, original) : part;
  }
  function body(original: Body): Body {
    const bindings: Binding[] = [];
    let isChanged = false;
    for (const binding of original.bindings) {
      if (binding.kind === 'fix') {
        const lambdas: Lambda[] = [];
        for (const lambda of binding.lambdas) {
          const part = withBody(lambda, body(lambda.body));
          const changed = changeLambda ? changeLambda(part, lambda) : part;
          isChanged ||= changed !== lambda;
          lambdas.push(changed);
        }
        bindings.push({ kind: 'fix', lambdas });
        continue;
      }
      const replacement = changeBinding?.(binding);
      if (replacement) {
        isChanged = true;
        bindings.push(...replacement);
        continue;
      }
      const value = expression(binding.value);
      if (value === binding.value) {
        bindings.push(binding);
        continue;
      }
      isChanged = true;
      const { results } = binding;
      if (results.length > 0 || value.kind !== 'values') bindings.push({ kind: 'let', results, value });
    }
    const tail = expression(original.tail);
    return isChanged || tail !== original.tail ? { bindings, tail } : original;
  }
  return body(root);
}

export function withBody(lambda: Lambda, body: Body): Lambda {
  return body === lambda.body ? lambda : { ...lambda, body };
}
