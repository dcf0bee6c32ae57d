/** Notes on two mistakes that are legal code. They are no warnings, so that `-Werror` leaves them alone. */
import { type Diagnostics, replacing } from '../../../source/diagnostics.js';
import { type Call, type Expression, type Lambda, partsOf, type Program } from '../ast.js';
import type { Resolution, Variable } from '../scopes/resolution.js';

/** How many definitions and arms are followed to see whether a value is a test. */
const MOST_STEPS = 50;

export function giveAdvice(program: Program, { variables, selves }: Resolution, diagnostics: Diagnostics): void {
  const variableOf = (form: Expression): Variable | undefined =>
    form.kind === 'name' ? variables.get(form) : undefined;
  const values = new Map<Variable | undefined, Expression>();
  /** For the `self` of each callback: the library's procedure, and the user's around it. */
  const callbacks = new Map<Variable | undefined, { readonly callee: string; readonly around?: string }>();
  const calls: Call[] = [];

  const waiting = program.forms.map((form): [Expression, string?] => [form]);
  for (const [form, around] of waiting) {
    if (form.kind === 'define') values.set(variableOf(form.name), form.value);
    if (form.kind === 'let') for (const { name, value } of form.bindings) values.set(variableOf(name), value);
    if (form.kind === 'call' && !form.span.file.bundled) {
      calls.push(form);
      const callee = variableOf(form.operator);
      const lambdas = form.operands.filter((operand): operand is Lambda => operand.kind === 'lambda');
      if (callee?.role === 'library')
        for (const each of lambdas) callbacks.set(selves.get(each), { callee: callee.name, around });
    }
    const isProcedure = form.kind === 'define' && form.value.kind === 'lambda' && !form.value.isLoop;
    for (const part of partsOf(form)) waiting.push([part, isProcedure ? form.name.text : around]);
  }

  /** Whether a value is `%`, or comes from a predefined predicate, on some path. */
  function isTest(first: Expression): boolean {
    const sources = [first];
    for (const form of sources) {
      if (sources.length > MOST_STEPS) break;
      if (form.kind === 'literal' && form.datum.kind === 'nil') return true;
      const variable = variableOf(form.kind === 'call' ? form.operator : form);
      const isPredefined = variable?.role === 'builtin' || variable?.role === 'library';
      if (form.kind === 'call' && isPredefined && /\?$|^not$/.test(variable.name)) return true;
      const value = variable?.assigned ? undefined : values.get(variable);
      if (form.kind === 'call') sources.push(...(value?.kind === 'lambda' ? value.forms.slice(-1) : []));
      else if (value) sources.push(value);
      else if (form.kind === 'if' || form.kind === 'case') sources.push(...partsOf(form).slice(1));
      else if (form.kind === 'begin' || form.kind === 'let') sources.push(...partsOf(form).slice(-1));
    }
    return false;
  }

  for (const { operator, operands, span } of calls) {
    const callee = variableOf(operator);
    const callback = callee && callbacks.get(callee);
    if (
      callee?.role === 'builtin' &&
      ['and', 'or'].includes(callee.name) &&
      (operands.length !== 2 || operands.some(isTest))
    ) {
      diagnostics.note(
        'bitwise-test',
        span,
        `'${callee.name}' works on the bits of two scalars, and traps on a test that is %`,
        replacing(operator.span, `${callee.name}?`, `write ${callee.name}? to combine tests`),
      );
    } else if (callback) {
      diagnostics.note(
        'self-in-callback',
        operator.span,
        `this 'self' is the lambda that is given to ${callback.callee}`,
        replacing(
          operator.span,
          callback.around,
          callback.around
            ? `if you mean '${callback.around}', call it by that name`
            : 'to call a procedure around it, give that a name',
        ),
      );
    }
  }
}
