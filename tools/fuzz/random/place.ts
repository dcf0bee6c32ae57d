/** Reads a tree of numbers as a form of the type that is wanted at its place. */

export interface Node {
  readonly form: number;
  readonly pick: number;
  readonly children: readonly Node[];
}

/** The procedures take and give scalars. A `pair` holds two, a `vector` at least four, and a `number` may have 16 bits. */
export const types = [
  'scalar',
  'list',
  'unary',
  'truth',
  'binary',
  'pair',
  'variadic',
  'thunk',
  'vector',
  'record',
  'symbol',
  'number',
] as const;
export type Type = (typeof types)[number];

/** Few, so that they eclipse each other. */
const NAMES = ['x', 'y', 'z', 'f', 'g', 'h', 'p', 'q', 'u', 'v', 'w', 'k'];
/** What each name in scope is. A loop's counter may not be assigned, or the loop might never end. */
type Scope = ReadonlyMap<string, { readonly type: Type; readonly isFixed?: boolean }>;

const LEAF: Node = { form: 0, pick: 0, children: [] };

/** One node being read, in a scope. */
export class Place {
  constructor(
    private readonly node: Node,
    private readonly scope: Scope,
    private readonly grammar: Grammar,
  ) {}

  /** The choices that a node makes all come from its one number. */
  choose<T>(options: readonly T[], salt = 0): T {
    return options[Math.floor(this.node.pick / 7 ** salt) % options.length];
  }

  with(name: string, type: Type, isFixed = false): Place {
    return new Place(this.node, new Map(this.scope).set(name, { type, isFixed }), this.grammar);
  }

  /** Names that differ from each other. */
  names(): string[] {
    const first = NAMES.indexOf(this.choose(NAMES, 1));
    return [0, 1, 2, 3].map((step) => NAMES[(first + 5 * step) % NAMES.length]);
  }

  variables(type: Type, assignable = false): string[] {
    return [...this.scope].flatMap(([name, it]) => (it.type === type && !(assignable && it.isFixed) ? name : []));
  }

  child(index: number, type: Type): string {
    const node = this.node.children[index] ?? { ...LEAF, pick: this.node.pick * (index + 3) };
    return new Place(node, this.scope, this.grammar).as(type);
  }

  as(type: Type): string {
    const { form, children } = this.node;
    const { leaves, forms, anyForms } = this.grammar;
    if (children.length === 0) {
      const names = this.variables(type);
      return names.length > 0 && this.node.pick % 4 > 0 ? this.choose(names, 1) : leaves[type](this);
    }
    if (form % 211 === 210) return this.child(0, this.choose(types));
    const choices = [...forms[type], ...forms[type], ...anyForms];
    return choices[form % choices.length](this, type);
  }

  /** Forms of one scope: definitions and effects, and then one of this type. */
  sequence(type: Type, separator = ' '): string {
    const defined = new Set<string>();
    let { scope } = this;
    const [last, ...earlier] = this.node.children;
    const written = earlier.map((node) => {
      const place = new Place(node, scope, this.grammar);
      const [name] = place.names();
      const kind = place.choose(types, 2);
      if (node.pick % 3 === 0 || defined.has(name)) return place.choose(this.grammar.effects, 2)(place);
      defined.add(name);
      // A procedure would see the new variable, and mostly trap or recur for ever.
      const value = new Place(
        node,
        node.pick % 16 === 1 ? scope : new Map([...scope].filter(([other]) => other !== name)),
        this.grammar,
      );
      scope = new Map(scope).set(name, { type: kind });
      return `(define ${name} ${value.as(kind)})`;
    });
    return [...written, new Place(last, scope, this.grammar).as(type)].join(separator);
  }
}

export type Form = (place: Place, type: Type) => string;

/** The forms that there are to choose from. */
export interface Grammar {
  readonly leaves: Readonly<Record<Type, (place: Place) => string>>;
  readonly forms: Readonly<Record<Type, readonly Form[]>>;
  readonly anyForms: readonly Form[];
  readonly effects: readonly ((place: Place) => string)[];
}

export const scalar = (place: Place, index: number): string => place.child(index, 'scalar');
