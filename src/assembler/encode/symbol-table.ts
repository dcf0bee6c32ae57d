/** What each name means: global, local to a label, or private to an expansion. */
import type { Operator } from '../../machine/arithmetic.js';
import { isHexadecimal } from '../../machine/hex.js';
import { registerNames } from '../../machine/targets.js';
import { type Frame, homeOf, type Site } from '../expand/lines.js';
import { limits } from '../limits.js';
import { Mistake, noteAt, pastLimit } from '../mistakes.js';
import type { Value } from './values.js';

/** An expression whose names have been looked up, and which may have to wait for their definitions. */
export type Formula =
  | Value
  | { readonly kind: 'reference'; readonly symbol: AsmSymbol; readonly site: Site }
  | {
      readonly kind: 'pending';
      readonly operator: Operator;
      readonly left: Formula;
      readonly right: Formula;
      readonly site: Site;
    };

export interface Definition {
  /** A `variable` may be defined again. */
  readonly kind: 'label' | 'constant' | 'variable' | 'import' | 'predefined';
  /** Replaced by its value once that is known. Absent if the definition was wrong. */
  formula: Formula | undefined;
  readonly site?: Site;
}

/** A symbol is made at its name's first use or definition. Defining the name again makes a new symbol. */
export interface AsmSymbol {
  readonly name: string;
  /** A local label's name with its owner's in front, as `outer.name`. */
  readonly fullName: string;
  definition?: Definition;
  /** What the name means if it never gets a definition here. */
  readonly fallback?: AsmSymbol;
}

export function numberAsName(name: string, site: Site): Mistake {
  return new Mistake(
    'number-as-name',
    site,
    `${name} cannot be a name: a word of only hexadecimal digits is a number`,
    {
      fix: `choose a name with another character in it, such as ${/^\d/.test(name) ? `_${name}` : `${name}_`}`,
    },
  );
}

export function checkName(name: string, site: Site): void {
  if (isHexadecimal(name)) throw numberAsName(name, site);
  if (!/^(?:[a-z_]|\..)/i.test(name)) {
    throw new Mistake('bad-name', site, `${name} cannot be a name`, { fix: 'start it with a letter or _' });
  }
}

type Table = Map<string, AsmSymbol>;

export class SymbolTable {
  /** The latest symbol for each name, in the order in which the names were first defined. */
  readonly defined = new Set<AsmSymbol>();
  /** Names whose definitions were wrong, and have been reported. */
  readonly excused = new Set<string>();
  /** Set by an editor, to hear of each use and definition of a name. */
  observer?: (symbol: AsmSymbol, site: Site) => void;
  private readonly globals: Table = new Map();
  private locals: Table = new Map();
  private scopeName = '';
  private readonly privates = new Map<Frame, Table>();
  /** Labels that can be named from afar: a local one as `outer.inner`, and a private one if it is the only one. */
  private readonly aliases = new Map<string, AsmSymbol[]>();
  private readonly predefined: Table = new Map();

  constructor() {
    for (const [name, formula] of registerNames) {
      this.predefined.set(name, { name, fullName: name, definition: { kind: 'predefined', formula } });
    }
  }

  lookUp(name: string, site: Site): AsmSymbol {
    const symbol = this.lookUpIn(site.line.frame.caller && homeOf(site), name);
    this.observer?.(symbol, site);
    return symbol;
  }

  isDefined(name: string, site: Site): boolean {
    return this.meaningOf(this.lookUp(name, site)).definition !== undefined;
  }

  /** The symbol whose definition, if any, `symbol` stands for. */
  meaningOf(symbol: AsmSymbol): AsmSymbol {
    while (!symbol.definition && symbol.fallback) symbol = symbol.fallback;
    if (symbol.definition) return symbol;
    const aliases = this.aliasesOf(symbol.name);
    return aliases.length === 1 ? aliases[0] : symbol;
  }

  aliasesOf(name: string): readonly AsmSymbol[] {
    return this.aliases.get(name) ?? [];
  }

  /** The names that a misspelt one may have been meant for. */
  namesLike(name: string): string[] {
    const isLocal = name.startsWith('.');
    const symbols = [...this.defined, ...this.predefined.values()];
    return symbols.map((symbol) => symbol.name).filter((other) => other.startsWith('.') === isLocal);
  }

  defineLabel(name: string, address: Value, site: Site): void {
    const home = site.line.frame.caller && homeOf(site);
    const isPrivate = home !== undefined && home.kind !== 'file';
    const isLocal = name.startsWith('.');
    if (!isPrivate && !isLocal) {
      this.scopeName = name;
      this.locals = new Map();
    }
    const table = isPrivate ? this.privatesOf(home) : this.tableFor(name);
    const symbol = this.defineIn(table, name, { kind: 'label', formula: address, site });
    if (isPrivate === isLocal) return;
    const aliases = this.aliases.get(symbol.fullName);
    if (aliases) aliases.push(symbol);
    else this.aliases.set(symbol.fullName, [symbol]);
  }

  /** Defines what is not a label. Such a name is never private, so that a macro can set it for its caller. */
  define(name: string, definition: Definition): void {
    this.defineIn(this.tableFor(name), name, definition);
  }

  /** What a global name means so far. */
  global(name: string): AsmSymbol {
    return this.meaningOf(this.entry(this.globals, name));
  }

  private defineIn(table: Table, name: string, definition: Definition): AsmSymbol {
    let symbol = this.entry(table, name);
    const earlier = symbol.definition;
    if (earlier) {
      if (definition.site && !mayRedefine(earlier, definition))
        throw duplicate(name, earlier, definition, definition.site);
      this.defined.delete(symbol);
      table.set(name, (symbol = { name, fullName: symbol.fullName }));
    }
    if (definition.site && this.defined.size >= limits.names) {
      throw pastLimit(definition.site, 'there are too many names', limits.names, 'names');
    }
    symbol.definition = definition;
    this.defined.add(symbol);
    if (definition.site) this.observer?.(symbol, definition.site);
    return symbol;
  }

  private lookUpIn(home: Frame | undefined, name: string): AsmSymbol {
    if (!home || home.kind === 'file') return this.entry(this.tableFor(name), name);
    const own = this.privates.get(home)?.get(name);
    if (own?.definition) return own;
    // A repetition sees the labels around it, and a macro only its own.
    const outer = this.lookUpIn(home.kind === 'repetition' ? home.caller?.line.frame : undefined, name);
    if (outer.definition && outer.definition.kind !== 'label') return outer;
    return own ?? this.entry(this.privatesOf(home), name, outer);
  }

  private entry(table: Table, name: string, fallback = this.predefined.get(name)): AsmSymbol {
    let symbol = table.get(name);
    if (!symbol)
      table.set(name, (symbol = { name, fullName: name.startsWith('.') ? this.scopeName + name : name, fallback }));
    return symbol;
  }

  private tableFor(name: string): Table {
    return name.startsWith('.') ? this.locals : this.globals;
  }

  private privatesOf(frame: Frame): Table {
    let table = this.privates.get(frame);
    if (!table) this.privates.set(frame, (table = new Map()));
    return table;
  }
}

function isAssignment({ kind }: Definition): boolean {
  return kind === 'constant' || kind === 'variable';
}

function mayRedefine(earlier: Definition, later: Definition): boolean {
  if (!isAssignment(earlier) || !isAssignment(later)) return false;
  return later.kind === 'variable' || (typeof later.formula === 'number' && later.formula === earlier.formula);
}

function duplicate(name: string, earlier: Definition, later: Definition, site: Site): Mistake {
  if (!earlier.site) {
    const fix = `to give it a default, put the definition between .ifndef ${name} and .endif`;
    return new Mistake('duplicate-symbol', site, `${name} is already defined, by -D`, { fix });
  }
  return new Mistake('duplicate-symbol', site, `${name} is already defined`, {
    notes: noteAt(earlier.site, 'it was first defined here'),
    fix: isAssignment(earlier) && isAssignment(later) ? 'use .set for a name whose value changes' : undefined,
  });
}

export function isValue(formula: Formula): formula is Value {
  return typeof formula === 'number' || formula.kind === 'address' || formula.kind === 'term';
}
