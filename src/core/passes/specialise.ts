/**
 * Takes Core, and moves the parameters that a recursive procedure only ever passes on unchanged out of the recursion.
 * What remains outside is not recursive, so the simplifier can copy it to each call, and so specialise the loop to a
 * procedure or constant that is passed there.
 *
 *     fix each(f, xs) = …; f(x); each(f, rest)
 *     →   fix each(f, xs) = (fix loop(xs) = …; f(x); loop(rest)); loop(xs)
 */
import { entryOf } from '../../algorithms/maps.js';
import { censusOf } from '../analyses/census.js';
import type { Atom, Body, Call, Expression, Lambda, Program, Variable } from '../core.js';
import { rewrite } from '../walk.js';

interface Split {
  readonly loop: Variable;
  readonly varies: readonly boolean[];
}

/** With `copies` unset, only a procedure with a single call from outside is split, so that no code is ever copied. */
export function specialise(program: Program, copies: boolean): Program {
  const census = censusOf(program.body);
  const handedOn = new Set<Atom>();
  const selfCalls = findSelfCalls(program.body, handedOn);
  const splits = new Map<Lambda, Split>();
  const redirected = new Map<Expression, Split>();
  for (const [lambda, calls] of selfCalls) {
    const { parameters } = lambda;
    const uses = census.of(lambda.variable);
    if (lambda.rest || calls.some(({ operands }) => operands.length !== parameters.length + 1)) continue;
    const varies = parameters.map((parameter, index) =>
      calls.some(({ operands }) => operands[index + 1] !== parameter),
    );
    const fixed = parameters.filter((_, index) => !varies[index]);
    const takesProcedure = fixed.some((parameter) => census.of(parameter).calls > 0 || handedOn.has(parameter));
    const worthwhile = uses.all === calls.length + 1 ? fixed.length > 0 : copies && takesProcedure;
    if (!worthwhile) continue;
    const split = { loop: { ...lambda.variable, origin: 'temporary' as const }, varies };
    splits.set(lambda, split);
    for (const call of calls) redirected.set(call, split);
  }
  if (splits.size === 0) return program;
  const redirect = (expression: Expression): Expression => {
    const split = redirected.get(expression);
    return split ? callOfLoop(split, expression.operands.slice(1), expression) : expression;
  };
  const wrap = (lambda: Lambda, original: Lambda): Lambda => {
    const split = splits.get(original);
    return split ? wrapped(lambda, split) : lambda;
  };
  return { ...program, body: rewrite(program.body, { expression: redirect, lambda: wrap }) };
}

/** The calls of each singly recursive lambda inside itself. `handedOn` gets what is passed to a parameter that is called. */
function findSelfCalls(root: Body, handedOn: Set<Atom>): Map<Lambda, Call[]> {
  const found = new Map<Lambda, Call[]>();
  const lambdas = new Map<Atom, Lambda>();
  const open = new Set<Atom>();
  const calls: Call[] = [];
  const inExpression = (expression: Expression): void => {
    if (expression.kind === 'if') {
      inBody(expression.onTrue);
      inBody(expression.onFalse);
    } else if (expression.kind === 'call') {
      const [operator] = expression.operands;
      if (open.has(operator)) entryOf(found, lambdas.get(operator)!, () => []).push(expression);
      else calls.push(expression);
    }
  };
  const inBody = ({ bindings, tail }: Body): void => {
    for (const binding of bindings) {
      if (binding.kind === 'let') {
        inExpression(binding.value);
        continue;
      }
      for (const lambda of binding.lambdas) {
        lambdas.set(lambda.variable, lambda);
        open.add(lambda.variable);
        inBody(lambda.body);
        open.delete(lambda.variable);
      }
    }
    inExpression(tail);
  };
  inBody(root);
  const called = new Set(calls.map(({ operands }) => operands[0]));
  for (const { operands } of calls) {
    lambdas.get(operands[0])?.parameters.forEach((parameter, index) => {
      if (called.has(parameter)) handedOn.add(operands[index + 1]);
    });
  }
  return found;
}

function callOfLoop({ loop, varies }: Split, operands: readonly Atom[], { site }: Pick<Expression, 'site'>): Call {
  return { kind: 'call', operands: [loop, ...operands.filter((_, index) => varies[index])], site };
}

function wrapped(lambda: Lambda, split: Split): Lambda {
  const { loop, varies } = split;
  const parameters = lambda.parameters.map((parameter, index) => (varies[index] ? { ...parameter } : parameter));
  const inner = { ...lambda, variable: loop, parameters: lambda.parameters.filter((_, index) => varies[index]) };
  const body: Body = { bindings: [{ kind: 'fix', lambdas: [inner] }], tail: callOfLoop(split, parameters, lambda) };
  return { ...lambda, parameters, body };
}
