/** Matches imports with exports, and works out the values of terms. */
import { calculate, shortCircuit } from '../machine/arithmetic.js';
import type { ObjectSymbol, Term } from '../machine/formats/object.js';
import type { Problem } from '../machine/patch.js';
import type { Diagnostics } from '../source/diagnostics.js';
import { MAX_SHOWN } from '../source/render.js';
import { nearestName } from '../source/suggest.js';
import type { Module } from './program.js';

export interface Export {
  readonly module: Module;
  readonly symbol: ObjectSymbol;
}

/** A term has no value if it names a section that was dropped, or if something is wrong with it. */
export type Outcome = number | 'dropped' | Problem;

/** Terms go by their numbers in the whole link. */
export class Resolver {
  readonly exports = new Map<string, Export>();
  private readonly owners: Module[] = [];
  private readonly outcomes: (Outcome | undefined)[];
  private readonly missing = new Map<string, Problem>();

  constructor(
    private readonly modules: readonly Module[],
    private readonly predefined: ReadonlyMap<string, number>,
    diagnostics: Diagnostics,
  ) {
    for (const module of modules) {
      for (let count = module.object.terms.length; count > 0; count--) this.owners.push(module);
      for (const symbol of module.object.symbols) if (symbol.exported) this.addExport({ module, symbol }, diagnostics);
    }
    this.outcomes = new Array<Outcome | undefined>(this.owners.length).fill(undefined);
  }

  at(number: number): { readonly module: Module; readonly term: Term } {
    const module = this.owners[number];
    return { module, term: module.object.terms[number - module.firstTerm] };
  }

  /** The terms that a term is made of. */
  partsOf(number: number): number[] {
    const { module, term } = this.at(number);
    if (term.kind === 'operation') return [module.firstTerm + term.left, module.firstTerm + term.right];
    const found = term.kind === 'import' ? this.exports.get(term.name) : undefined;
    return found ? [found.module.firstTerm + found.symbol.term] : [];
  }

  /** A term's value, once the sections are placed. It does not recurse, since terms may be chained very deep. */
  valueOf(root: number): Outcome {
    const { outcomes } = this;
    const known = outcomes[root];
    if (known !== undefined) return known;
    const stack = [root];
    for (;;) {
      const number = stack[stack.length - 1];
      // Until a term is done, whatever leads back to it is a cycle.
      outcomes[number] = CIRCULAR;
      const parts = this.neededPartsOf(number);
      const next = parts.find((part) => outcomes[part] === undefined);
      if (next !== undefined) {
        stack.push(next);
        continue;
      }
      const outcome = (outcomes[number] = this.compute(
        number,
        parts.map((part) => outcomes[part] ?? CIRCULAR),
      ));
      if (stack.pop() === root) return outcome;
    }
  }

  /** Why an import cannot be met, if it cannot. */
  unmet(name: string): Problem | undefined {
    if (this.exports.has(name) || this.predefined.has(name)) return undefined;
    const problem = this.missing.get(name) ?? this.explainMissing(name);
    this.missing.set(name, problem);
    return problem;
  }

  /** The operands that a term needs: not the right side of a `&&` or `||` whose left side decides it. */
  private neededPartsOf(number: number): number[] {
    const { term } = this.at(number);
    const parts = this.partsOf(number);
    const isDecided = term.kind === 'operation' && shortCircuit(term.operator, this.outcomes[parts[0]]) !== undefined;
    return isDecided ? parts.slice(0, 1) : parts;
  }

  private compute(number: number, [left, right]: readonly Outcome[]): Outcome {
    const { module, term } = this.at(number);
    switch (term.kind) {
      case 'number':
        return term.value;
      case 'address':
      case 'end': {
        const piece = module.pieces[term.section];
        if (!piece.reason) return 'dropped';
        return term.kind === 'end' ? piece.end : (piece.address + term.offset) | 0;
      }
      case 'import':
        return this.unmet(term.name) ?? left ?? this.predefined.get(term.name);
      case 'operation': {
        if (typeof left !== 'number') return left;
        const decided = shortCircuit(term.operator, left);
        if (decided !== undefined) return decided;
        if (typeof right !== 'number') return right;
        const result = calculate(term.operator, left, right);
        return typeof result === 'number' ? result : { id: 'bad-arithmetic', message: result };
      }
    }
  }

  private addExport(later: Export, diagnostics: Diagnostics): void {
    const { module, symbol } = later;
    const first = this.exports.get(symbol.name);
    if (!first) return void this.exports.set(symbol.name, later);
    const message = `${symbol.name} is exported by both ${first.module.object.name} and ${module.object.name}`;
    const notes = [{ message: 'it was first defined here', place: first.module.place(first.symbol.location) }];
    diagnostics.error('duplicate-symbol', module.place(symbol.location), message, { notes });
  }

  private explainMissing(name: string): Problem {
    const problem = { id: 'undefined-symbol', message: `${name} is used here, but no file exports it` };
    if (this.missing.size >= MAX_SHOWN) return problem;
    const owner = this.modules.find(({ object }) => object.symbols.some((symbol) => symbol.name === name));
    if (owner) return { ...problem, fix: `${owner.object.name} defines it; add .export ${name} there` };
    const near = nearestName(name, this.exports.keys());
    return { ...problem, fix: near ? `did you mean ${near}?` : 'link the file that defines it too' };
  }
}

const CIRCULAR: Problem = { id: 'circular', message: 'this value is defined in terms of itself, through exports' };
