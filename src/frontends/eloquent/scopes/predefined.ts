/** The scopes outside the program: the REPL's other entries, the compiler's own procedures, and the library. */
import { bundledLibrary, type Library } from '../../../library/library.js';
import type { TargetName } from '../../../machine/targets.js';
import type { Diagnostics } from '../../../source/diagnostics.js';
import type { Define, Name } from '../ast.js';
import { Binding, type Scope } from './binding.js';
import { readForms } from '../parse/read.js';
import { reportExtension } from '../messages/strict.js';
import { isInternal } from '../messages/words.js';

export interface ScopeOptions {
  readonly builtins: ReadonlyMap<string, { readonly extension: boolean }>;
  readonly strict: boolean;
  readonly target: TargetName;
  /** Given for an entry of the REPL: the top-level names of the earlier ones. */
  readonly session?: ReadonlySet<string>;
  readonly library?: Library;
  /** Given where the user's code stands inside a bundled program: it sees just those of its names that start so. */
  readonly offered?: string;
}

export class Predefined {
  /** The library's definitions that have been used. It grows as they are analysed in their turn. */
  readonly reached: { readonly variable: Binding; readonly define: Define }[] = [];
  private readonly fixed = new Map<string, Binding>();
  private readonly ofSession = new Map<string, Binding>();
  private readonly outermost: Scope = { level: 0 };
  private readonly libraryScope: Scope = { level: 0 };
  private readonly library: Library;

  constructor(
    private readonly options: ScopeOptions,
    private readonly diagnostics: Diagnostics,
  ) {
    this.library = options.library ?? bundledLibrary;
  }

  /** What a name means to a program that does not define it. */
  find(name: string): Binding | undefined {
    return this.options.session?.has(name) ? this.sessionVariable(name) : this.findFixed(name);
  }

  /** What a name means to the library, whatever programs define. */
  findFixed(name: string): Binding | undefined {
    const known = this.fixed.get(name);
    if (known) return known;
    if (this.options.builtins.has(name)) this.fixed.set(name, new Binding(name, 'builtin', this.outermost));
    else if (this.library.entries.has(name)) this.fixed.set(name, new Binding(name, 'library', this.libraryScope));
    return this.fixed.get(name);
  }

  sessionVariable(name: string): Binding {
    const variable = this.ofSession.get(name) ?? new Binding(name, 'session', this.outermost);
    // Any entry may assign it, and a trap may have cut its own short.
    variable.assigned = variable.usedEarly = true;
    this.ofSession.set(name, variable);
    return variable;
  }

  owns({ scope }: Binding): boolean {
    return scope === this.outermost || scope === this.libraryScope;
  }

  /** Checks that `name` may stand for this variable, and has its definition read if it is the library's. */
  use(variable: Binding, { text, span }: Name): void {
    const { builtins, strict, target } = this.options;
    if (variable.role !== 'library' && !strict) return;
    const entry = variable.role === 'library' ? this.library.entries.get(text) : undefined;
    const isExtension = entry !== undefined || (variable.role === 'builtin' && builtins.get(text)?.extension);
    if (isExtension && strict && !span.file.bundled) {
      reportExtension(span, entry ? `the library's '${text}'` : `'${text}'`, this.diagnostics);
    } else if (entry?.target && entry.target !== target) {
      this.diagnostics.error('wrong-target', span, `'${text}' works only with --target ${entry.target}`, {
        fix: `compile with --target ${entry.target}`,
      });
    } else if (entry && !variable.declaration) {
      const [define, ...others] = readForms(entry.span, false, 0, this.diagnostics)?.forms ?? [];
      if (
        define?.kind === 'define' &&
        others.length === 0 &&
        ['lambda', 'literal', 'extern'].includes(define.value.kind)
      ) {
        variable.declaration = define.name;
        this.reached.push({ variable, define });
      } else {
        const message = `the library must define '${text}' as a lambda or a literal, in a form of its own`;
        this.diagnostics.error('malformed-library', entry.span, message);
      }
    }
  }

  /** The names that a program could use without an error. */
  usableNames(): string[] {
    const { builtins, strict, target, session = [] } = this.options;
    const library = strict ? [] : [...this.library.entries].filter(([, entry]) => (entry.target ?? target) === target);
    const own = [...builtins].filter(([, { extension }]) => !(strict && extension));
    return [...session, ...[...own, ...library].map(([name]) => name)].filter((name) => !isInternal(name));
  }
}
