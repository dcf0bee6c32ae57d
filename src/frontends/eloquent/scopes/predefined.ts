/** The scopes outside the program: the REPL's other entries, the compiler's own names, and the library. */
import { predefinedHeads } from '../../../../grammar/eloquent/tokens.js';
import { bundledLibrary, type Library } from '../../../library/library.js';
import type { TargetName } from '../../../machine/targets.js';
import type { Diagnostics } from '../../../source/diagnostics.js';
import type { Name } from '../ast.js';
import type { Macro } from '../macros/expander.js';
import { reportExtension } from '../messages/strict.js';
import { isInternal } from '../messages/words.js';
import { readForms } from '../parse/read.js';
import type { Token } from '../parse/token.js';
import { Binding, Scope } from './binding.js';
import type { ScopeObserver } from './observer.js';

/** What the earlier entries of the REPL have left. Names are with their marks. */
export interface EarlierEntries {
  readonly variables: ReadonlySet<string>;
  readonly macros: ReadonlyMap<string, Macro>;
  /** How many marks have been used. */
  readonly marks: number;
  readonly isDecimal: boolean;
}

export interface ScopeOptions {
  readonly builtins: ReadonlyMap<string, { readonly extension: boolean }>;
  readonly strict: boolean;
  readonly target: TargetName;
  /** Given for an entry of the REPL. */
  readonly session?: EarlierEntries;
  readonly library?: Library;
  /** Given where the user's code stands inside a bundled program: it sees just those of its names that start so. */
  readonly offered?: string;
  /** Given by an editor. */
  readonly observer?: ScopeObserver;
}

/** The names of the forms that the grammar has, and of the words that have a meaning within them. */
export const predefinedSyntax = new Map([
  ...predefinedHeads.map((head) => [head.LABEL!, head] as const),
  ...['else', 'syntax-rules'].map((name) => [name, undefined] as const),
]);

export class Predefined {
  /** Where the library's own code stands. */
  readonly libraryScope = new Scope();
  private readonly outermost = new Scope();
  private readonly fixed = new Map<string, Binding>();
  private readonly ofSession = new Map<string, Binding>();
  private readonly requested = new Set<Binding>();
  private readonly library: Library;

  constructor(
    private readonly options: ScopeOptions,
    private readonly topLevel: Scope,
    private readonly diagnostics: Diagnostics,
  ) {
    this.library = options.library ?? bundledLibrary;
  }

  /** What a name means to a program that does not define it. */
  find(key: string): Binding | undefined {
    const { variables, macros } = this.options.session ?? {};
    const macro = macros?.get(key);
    if (!macro) return variables?.has(key) ? this.sessionVariable(key) : this.findFixed(key);
    if (!this.ofSession.has(key))
      this.ofSession.set(key, Object.assign(bindingOf(key, 'macro', this.topLevel), { macro }));
    return this.ofSession.get(key);
  }

  /** What a name means to the library, whatever programs define. */
  findFixed(name: string): Binding | undefined {
    if (this.fixed.has(name)) return this.fixed.get(name);
    const entry = this.library.entries.get(name);
    if (this.options.builtins.has(name)) this.fixed.set(name, new Binding(name, 'builtin', this.outermost));
    else if (entry) this.fixed.set(name, new Binding(name, entry.isMacro ? 'macro' : 'library', this.libraryScope));
    else if (predefinedSyntax.has(name)) {
      this.fixed.set(
        name,
        Object.assign(new Binding(name, 'syntax', this.outermost), { head: predefinedSyntax.get(name) }),
      );
    }
    return this.fixed.get(name);
  }

  sessionVariable(key: string): Binding {
    const variable = this.ofSession.get(key) ?? bindingOf(key, 'session', this.outermost);
    // Any entry may assign it, and a trap may have cut its own short.
    variable.assigned = variable.usedEarly = true;
    this.ofSession.set(key, variable);
    return variable;
  }

  /** Whether it is the compiler's or the library's. */
  isFixed(binding: Binding): boolean {
    return this.fixed.get(binding.name) === binding;
  }

  /** Checks that `name` may stand for a fixed binding. At the first use of one of the library's, gives its form. */
  use(binding: Binding, { text, span, marks }: Name): Token | undefined {
    const { builtins, strict, target } = this.options;
    const entry = binding.scope === this.libraryScope ? this.library.entries.get(text) : undefined;
    if (strict && !span.file.bundled && !marks && builtins.get(text)?.extension !== false) {
      reportExtension(span, binding.role === 'library' ? `the library's '${text}'` : `'${text}'`, this.diagnostics);
    } else if (entry?.target && entry.target !== target) {
      this.diagnostics.error('wrong-target', span, `'${text}' works only with --target ${entry.target}`, {
        fix: `compile with --target ${entry.target}`,
      });
    } else if (entry && !this.requested.has(binding)) {
      this.requested.add(binding);
      const forms = readForms(entry.span, {}, this.diagnostics)?.forms;
      return forms?.length === 1 ? forms[0] : this.reportMalformed(text);
    }
    return undefined;
  }

  reportMalformed(name: string): undefined {
    const message = `the library must define '${name}' as a lambda or a literal, in a form of its own`;
    return void this.diagnostics.error('malformed-library', this.library.entries.get(name)!.span, message);
  }

  /** The names that a program could use without an error. */
  usableNames(): string[] {
    const { builtins, strict, target, session } = this.options;
    const library = [...this.library.entries].filter(([, entry]) => (entry.target ?? target) === target);
    const own = [...builtins].filter(([, { extension }]) => !(strict && extension));
    const fixed = [...own, ...(strict ? [] : [...library, ...predefinedSyntax])].map(([name]) => name);
    const earlier = session ? [...session.variables, ...session.macros.keys()] : [];
    return [...earlier, ...fixed].filter((name) => !isInternal(name) && !name.includes('#'));
  }
}

function bindingOf(key: string, role: Binding['role'], scope: Scope): Binding {
  const [name] = key.split('#');
  return new Binding(name, role, scope, undefined, undefined, key.slice(name.length));
}
