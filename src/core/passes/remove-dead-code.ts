/**
 * Takes Core, and gives it without what nothing needs: unused values without effects, procedures that nothing live
 * mentions, and boxes that are never read. What is left of each `fix` is split into its recursive groups.
 *
 *     p = cons a b; fix f = …, g = …; g(a)   →   fix g = …; g(a)
 */
import {
  type Binding,
  type Body,
  type Expression,
  type Fix,
  type Lambda,
  type Program,
  type Variable,
} from '../core.js';
import { components } from '../graph.js';
import { effectOf } from '../primitives.js';
import { walk } from '../walk.js';

export function removeDeadCode(program: Program): Program {
  return { ...program, body: new Sweep(program.body).body(program.body) };
}

/** Goes backwards, so that all uses of a variable are seen before its binding. */
class Sweep {
  private readonly live = new Set<Variable>();
  private readonly readBoxes = new Set<unknown>();
  /** For each member of a `fix` that is being swept, what to do when it is mentioned. */
  private readonly onMention = new Map<Variable, () => void>();

  constructor(root: Body) {
    walk(root, {
      expression: (expression) => {
        if (expression.kind === 'primitive' && expression.name === 'unbox') this.readBoxes.add(expression.operands[0]);
      },
    });
  }

  /** `wanted` says whether anything uses the body's values. */
  body(body: Body, wanted = true): Body {
    const tail = this.expression(body.tail, wanted) ?? { kind: 'values', operands: [], site: body.tail.site };
    const reversed: Binding[] = [];
    for (let index = body.bindings.length - 1; index >= 0; index--) {
      const binding = body.bindings[index];
      if (binding.kind === 'fix') {
        for (const lambdas of this.fix(binding).reverse()) reversed.push({ kind: 'fix', lambdas });
        continue;
      }
      const used = binding.results.some((result) => this.live.has(result));
      const value = this.expression(binding.value, used);
      if (value) reversed.push({ kind: 'let', results: used ? binding.results : [], value });
    }
    return { bindings: reversed.reverse(), tail };
  }

  private expression(expression: Expression, wanted: boolean): Expression | undefined {
    if (expression.kind === 'if') {
      const onTrue = this.body(expression.onTrue, wanted);
      const onFalse = this.body(expression.onFalse, wanted);
      if (!wanted && isEmpty(onTrue) && isEmpty(onFalse)) return undefined;
      expression = { ...expression, onTrue, onFalse };
    } else if (!wanted && this.isDispensable(expression)) {
      return undefined;
    }
    for (const operand of expression.operands) {
      if (operand.kind !== 'variable') continue;
      this.live.add(operand);
      this.onMention.get(operand)?.();
    }
    return expression;
  }

  private isDispensable(expression: Expression): boolean {
    if (expression.kind === 'primitive' && expression.name === 'set-box') {
      return !this.readBoxes.has(expression.operands[0]);
    }
    const effect = effectOf(expression);
    return effect === 'none' || effect === 'state';
  }

  private fix({ lambdas }: Fix): Lambda[][] {
    const roots = lambdas.filter((lambda) => this.live.has(lambda.variable));
    if (lambdas.length === 1) return roots.length ? [[{ ...roots[0], body: this.body(roots[0].body) }]] : [];
    let mentioned = new Set<Lambda>();
    for (const lambda of lambdas) this.onMention.set(lambda.variable, () => mentioned.add(lambda));
    const swept = new Map<Lambda, Lambda>();
    const groups = components(roots, (lambda) => {
      mentioned = new Set();
      swept.set(lambda, { ...lambda, body: this.body(lambda.body) });
      return [...mentioned];
    });
    return groups.map((group) => group.map((lambda) => swept.get(lambda)!));
  }
}

function isEmpty({ bindings, tail }: Body): boolean {
  return bindings.length === 0 && tail.kind === 'values';
}
