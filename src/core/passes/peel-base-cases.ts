/**
 * Takes Core, and splits a procedure that calls itself from several places into its cheap way out and the rest. The
 * simplifier copies the first to each call, and since most calls of such a procedure are leaves, most are never made.
 *
 *     fix f(n) = if small(n) then n else … f(a) … f(b)
 *     →   fix f(n) = (fix rest(n) = … f′(a) … f′(b)); if small(n) then n else rest(n)
 *
 * where f′ is a second copy of the test.
 */
import { type Atom, type Body, type Expression, type Lambda, type Program, type Variable } from '../core.js';
import { effectOf } from '../effects.js';
import { rewrite, walk } from '../walk.js';

const LONGEST_TEST = 3;
const LONGEST_BASE_CASE = 2;
/** Over all its calls. Each then saves and restores on its own, so the code grows with this. */
const MOST_ARGUMENTS = 8;

export function peelBaseCases(program: Program): Program {
  return { ...program, body: rewrite(program.body, { lambda: peel }) };
}

function peel(lambda: Lambda): Lambda {
  const { bindings, tail } = lambda.body;
  if (lambda.rest || tail.kind !== 'if' || !isCheap(bindings, LONGEST_TEST)) return lambda;
  const way = isBaseCase(tail.onTrue) ? 'onFalse' : isBaseCase(tail.onFalse) ? 'onTrue' : undefined;
  if (!way || !branches(lambda)) return lambda;

  const worker: Variable = { ...lambda.variable, origin: 'temporary' };
  const call: Expression = { kind: 'call', operands: [worker, ...lambda.parameters], site: lambda.site };
  const test: Lambda = { ...lambda, body: { bindings, tail: { ...tail, [way]: { bindings: [], tail: call } } } };
  const inner: Lambda = { ...renamed(test), variable: { ...worker } };
  const rest = rewrite(tail[way], {
    expression: (expression) =>
      expression.kind === 'call' && expression.operands[0] === lambda.variable
        ? { ...expression, operands: [inner.variable, ...expression.operands.slice(1)] }
        : expression,
  });
  const work = after(inner, { ...rest, bindings: [...bindings, ...rest.bindings] });
  const outer = renamed(test);
  return { ...outer, body: after({ ...lambda, variable: worker, body: work }, outer.body) };
}

function after(lambda: Lambda, body: Body): Body {
  return { ...body, bindings: [{ kind: 'fix', lambdas: [lambda] }, ...body.bindings] };
}

/** A copy, with variables of its own, of a lambda that has no others inside. */
function renamed(lambda: Lambda): Lambda {
  const copies = new Map<Atom, Variable>();
  const fresh = (variable: Variable): Variable => copies.set(variable, { ...variable }).get(variable)!;
  const expression = (original: Expression): Expression => {
    const copy = { ...original, operands: original.operands.map((each) => copies.get(each) ?? each) } as Expression;
    return copy.kind === 'if' ? { ...copy, onTrue: body(copy.onTrue), onFalse: body(copy.onFalse) } : copy;
  };
  const body = ({ bindings, tail }: Body): Body => ({
    bindings: bindings.map((each) =>
      each.kind === 'let' ? { kind: 'let', value: expression(each.value), results: each.results.map(fresh) } : each,
    ),
    tail: expression(tail),
  });
  return { ...lambda, parameters: lambda.parameters.map(fresh), body: body(lambda.body) };
}

function isCheap(bindings: Body['bindings'], longest: number): boolean {
  return bindings.length <= longest && bindings.every((each) => each.kind === 'let' && effectOf(each.value) === 'none');
}

function isBaseCase({ bindings, tail }: Body): boolean {
  return isCheap(bindings, LONGEST_BASE_CASE) && effectOf(tail) === 'none';
}

/** Whether it calls itself twice in a row, never escapes from inside itself, and has few arguments to copy about. */
function branches({ variable, parameters, body }: Lambda): boolean {
  const isRecursion = ({ kind, operands }: Expression): boolean => kind === 'call' && operands[0] === variable;
  const inExpression = (each: Expression): number =>
    each.kind === 'if' ? Math.max(inARow(each.onTrue), inARow(each.onFalse)) : Number(isRecursion(each));
  const inARow = ({ bindings, tail }: Body): number =>
    bindings.reduce((sum, each) => sum + (each.kind === 'let' ? inExpression(each.value) : 0), inExpression(tail));
  let [mentions, calls] = [0, 0];
  walk(body, (expression) => {
    const operands: readonly Atom[] = expression.operands;
    mentions += operands.filter((operand) => operand === variable).length;
    if (isRecursion(expression)) calls++;
  });
  return mentions === calls && calls * parameters.length <= MOST_ARGUMENTS && inARow(body) >= 2;
}
