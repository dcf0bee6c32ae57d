/**
 * Expands one use of a macro at a time, within limits for the whole program.
 *
 * Hygiene is by renaming, as in Clinger and Rees's "Macros That Work". Each expansion adds a fresh mark to the names
 * that its template brings, which makes them new names. Where a program binds such a name, only its copies see that
 * binding. Where it does not, the scope analyser takes the mark off, and looks in the scope of the macro's definition.
 */
import type { Diagnostics } from '../../../source/diagnostics.js';
import type { Span } from '../../../source/source-file.js';
import { type ExpansionStep, spanOf, textOf, type Token } from '../parse/token.js';
import { type MatchContext, matchUse } from './match.js';
import { MacroFault, readRules, type Rule } from './rules.js';
import { transcribe } from './transcribe.js';

/** Expansions of what other expansions gave. */
const MAX_EXPANSION_DEPTH = 10_000;
/** Tokens that are matched or written, in all. */
const MAX_EXPANSION_WORK = 3_000_000;
/** What else counts as work, by how long it takes: to start an expansion, and to parse a list and each token in it. */
const Work = { EXPANSION: 40, LIST: 40, TOKEN: 5 } as const;

const MOST_PATTERNS_SHOWN = 10;

export interface Macro {
  readonly name: string;
  readonly rules: readonly Rule[];
  readonly isPredefined: boolean;
}

export class Expander {
  /** Set once a limit has been reported. Nothing is expanded after that. */
  hasGivenUp = false;
  private work = 0;

  constructor(private readonly diagnostics: Diagnostics) {}

  /** Like all here, gives nothing once it has reported an error. `form` is a `syntax-rules`. */
  define(name: string, form: Token): Macro | undefined {
    const isPredefined = form.file.bundled;
    return this.reporting(() => ({
      name,
      rules: readRules(form, (tokens) => this.spend(tokens, name, form)),
      isPredefined,
    }));
  }

  expand(macro: Macro, use: Token, mark: string, meanTheSame: MatchContext['meanTheSame']): Token[] | undefined {
    const step = stepOf(macro, use);
    const spend = (tokens: number): void => this.spend(tokens, macro.name, use);
    return this.reporting(() => {
      if (step.depth > MAX_EXPANSION_DEPTH)
        this.giveUp(macro.name, use, `${MAX_EXPANSION_DEPTH} expansions within each other`);
      spend(Work.EXPANSION);
      for (const { pattern, templates } of macro.rules) {
        const matches = matchUse(pattern, use, { meanTheSame, spend });
        if (matches) return transcribe(templates, { use, matches, mark, step, spend });
      }
      return void this.reportMismatch(macro, use);
    });
  }

  /** Counts the parsing of a list within the expansion of `use`, and gives whether it may go ahead. */
  mayParse(tokens: number, macro: string, use: Token): boolean {
    return this.reporting(() => (this.spend(Work.LIST + Work.TOKEN * tokens, macro, use), true)) ?? false;
  }

  /** Reports that the expansion of `use` is over some other limit. */
  refuse(macro: string, use: Token, limit: string): void {
    this.reporting(() => this.giveUp(macro, use, limit));
  }

  private spend(tokens: number, macro: string, use: Token): void {
    if ((this.work += tokens) > MAX_EXPANSION_WORK) this.giveUp(macro, use, `${MAX_EXPANSION_WORK} steps of expansion`);
  }

  private giveUp(macro: string, use: Token, limit: string): never {
    this.hasGivenUp = true;
    const message = `the expansion of '${macro}' is over the limit of ${limit}`;
    throw new MacroFault('endless-expansion', use, message, 'check that its recursion reaches a rule that ends it');
  }

  private reporting<Result>(work: () => Result): Result | undefined {
    if (this.hasGivenUp) return undefined;
    try {
      return work();
    } catch (fault) {
      if (!(fault instanceof MacroFault)) throw fault;
      return void this.diagnostics.error(fault.id, spanOf(fault.form), fault.message, { fix: fault.fix });
    }
  }

  private reportMismatch({ name, rules, isPredefined }: Macro, use: Token): void {
    const notes = rules.slice(0, MOST_PATTERNS_SHOWN).map(({ source }) => ({
      message: `it takes ${textOf(source).replace(/^\(_/, () => `(${name}`)}`,
      place: isPredefined ? undefined : spanOf(source),
    }));
    const what = use.step && !isPredefined ? textOf(use) : 'this use';
    this.diagnostics.error('no-matching-rule', spanOf(use), `no rule of '${name}' matches ${what}`, { notes });
  }
}

/** A macro that is already on the way from the user's text is named once, so that a recursion gives one note. */
function stepOf({ name, isPredefined }: Macro, form: Token): ExpansionStep {
  let use = spanOf(form);
  for (let at: Span = use; at.expansion; at = at.expansion.use) if (at.expansion.macro === name) use = at.expansion.use;
  return { macro: name, use, isPredefined, depth: (form.step?.depth ?? 0) + 1 };
}
