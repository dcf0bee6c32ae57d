/**
 * Finds the variables that code may use before their `define` has run, by a walk in the order of evaluation.
 *
 * The lambda of `(define f (lambda …))` cannot run until something mentions `f`. So what it mentions of the same scope
 * is only noted, and becomes *active* when `f` does. A variable that becomes active before it is defined is used early.
 */
import { deeper, finish, type Task } from '../../../algorithms/tasks.js';
import { type Define, type Expression, type Name, partsOf, type Program } from '../ast.js';
import type { Binding, Scope } from './binding.js';
import type { Environment } from './environment.js';

/** Sets `usedEarly`, `mentions` and `read`, and gives the library's definitions in the order of their first use. */
export function findEarlyUses(
  program: Program,
  environment: Environment,
  library: ReadonlyMap<Binding, Define>,
): Define[] {
  const defined = new Set<Binding>();
  const active = new Set<Binding>();
  const reached = new Set<Define>();
  /** For each scope in which the lambda of a definition is being walked: its variable, and what it mentions. */
  const deferring = new Map<Scope, { readonly variable: Binding; readonly mentions: Set<Binding> }>();

  function activate(first: Binding): void {
    const waiting = [first];
    for (const variable of waiting) {
      if (active.has(variable)) continue;
      active.add(variable);
      if (variable.role === 'definition' && !defined.has(variable)) variable.usedEarly = true;
      for (const mentioned of variable.mentions ?? []) waiting.push(mentioned);
    }
  }

  function mention(name: Name, isRead: boolean): void {
    const variable = environment.variables.get(name)!;
    const deferred = deferring.get(variable.scope);
    if (library.has(variable)) reached.add(library.get(variable)!);
    if (isRead && deferred?.variable !== variable) variable.read = true;
    if (deferred) deferred.mentions.add(variable);
    else if (!active.has(variable)) activate(variable);
  }

  function* define({ name, value }: Define, isValueUsed: boolean): Task<void> {
    const variable = environment.variables.get(name)!;
    const isDeferred = value.kind === 'lambda' && !environment.isOpen(variable.scope);
    const mentions = new Set<Binding>();
    if (isDeferred) deferring.set(variable.scope, { variable, mentions });
    yield* deeper(visit(value, true));
    defined.add(variable);
    if (!isDeferred) return;
    deferring.delete(variable.scope);
    // Code that is able to run already may call it from now on.
    if (variable.usedEarly) mentions.forEach(activate);
    else variable.mentions = mentions;
    if (!isValueUsed) return;
    activate(variable);
    variable.read ||= mentions.has(variable);
  }

  function* visit(form: Expression, isValueUsed: boolean): Task<void> {
    if (form.kind === 'name') return mention(form, true);
    if (form.kind === 'define') return yield* define(form, isValueUsed);
    const parts = partsOf(form);
    for (let at = 0; at < parts.length; at++) {
      const part = parts[at];
      if (part.kind === 'name') mention(part, true);
      else if (part.kind !== 'literal') yield* deeper(visit(part, usesValueOf(form, at, parts.length, isValueUsed)));
    }
    if (form.kind === 'assign') mention(form.name, false);
  }

  finish(visit({ ...program, kind: 'sequence' }, true));
  for (const each of reached) finish(define(each, false));
  return [...reached];
}

/** Whether the value of the part at `index` is needed. */
function usesValueOf({ kind }: Expression, index: number, count: number, isValueUsed: boolean): boolean {
  const isLast = index === count - 1;
  switch (kind) {
    case 'begin':
    case 'sequence':
      return isLast && isValueUsed;
    case 'lambda':
      return isLast;
    case 'if':
    case 'case':
      return index === 0 || isValueUsed;
    case 'let':
      return !isLast || isValueUsed;
    case 'while':
      return !isLast;
    default:
      return true;
  }
}
