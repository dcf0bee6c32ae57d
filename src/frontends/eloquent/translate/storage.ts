/** Where each of Eloquent's variables is kept in Core, and how it is read and written there. */
import { type BodyBuilder, bodyOf, conditional, primitive, test, yielding } from '../../../core/builder.js';
import * as core from '../../../core/core.js';
import { ANY_KIND, Kind } from '../../../core/kinds.js';
import type { Variable } from '../scopes/resolution.js';

/** The REPL's top-level variables, by number. */
export interface GlobalCells {
  numberOf(name: string): number;
}

type Place =
  | { readonly kind: 'value'; readonly atom: core.Atom }
  | { readonly kind: 'box'; readonly box: core.Variable }
  | { readonly kind: 'global'; readonly index: core.Atom };

const UNDEFINED: core.Failure = { trap: 'undefined' };

export class Storage {
  private readonly places = new Map<Variable, Place>();

  constructor(
    private readonly topLevel: ReadonlySet<Variable>,
    private readonly session: GlobalCells | undefined,
  ) {}

  /** Makes the places that have to be there before their definitions have run. */
  enterScope(definitions: readonly Variable[], site: core.Site, out: BodyBuilder): void {
    for (const variable of definitions) {
      if (this.session && this.topLevel.has(variable)) this.places.set(variable, this.global(variable));
      else if (variable.usedEarly) this.box(variable, core.unbound, site, out);
    }
  }

  has(variable: Variable): boolean {
    return this.places.has(variable);
  }

  declare(variable: Variable): core.Variable {
    // What a template binds within a procedure is hidden from the user, in the debugger too.
    const isHidden = variable.key !== variable.name;
    return core.variable(variable.name, this.topLevel.has(variable) ? 'top-level' : isHidden ? 'temporary' : 'local');
  }

  /** Gives a variable of a `let` its first value. */
  initialise(variable: Variable, value: core.Atom, site: core.Site, out: BodyBuilder): void {
    if (variable.assigned) return void this.box(variable, value, site, out);
    const atom = this.declare(variable);
    out.bind([atom], core.values(site, value));
    this.bind(variable, atom);
  }

  bind(variable: Variable, atom: core.Atom): void {
    this.places.set(variable, { kind: 'value', atom });
  }

  box(variable: Variable, contents: core.Atom, site: core.Site, out: BodyBuilder): core.Atom {
    const box = this.declare(variable);
    out.bind([box], primitive(site, 'box', contents));
    this.places.set(variable, { kind: 'box', box });
    return contents;
  }

  /** The value of a variable of the program's own, if that takes no code to get. */
  valueOf(variable: Variable): core.Atom | undefined {
    const place = variable.role === 'library' ? undefined : this.places.get(variable);
    return place?.kind === 'value' ? place.atom : undefined;
  }

  mayBeUnbound(variable: Variable): boolean {
    return variable.usedEarly || this.placeOf(variable).kind === 'global';
  }

  read(variable: Variable, site: core.Site, out: BodyBuilder): core.Atom {
    const place = this.placeOf(variable);
    if (place.kind === 'value') return place.atom;
    const fetch = place.kind === 'box' ? primitive(site, 'unbox', place.box) : primitive(site, 'global', place.index);
    const value = out.atom(fetch, variable.name);
    if (this.mayBeUnbound(variable)) out.check(site, ANY_KIND & ~Kind.UNBOUND, value, UNDEFINED);
    return value;
  }

  write(variable: Variable, value: core.Atom, site: core.Site, out: BodyBuilder): core.Atom {
    const place = this.placeOf(variable);
    if (place.kind === 'box') out.perform(primitive(site, 'set-box', place.box, value));
    else if (place.kind === 'global') out.perform(primitive(site, 'set-global', place.index, value));
    return value;
  }

  /** Each entry of a session has its own copy of a predefined procedure, so the first to be a value is kept. */
  asValue({ role, name }: Variable, atom: core.Atom, site: core.Site, out: BodyBuilder): core.Expression {
    const isCopy = (role === 'builtin' || role === 'library') && atom.kind === 'variable';
    if (!this.session || !isCopy || site.span.file.bundled) return core.values(site, atom);
    const index = core.number(this.session.numberOf(`%${name}`));
    const kept = out.primitive(site, 'global', index);
    const keep = bodyOf((arm) => {
      arm.perform(primitive(site, 'set-global', index, atom));
      return core.values(site, atom);
    });
    return conditional(site, out.atom(test(site, Kind.UNBOUND, kept)), keep, yielding(site, kept));
  }

  private placeOf(variable: Variable): Place {
    return variable.role === 'session' ? this.global(variable) : this.places.get(variable)!;
  }

  private global({ key }: Variable): Place {
    return { kind: 'global', index: core.number(this.session!.numberOf(key)) };
  }
}
