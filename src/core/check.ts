/** The invariants of Core. A failure here is a fault of the compiler, never of the program. */
import { ScopedMap } from '../algorithms/maps.js';
import { allParameters, type Body, type Expression, type Program, type Variable } from './core.js';
import { effectOf } from './effects.js';
import { primitives } from './primitives.js';

export function checkCore(program: Program): void {
  new Checker().body(program.body, 1);
}

function insist(truth: boolean, complaint: string): void {
  if (!truth) throw new Error(`malformed Core: ${complaint}`);
}

class Checker {
  private readonly scope = new ScopedMap<Variable, 'box' | 'value'>();
  private readonly seen = new Set<Variable | Expression>();

  body({ bindings, tail }: Body, wanted: number): void {
    const mark = this.scope.mark();
    for (const binding of bindings) {
      if (binding.kind === 'let') {
        const { results, value } = binding;
        this.expression(value, results.length);
        for (const result of results) this.bind(result, value.kind === 'primitive' && value.name === 'box');
        continue;
      }
      for (const lambda of binding.lambdas) this.bind(lambda.variable);
      for (const lambda of binding.lambdas) {
        const outside = this.scope.mark();
        for (const parameter of allParameters(lambda)) this.bind(parameter);
        this.body(lambda.body, lambda.yields);
        this.scope.undo(outside);
      }
    }
    this.expression(tail, wanted);
    this.scope.undo(mark);
  }

  private bind(variable: Variable, isBox = false): void {
    insist(!this.seen.has(variable), `${variable.name} is bound twice`);
    this.seen.add(variable);
    this.scope.set(variable, isBox ? 'box' : 'value');
  }

  private expression(expression: Expression, wanted: number): void {
    insist(!this.seen.has(expression), `a ${expression.kind} stands in two places`);
    this.seen.add(expression);
    const name = expression.kind === 'primitive' ? expression.name : expression.kind;
    expression.operands.forEach((operand, index) => {
      const role = index === 0 && (name === 'unbox' || name === 'set-box') ? 'box' : 'value';
      if (operand.kind !== 'variable') insist(role === 'value', `${name} of a constant`);
      else insist(this.scope.get(operand) === role, `${operand.name} is no ${role} in scope at ${name}`);
    });
    if (expression.kind === 'primitive') {
      const { arity } = primitives[expression.name];
      insist(arity === 'any' || arity === expression.operands.length, `${name} has the wrong number of operands`);
    }
    if (expression.kind === 'if') {
      this.body(expression.onTrue, wanted);
      this.body(expression.onFalse, wanted);
    } else if (effectOf(expression) !== 'stops') {
      insist(countOfValues(expression) >= wanted, `${name} yields too few values`);
    }
  }
}

function countOfValues(expression: Expression): number {
  switch (expression.kind) {
    case 'values':
      return expression.operands.length;
    case 'primitive':
      return primitives[expression.name].yields.length;
    case 'foreign':
      return expression.routine.results.length;
    case 'test':
      return 1;
    case 'check':
      return 0;
    default:
      return Infinity;
  }
}
