/** Evaluates in two steps: names are looked up where they stand, and forward references are followed at the end. */
import { isLogical, shortCircuit } from '../../machine/arithmetic.js';
import { MAX_SHOWN } from '../../source/render.js';
import { nearestName } from '../../source/suggest.js';
import { type Budget, HELD_COST } from '../expand/budget.js';
import { type Line, type Site, siteOf } from '../expand/lines.js';
import type { Macro } from '../expand/macros.js';
import { Consequence, Mistake, noteAt, type Reporter, suggesting } from '../mistakes.js';
import type { Expression } from '../parse/ast.js';
import { isName, readNumber } from '../parse/literals.js';
import { type AsmSymbol, type Definition, type Formula, isValue, type SymbolTable } from './symbol-table.js';
import type { Terms, Value } from './values.js';

type Reference = Extract<Formula, { kind: 'reference' }>;

/** An evaluation under way. It yields each name whose value it needs, and is resumed with that value. */
type Evaluation = Generator<Reference, Value, Value>;

/** What the evaluator needs of the unit that it is a part of. */
interface Surroundings {
  readonly symbols: SymbolTable;
  readonly terms: Terms;
  readonly budget: Budget;
  readonly reporter: Reporter;
  readonly macros: ReadonlyMap<string, Macro>;
  readonly imports: ReadonlyMap<string, Site>;
  readonly sections: { here(site: Site): Value };
}

export class Evaluator {
  /** Whether the whole source has been read, so that a name without a definition will never get one. */
  isFinal = false;

  constructor(private readonly unit: Surroundings) {}

  /** `isGuarded` marks the right side of a `&&` or `||` that may be skipped: its arithmetic is put off. */
  bind(expression: Expression, line: Line, isGuarded = false): Formula {
    if (expression.kind === 'number') return expression.value;
    const site = siteOf(line, expression);
    if (expression.kind === 'word') {
      const { text } = expression;
      if (text === '.') return this.unit.sections.here(site);
      return isName(text) ? this.bindName(text, site) : readNumber(text, site);
    }
    const { operator } = expression;
    const left = this.bind(expression.left, line, isGuarded);
    const decided = shortCircuit(operator, left);
    const maySkip = isLogical(operator) && (decided !== undefined || typeof left !== 'number');
    const right = this.bind(expression.right, line, isGuarded || maySkip);
    if (decided !== undefined) return decided;
    if (!isGuarded && isValue(left) && isValue(right)) return this.unit.terms.combine(operator, left, right, site);
    return { kind: 'pending', operator, left, right, site };
  }

  bindName(name: string, site: Site): Formula {
    const symbol = this.unit.symbols.lookUp(name, site);
    const formula = symbol.definition?.formula;
    if (formula !== undefined && isValue(formula)) return formula;
    if (site.line.from) this.unit.budget.spendTokens(site.line, HELD_COST);
    return { kind: 'reference', symbol, site };
  }

  evaluate(formula: Formula): Value {
    if (isValue(formula)) return formula;
    return this.settle(formula.kind === 'pending' ? { kind: 'constant', formula } : this.definitionOf(formula));
  }

  /** Works a definition out, after those that it uses. A chain of them may be longer than the stack is deep. */
  settle(root: Definition): Value {
    if (root.formula !== undefined && isValue(root.formula)) return root.formula;
    const path = new Set<Definition>();
    const stack: { readonly definition: Definition; readonly evaluation: Evaluation }[] = [];
    let value: Value = 0;
    const enter = (definition: Definition): void => {
      const { formula } = definition;
      if (formula === undefined) throw new Consequence();
      if (isValue(formula)) return void (value = formula);
      path.add(definition);
      stack.push({ definition, evaluation: this.reduce(formula, false) });
    };
    try {
      enter(root);
      while (stack.length > 0) {
        const { definition, evaluation } = stack[stack.length - 1];
        const step = evaluation.next(value);
        if (step.done) {
          value = definition.formula = step.value;
          stack.pop();
          path.delete(definition);
          continue;
        }
        const { symbol, site } = step.value;
        const used = this.definitionOf(step.value);
        if (path.has(used)) throw new Mistake('circular', site, `${symbol.name} is defined in terms of itself`);
        enter(used);
      }
      return value;
    } catch (thrown) {
      for (const definition of path) definition.formula = undefined;
      throw thrown;
    }
  }

  private *reduce(formula: Formula, isGuarded: boolean): Evaluation {
    if (isValue(formula)) return formula;
    if (formula.kind === 'reference') return yield formula;
    const { operator, site } = formula;
    const left = yield* this.reduce(formula.left, isGuarded);
    const decided = shortCircuit(operator, left);
    if (decided !== undefined) return decided;
    const right = yield* this.reduce(formula.right, isGuarded || (isLogical(operator) && typeof left !== 'number'));
    return this.unit.terms.combine(operator, left, right, site, isGuarded);
  }

  private definitionOf({ symbol, site }: Reference): Definition {
    const { definition } = this.unit.symbols.meaningOf(symbol);
    if (definition) return definition;
    throw this.undefinedSymbol(symbol, site);
  }

  private undefinedSymbol({ name }: AsmSymbol, site: Site): Mistake | Consequence {
    const { symbols, reporter, macros } = this.unit;
    const refuse = (message: string, fix?: string): Mistake => new Mistake('undefined-symbol', site, message, { fix });
    const [first] = symbols.aliasesOf(name);
    if (first?.definition?.site) {
      const notes = noteAt(first.definition.site, 'one of them is here');
      return new Mistake('undefined-symbol', site, `${name} is private to each of several expansions`, { notes });
    }
    if (symbols.excused.has(name)) return new Consequence();
    if (this.unit.imports.has(name)) return refuse(`${name} is imported, and its value is needed before linking`);
    const { frame } = site.line;
    if (frame.kind === 'macro' && macros.get(frame.name)?.parameters.has(name)) {
      return refuse(`${name} is not defined`, `write \\${name} for the macro's parameter`);
    }
    const candidates = reporter.errorCount < MAX_SHOWN ? symbols.namesLike(name) : [];
    const near = nearestName(name, candidates);
    const guessing = (message: string, fix?: string): Mistake =>
      near ? new Mistake('undefined-symbol', site, message, suggesting(near, site)) : refuse(message, fix);
    if (!this.isFinal) return guessing(`${name} is not defined yet, and its value is needed here`, 'define it above');
    if (!name.startsWith('.'))
      return guessing(`${name} is not defined`, `define it, or write .import ${name} if another file exports it`);
    const elsewhere = 'a local label is seen only between the two ordinary labels around it, or within its macro';
    const message = `${name} is not defined here`;
    return candidates.includes(name) ? refuse(message, elsewhere) : guessing(message);
  }
}
