/** What the scope analyser has to say about names. */
import { type Advice, type Diagnostics, replacing } from '../../../source/diagnostics.js';
import { nearestName } from '../../../source/suggest.js';
import type { Name } from '../ast.js';
import type { Binding } from '../scopes/binding.js';
import { habits, offeredWord, scalarAdvice } from './habits.js';

export const keywords = ['if', 'begin', 'define', 'assign', 'lambda'];

export interface Undefined {
  readonly name: Name;
  readonly isAssigned: boolean;
  /** A definition of that name in a scope around it, which has not ended yet. */
  readonly pending?: Name;
  /** The names that it could be a slip for. */
  readonly candidates: readonly string[];
}

/** `elsewhere` declares that name in some other scope of the program. */
export function reportUndefined(use: Undefined, elsewhere: Name | undefined, diagnostics: Diagnostics): void {
  const { text, span } = use.name;
  if (use.pending) {
    diagnostics.error('undefined-name', span, `'${text}' is not defined yet`, {
      notes: [
        { message: 'only code inside a lambda sees this definition before it has ended', place: use.pending.span },
      ],
    });
  } else if (text === 'self' && !elsewhere) {
    diagnostics.error('undefined-name', span, "'self' is not defined outside a lambda");
  } else {
    diagnostics.error('undefined-name', span, `'${text}' is not defined`, advise(use, elsewhere));
  }
}

function advise(
  { name: { text, marks, span }, isAssigned, candidates }: Undefined,
  elsewhere: Name | undefined,
): Advice {
  if (elsewhere?.marks && !marks) {
    const message = "a macro's template defines this one, so only that template can see it";
    return { notes: [{ message, place: elsewhere.span }], fix: 'give the name to the macro as an operand' };
  }
  if (elsewhere) {
    const message = 'this one belongs to another scope: each lambda, body, begin and arm of an if is one';
    return { notes: [{ message, place: elsewhere.span }] };
  }
  const habit = isAssigned ? undefined : (habits.get(text)?.fix ?? scalarAdvice(text, span.file));
  if (habit) return replacing(span, offeredWord(habit), habit);
  const near = nearestName(text, candidates);
  if (near) return replacing(span, near, `did you mean '${near}'?`);
  if (isAssigned) return { fix: `make it with (define ${text} value) first` };
  const scalar = text.toUpperCase();
  return /^[a-f]$/.test(text) ? replacing(span, scalar, `if you mean the scalar, write ${scalar}`) : {};
}

export function reportRedefinition(name: Name, role: Binding['role'], first: Binding, diagnostics: Diagnostics): void {
  const { text, span } = name;
  if (!first.declaration) {
    return diagnostics.error(
      'redefinition',
      span,
      "'self' is the lambda's own procedure, and cannot be defined again",
      {
        fix: 'choose another name',
      },
    );
  }
  const what =
    first.role === 'parameter'
      ? 'a parameter of this lambda'
      : first.role === 'let'
        ? 'bound by this let'
        : 'defined in this scope';
  diagnostics.error('redefinition', span, `'${text}' is already ${what}`, {
    notes: [{ message: 'the first one is here', place: first.declaration.span }],
    fix:
      role !== 'definition' || first.role === 'macro'
        ? undefined
        : `choose another name, or change its value with (assign ${text} value)`,
  });
}

export function reportAssignment({ text, span }: Name, variable: Binding, diagnostics: Diagnostics): void {
  if (variable.role === 'self') return diagnostics.error('fixed-variable', span, "'self' cannot be assigned");
  if (variable.role === 'macro' && !variable.macro?.isPredefined && variable.declaration) {
    return diagnostics.error('fixed-variable', span, `'${text}' is a macro, and cannot be assigned`);
  }
  diagnostics.error('fixed-variable', span, `'${text}' is predefined, and cannot be assigned`, {
    fix: `eclipse it with (define ${text} value)`,
  });
}

const onlyWithin = new Map([
  ['else', 'the last clause of a cond or a case'],
  ['syntax-rules', 'a define-syntax'],
]);

export function reportSyntaxAsValue({ text, span }: Name, { role }: Binding, diagnostics: Diagnostics): void {
  const home = role === 'syntax' ? onlyWithin.get(text) : undefined;
  if (home) return diagnostics.error('not-a-value', span, `'${text}' has a meaning only in ${home}`);
  diagnostics.error('not-a-value', span, `'${text}' is ${role === 'macro' ? 'a macro' : 'a form'}, and has no value`, {
    fix: `write (${text} ...), within a lambda if you need a procedure`,
  });
}

/** A clause of `case` starts with a name that is not the `else` of the last clause. */
export function reportFalseElse({ text, span }: Name, meaning: Binding | undefined, diagnostics: Diagnostics): void {
  const refuse = (message: string, fix?: string): void => diagnostics.error('malformed-form', span, message, { fix });
  if (text !== 'else') refuse('a clause of case starts with a list of data', `write (${text})`);
  else if (meaning?.role === 'syntax') refuse('else has to be the last clause of case');
  else refuse("this 'else' is the program's own, and not the predefined one", 'give that another name');
}

export function warnOfUnused({ name, declaration, assigned }: Binding, diagnostics: Diagnostics): void {
  const message = `'${name}' is defined but never ${assigned ? 'read' : 'used'}`;
  diagnostics.warning('unused-definition', declaration?.span, message);
}
