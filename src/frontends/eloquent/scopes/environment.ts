/** What each name means where it stands: declares names, looks them up, and keeps the record of both. */
import type { Diagnostics } from '../../../source/diagnostics.js';
import type { Name } from '../ast.js';
import * as errors from '../messages/name-errors.js';
import { isInternal } from '../messages/words.js';
import { Binding, Scope } from './binding.js';
import { Predefined, type ScopeOptions } from './predefined.js';

/** A search for the near name costs as much as there are names, so only those that may be shown get one. */
const MAX_SUGGESTIONS = 50;

export class Environment {
  readonly variables = new Map<Name, Binding>();
  readonly topLevel = new Scope();
  readonly predefined: Predefined;
  markCount: number;
  /** For each mark, the scope of the macro's definition. One from an earlier entry of the REPL has the top level. */
  private readonly homes = new Map<string, Scope>();
  private readonly undefinedNames: { readonly name: Name; readonly scope: Scope; readonly isAssigned: boolean }[] = [];

  constructor(
    private readonly options: ScopeOptions,
    private readonly diagnostics: Diagnostics,
  ) {
    this.predefined = new Predefined(options, this.topLevel, diagnostics);
    this.markCount = options.session?.marks ?? 0;
  }

  newMark(home: Scope): string {
    const mark = `#${++this.markCount}`;
    this.homes.set(mark, home);
    return mark;
  }

  /** Whether other entries of the REPL share the variables of a scope. */
  isOpen(scope: Scope): boolean {
    return scope === this.topLevel && this.options.session !== undefined;
  }

  lookUp({ text, marks = '', span }: Name, scope: Scope): Binding | undefined {
    const { offered } = this.options;
    const isWithheld = offered !== undefined && !span.file.bundled && !text.startsWith(offered);
    for (;;) {
      const key = text + marks;
      for (; scope.parent; scope = scope.parent) if (scope.bindings.has(key)) return scope.bindings.get(key);
      const found =
        scope === this.topLevel
          ? ((isWithheld ? undefined : scope.bindings.get(key)) ?? this.predefined.find(key))
          : this.predefined.findFixed(key);
      if (found || !marks) return found;
      const last = marks.lastIndexOf('#');
      [scope, marks] = [this.homes.get(marks.slice(last)) ?? this.topLevel, marks.slice(0, last)];
    }
  }

  /** Adds to a scope, unless that has the name already. The REPL's top level may define a name again. */
  declare(name: Name, role: Binding['role'], scope: Scope): Binding {
    const first = scope.bindings.get(name.text + (name.marks ?? ''));
    if (first && !this.isOpen(scope)) errors.reportRedefinition(name, role, first, this.diagnostics);
    const isReplaced = !first || (this.isOpen(scope) && (first.role === 'macro' || role === 'macro'));
    const binding = isReplaced ? new Binding(name.text, role, scope, name, this.lookUp(name, scope)) : first;
    if (isReplaced) scope.bindings.set(binding.key, binding);
    if (isReplaced && role === 'definition') scope.definitions.push(binding);
    if (this.isOpen(scope)) binding.assigned = true;
    this.variables.set(name, binding);
    return binding;
  }

  /** Records what a use of a name means. An undefined one is left for `reportUndefined`. */
  resolve(name: Name, scope: Scope, isAssigned = false): Binding | undefined {
    const mayComeLater = this.options.session && scope.level > 0 && !name.span.file.bundled;
    const binding = this.lookUp(name, scope) ?? (mayComeLater ? this.predefined.sessionVariable(name.text) : undefined);
    if (!binding) return void this.undefinedNames.push({ name, scope, isAssigned });
    this.variables.set(name, binding);
    if (scope.level > binding.scope.level) binding.captured = true;
    return binding;
  }

  /** Once the scopes are complete. A `doubtful` name may be undefined only because of an error that has been reported. */
  reportUndefined(doubtful: ReadonlySet<string>): void {
    const uses = this.undefinedNames.filter(({ name }) => !doubtful.has(name.text));
    if (uses.length === 0) return;
    const declared = [...this.variables].filter(
      ([name, { declaration }]) => name === declaration && !name.span.file.bundled,
    );
    const declarations = new Map(declared.map(([name]) => [name.text, name]));
    for (const [at, { name, scope, isAssigned }] of uses.entries()) {
      const pending = this.lookUp(name, scope)?.declaration;
      const candidates = at < MAX_SUGGESTIONS ? this.visibleNames(name, scope) : [];
      errors.reportUndefined({ name, isAssigned, pending, candidates }, declarations.get(name.text), this.diagnostics);
    }
  }

  private visibleNames(use: Name, innermost: Scope): string[] {
    const own: string[] = [];
    for (let scope: Scope | undefined = innermost; scope; scope = scope.parent) {
      for (const { name: text } of [...scope.bindings.values()].reverse()) {
        if (!isInternal(text) && this.lookUp({ ...use, text }, scope)) own.push(text);
      }
    }
    return [...own, ...errors.keywords, ...this.predefined.usableNames()];
  }
}
