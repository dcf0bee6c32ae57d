/** Fills in a rule's templates. Every token that a template brings gets the mark of this expansion. */
import { withoutDottedTail } from '../parse/notation.js';
import { changed, type ExpansionStep, isDot, type Token, withItems } from '../parse/token.js';
import type { Match, Matches } from './match.js';
import { MacroFault, type Substitution, type Template } from './rules.js';

export interface Transcription {
  readonly use: Token;
  readonly matches: Matches;
  readonly mark: string;
  readonly step: ExpansionStep;
  spend(tokens: number): void;
}

export function transcribe(
  templates: readonly Template[],
  { use, matches, mark, step, spend }: Transcription,
): Token[] {
  /** For each ellipsis around the template in hand, which round it is in. */
  const rounds: number[] = [];
  const marked = (token: Token): Token => changed(token, { marks: (token.marks ?? '') + mark, step });

  function matchOf({ name, skipped }: Substitution): Match {
    let found = matches.get(name)!;
    for (let level = skipped; level < rounds.length; level++) found = (found as readonly Match[])[rounds[level]];
    return found;
  }

  function write(template: Template, out: Token[]): Token[] {
    spend(1);
    switch (template.kind) {
      case 'word':
        out.push(marked(template.word));
        break;
      case 'variable':
        out.push(matchOf(template) as Token);
        break;
      case 'prefixed':
        out.push(changed(marked(template.prefix), { operand: write(template.operand, [])[0] }));
        break;
      case 'list': {
        const items = writeAll(template.items);
        // With no `a`, `(a ... . tail)` is the tail alone.
        if (items.length === 2 && isDot(items[0]) && template.items.length > 2) out.push(items[1]);
        else {
          const folded = withoutDottedTail(items);
          spend(folded.length >> 3);
          out.push(withItems(marked(template.list), folded));
        }
        break;
      }
      case 'repeated': {
        const count = countOf(template.drivers);
        const level = rounds.push(0) - 1;
        for (; rounds[level] < count; rounds[level]++) write(template.item, out);
        rounds.pop();
      }
    }
    return out;
  }

  function writeAll(some: readonly Template[]): Token[] {
    const out: Token[] = [];
    for (const template of some) write(template, out);
    return out;
  }

  function countOf(drivers: readonly Substitution[]): number {
    const counts = drivers.map((driver) => (matchOf(driver) as readonly Match[]).length);
    const odd = counts.findIndex((count) => count !== counts[0]);
    if (odd < 0) return counts[0];
    const [first, second] = [0, odd].map((at) => `${counts[at]} for '${drivers[at].word.image}'`);
    throw new MacroFault(
      'unequal-repeats',
      use,
      `'${step.macro}' repeats two variables together, but has ${first} and ${second}`,
    );
  }

  return writeAll(templates);
}
