/** Checks a `syntax-rules`, and turns its patterns and templates into trees. */
import { tokenMatcher } from 'chevrotain';
import { Ellipsis, Hash, Scalar, Text, Underscore } from '../../../../grammar/eloquent/tokens.js';
import { isDot, isKeyword, isName, itemsOf, type Token } from '../parse/token.js';

export type Pattern =
  | { readonly kind: 'anything' }
  | { readonly kind: 'variable'; readonly name: string }
  /** A literal name, a keyword, a number or a string. */
  | { readonly kind: 'word'; readonly word: Token }
  | { readonly kind: 'prefixed'; readonly prefix: Token; readonly operand: Pattern }
  | ListPattern;

/** `(before… repeated ... after… . tail)` */
export interface ListPattern {
  readonly kind: 'list';
  readonly before: readonly Pattern[];
  readonly repeated?: { readonly pattern: Pattern; readonly variables: readonly string[] };
  readonly after: readonly Pattern[];
  readonly tail?: Pattern;
}

export type Template =
  | { readonly kind: 'word'; readonly word: Token }
  | Substitution
  | { readonly kind: 'prefixed'; readonly prefix: Token; readonly operand: Template }
  | { readonly kind: 'list'; readonly list: Token; readonly items: readonly Template[] }
  /** What an ellipsis follows. It is made once for each match of its `drivers`. */
  | { readonly kind: 'repeated'; readonly item: Template; readonly drivers: readonly Substitution[] };

/** A variable that matched under `depth` ellipses goes round with the innermost `depth` that are around it here. */
export interface Substitution {
  readonly kind: 'variable';
  readonly name: string;
  readonly word: Token;
  /** How many ellipses around it merely repeat it. */
  readonly skipped: number;
}

export interface Rule {
  /** The pattern as it was written. */
  readonly source: Token;
  /** For the operands alone. */
  readonly pattern: ListPattern;
  readonly templates: readonly Template[];
}

/** A mistake in a macro's definition or use, which ends the work on it. */
export class MacroFault extends Error {
  constructor(
    readonly id: string,
    readonly form: Token,
    message: string,
    readonly fix?: string,
  ) {
    super(message);
  }
}

export const RULES_USAGE = 'write (syntax-rules (literal ...) (pattern template) ...)';

/** Patterns and templates are walked by recursion. */
export const MAX_RULE_DEPTH = 200;

const keyOf = ({ image, marks = '' }: Token): string => image + marks;
const faulty = (form: Token, message: string, fix?: string): MacroFault =>
  new MacroFault('faulty-rule', form, message, fix);

/** `spend` is told of each token, and may throw. */
export function readRules(form: Token, spend: (tokens: number) => void): Rule[] {
  const [, literalList, ...rules] = itemsOf(form)!;
  const literals = literalList && itemsOf(literalList);
  if (!literals) throw faulty(literalList ?? form, 'syntax-rules starts with a list of literals', RULES_USAGE);
  const wrong = literals.find(
    (word) => !isName(word) && !isKeyword(word) && ![Ellipsis, Underscore].includes(word.tokenType),
  );
  if (wrong) throw faulty(wrong, 'a literal has to be a name', RULES_USAGE);
  const names = new Set(literals.map(keyOf));
  return rules.map((rule) => new RuleReader(names, spend).rule(rule));
}

class RuleReader {
  /** For each pattern variable, how many ellipses follow it. */
  private readonly depths = new Map<string, number>();
  /** For each ellipsis around the template in hand, outermost first: the variables that it repeats. */
  private readonly drivers: Substitution[][] = [];
  private nesting = 0;

  constructor(
    private readonly literals: ReadonlySet<string>,
    private readonly spend: (tokens: number) => void,
  ) {}

  rule(form: Token): Rule {
    const [source, ...templates] = itemsOf(form) ?? [];
    if (templates.length === 0) throw faulty(form, 'a rule is a pattern and a template', RULES_USAGE);
    const [head, ...operands] = itemsOf(source) ?? [];
    if (!head || !(isName(head) || head.tokenType === Underscore)) {
      throw faulty(source, "a pattern is a list that starts with _ or the macro's name");
    }
    return { source, pattern: this.listPattern(operands, 0), templates: this.templates(templates, false) };
  }

  private pattern(form: Token, depth: number): Pattern {
    const items = itemsOf(form);
    if (items) return this.within(form, () => this.listPattern(items, depth));
    const { operand } = form;
    if (form.tokenType === Hash) throw faulty(form, 'a pattern cannot take a vector apart');
    if (operand)
      return { kind: 'prefixed', prefix: form, operand: this.within(form, () => this.pattern(operand, depth)) };
    const isConstant = isKeyword(form) || tokenMatcher(form, Scalar) || form.tokenType === Text;
    if (isConstant || this.literals.has(keyOf(form))) return { kind: 'word', word: form };
    if (form.tokenType === Underscore) return { kind: 'anything' };
    if (form.tokenType === Ellipsis) throw faulty(form, 'this ellipsis has no pattern before it to repeat');
    if (!isName(form)) throw faulty(form, `${form.image} cannot stand here in a pattern`);
    const name = keyOf(form);
    if (this.depths.has(name)) throw faulty(form, `the pattern has the variable '${form.image}' twice`);
    this.depths.set(name, depth);
    return { kind: 'variable', name };
  }

  private listPattern(all: readonly Token[], depth: number): ListPattern {
    const hasTail = all.length >= 2 && isDot(all[all.length - 2]);
    const items = hasTail ? all.slice(0, -2) : all;
    const [ellipsis, second] = items.flatMap((item, at) => (at > 0 && this.isEllipsis(item) ? at : []));
    if (second) throw faulty(items[second], 'a list in a pattern can have only one ellipsis');
    const patterns = (some: readonly Token[]): Pattern[] => some.map((item) => this.pattern(item, depth));
    const before = patterns(ellipsis ? items.slice(0, ellipsis - 1) : items);
    const known = this.depths.size;
    const pattern = ellipsis ? this.pattern(items[ellipsis - 1], depth + 1) : undefined;
    const repeated = pattern && { pattern, variables: [...this.depths.keys()].slice(known) };
    const after = patterns(ellipsis ? items.slice(ellipsis + 1) : []);
    return { kind: 'list', before, repeated, after, tail: patterns(hasTail ? all.slice(-1) : []).at(0) };
  }

  /** Within `(... template)` an ellipsis is an ordinary word: `isEscaped`. */
  private template(form: Token, isEscaped: boolean): Template {
    const [items, { operand }] = [form.image === '%' ? undefined : itemsOf(form), form];
    if (items && !isEscaped && items.length === 2 && this.isEllipsis(items[0])) return this.template(items[1], true);
    if (items) return { kind: 'list', list: form, items: this.within(form, () => this.templates(items, isEscaped)) };
    if (operand)
      return { kind: 'prefixed', prefix: form, operand: this.within(form, () => this.template(operand, isEscaped)) };
    if (!isEscaped && this.isEllipsis(form)) throw faulty(form, 'this ellipsis has no template before it to repeat');
    const depth = this.depths.get(keyOf(form));
    if (depth === undefined) return { kind: 'word', word: form };

    const skipped = this.drivers.length - depth;
    if (skipped < 0) {
      const ellipses = depth === 1 ? 'an ellipsis' : `${depth} ellipses`;
      throw faulty(form, `'${form.image}' has ${ellipses} after it in the pattern, and needs as many here`);
    }
    const variable: Substitution = { kind: 'variable', name: keyOf(form), word: form, skipped };
    for (const drivers of this.drivers.slice(skipped)) drivers.push(variable);
    return variable;
  }

  private templates(items: readonly Token[], isEscaped: boolean): Template[] {
    const templates: Template[] = [];
    for (let at = 0, next = 1; at < items.length; at = next++) {
      while (!isEscaped && !isDot(items[at]) && next < items.length && this.isEllipsis(items[next])) next++;
      templates.push(this.repeated(items[at], items.slice(at + 1, next), isEscaped));
    }
    return templates;
  }

  private repeated(form: Token, ellipses: readonly Token[], isEscaped: boolean): Template {
    const outermost = ellipses.at(-1);
    if (!outermost) return this.template(form, isEscaped);
    this.drivers.push([]);
    const item = this.within(outermost, () => this.repeated(form, ellipses.slice(0, -1), isEscaped));
    const drivers = this.drivers.pop()!;
    if (drivers.length > 0) return { kind: 'repeated', item, drivers };
    const fix = 'what it follows has to hold a variable with as many ellipses in the pattern';
    throw faulty(outermost, 'this ellipsis has nothing to repeat', fix);
  }

  private isEllipsis(form: Token): boolean {
    return form.tokenType === Ellipsis && !this.literals.has(keyOf(form));
  }

  private within<Result>(form: Token, read: () => Result): Result {
    this.spend(1 + (itemsOf(form)?.length ?? 0));
    if (++this.nesting > MAX_RULE_DEPTH)
      throw faulty(form, `this rule is over the limit of ${MAX_RULE_DEPTH} levels of nesting`);
    const result = read();
    this.nesting--;
    return result;
  }
}
