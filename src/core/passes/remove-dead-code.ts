/**
 * Takes Core, and gives it without what nothing needs: unused values without effects, procedures that nothing live
 * mentions, and boxes that are never read. What is left of each `fix` is split into its recursive groups.
 *
 *     p = cons a b; fix f = …, g = …; g(a)   →   fix g = …; g(a)
 */
import { components } from '../../algorithms/graph.js';
import { Census, censuses } from '../analyses/census.js';
import type { Atom, Binding, Body, Expression, Fix, Lambda, Program } from '../core.js';
import { effectOf } from '../effects.js';
import { withBody } from '../walk.js';

export function removeDeadCode(program: Program): Program {
  let sweep = new Sweep(new Set());
  let body = sweep.body(program.body);
  const unread = [...sweep.written].filter((box) => !sweep.read.has(box));
  if (unread.length > 0) body = (sweep = new Sweep(new Set(unread))).body(body);
  censuses.set(body, sweep.census);
  return { ...program, body };
}

/** Goes backwards, so that all uses of a variable are seen before its binding. */
class Sweep {
  /** Of what has been kept so far. */
  readonly census = new Census();
  readonly read = new Set<Atom>();
  readonly written = new Set<Atom>();
  /** For each member of a `fix` that is being swept, what to do when it is mentioned. */
  private readonly onMention = new Map<Atom, () => void>();

  constructor(private readonly unreadBoxes: ReadonlySet<Atom>) {}

  /** `wanted` says whether anything uses the body's values. */
  body(body: Body, wanted = true): Body {
    const tail = this.expression(body.tail, wanted) ?? { kind: 'values', operands: [], site: body.tail.site };
    const reversed: Binding[] = [];
    for (const binding of body.bindings.toReversed()) {
      if (binding.kind === 'fix') {
        for (const lambdas of this.fix(binding).reverse()) reversed.push({ kind: 'fix', lambdas });
        continue;
      }
      const { results } = binding;
      const used = results.some(this.census.has);
      const value = this.expression(binding.value, used);
      if (used && value === binding.value) reversed.push(binding);
      else if (value) reversed.push({ kind: 'let', results: used ? results : [], value });
    }
    return { bindings: reversed.reverse(), tail };
  }

  private expression(expression: Expression, wanted: boolean): Expression | undefined {
    if (expression.kind === 'if') {
      const onTrue = this.body(expression.onTrue, wanted);
      const onFalse = this.body(expression.onFalse, wanted);
      if (!wanted && isEmpty(onTrue) && isEmpty(onFalse)) return undefined;
      expression = { kind: 'if', operands: expression.operands, onTrue, onFalse, site: expression.site };
    } else if (!wanted && this.isDispensable(expression)) {
      return undefined;
    } else if (expression.kind === 'primitive') {
      if (expression.name === 'unbox') this.read.add(expression.operands[0]);
      else if (expression.name === 'set-box') this.written.add(expression.operands[0]);
    }
    this.census.count(expression);
    if (this.onMention.size > 0) for (const operand of expression.operands) this.onMention.get(operand)?.();
    return expression;
  }

  private isDispensable(expression: Expression): boolean {
    if (expression.kind === 'primitive' && expression.name === 'set-box') {
      return this.unreadBoxes.has(expression.operands[0]);
    }
    const effect = effectOf(expression);
    return effect === 'none' || effect === 'state';
  }

  private fix({ lambdas }: Fix): Lambda[][] {
    const roots = lambdas.filter((lambda) => this.census.has(lambda.variable));
    if (lambdas.length === 1) return roots.length ? [[withBody(roots[0], this.body(roots[0].body))]] : [];
    let mentioned = new Set<Lambda>();
    for (const lambda of lambdas) this.onMention.set(lambda.variable, () => mentioned.add(lambda));
    const swept = new Map<Lambda, Lambda>();
    const groups = components(roots, (lambda) => {
      mentioned = new Set();
      swept.set(lambda, withBody(lambda, this.body(lambda.body)));
      return [...mentioned];
    });
    for (const lambda of lambdas) this.onMention.delete(lambda.variable);
    return groups.map((group) => group.map((lambda) => swept.get(lambda)!));
  }
}

function isEmpty({ bindings, tail }: Body): boolean {
  return bindings.length === 0 && tail.kind === 'values';
}
