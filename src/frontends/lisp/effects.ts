/**
 * Refuses a file that is far too long for an image, before it costs seconds to parse and compile. Length alone proves
 * nothing, since unused and pure code compiles to no instruction. So this counts only the calls that are sure to run
 * and to have an effect, each of which needs an instruction of its own. What is in doubt is not counted.
 */
import type { IToken, TokenType } from 'chevrotain';
import { listAt, Open } from '../../../grammar/brackets.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import type { SourceFile } from '../../source/source-file.js';
import { formSpan } from './tokens.js';

/** About three times the instructions of an image. */
export const MAX_EFFECTS = 50_000;

/** What the count needs to know of a language. */
export interface EffectRules {
  /** The predefined procedures that read, write or draw. */
  readonly effects: readonly string[];
  /** The predefined procedure that ends a program. Other ways never to return, such as a loop, go unnoticed. */
  readonly halt?: string;
  /** The keyword that a list of parameters follows. */
  readonly lambda: TokenType;
  /** The heads of the forms of which just the first operand is sure to run, and of those of which none is. */
  readonly conditionals: readonly TokenType[];
  readonly inert: readonly TokenType[];
  /** The token that makes data of the next form. */
  readonly quote?: TokenType;
  procedureIn(items: readonly IToken[]): { readonly name: IToken; readonly body: readonly IToken[] } | undefined;
}

/** Gives whether the file is within the limit. `forms` are its top-level forms, with their brackets matched. */
export function checkEffects(
  file: SourceFile,
  tokens: readonly IToken[],
  forms: readonly IToken[],
  rules: EffectRules,
  diagnostics: Diagnostics,
): boolean {
  if (tokens.length <= MAX_EFFECTS) return true;
  const mentions = countMentions(tokens, rules);
  const end = tokens.find(({ image }) => image === rules.halt)?.startOffset ?? Infinity;
  /** For each procedure with an effect, how many its next call adds: all of its body's, and after that one. */
  const weights = new Map(rules.effects.filter((name) => !mentions.has(name)).map((name) => [name, 1]));

  const effectsOf = (sequence: readonly IToken[]): number =>
    sequence.reduce((sum, _, at) => sum + effectsAt(sequence, at), 0);
  const effectsAt = (sequence: readonly IToken[], at: number): number => {
    const items = listAt(sequence[at])?.items ?? [];
    if (items.length === 0 || sequence[at].startOffset > end) return 0;
    const [{ tokenType, image }] = items;
    if (rules.inert.includes(tokenType) || (at > 0 && sequence[at - 1].tokenType === rules.quote)) return 0;
    if (rules.conditionals.includes(tokenType)) return effectsOf(items.slice(1, 2));
    const weight = weights.has(image) && !mayBeIdle(file, items) ? weights.get(image)! : 0;
    if (weight > 1) weights.set(image, 1);
    return weight + effectsOf(items);
  };

  let count = 0;
  for (const [at, form] of forms.entries()) {
    const procedure = rules.procedureIn(listAt(form)?.items ?? []);
    if (procedure && mentions.get(procedure.name.image) === 1)
      weights.set(procedure.name.image, effectsOf(procedure.body));
    if ((count += effectsAt(forms, at)) <= MAX_EFFECTS) continue;
    const message = `the program does not fit in the code space: it is over the limit of ${MAX_EFFECTS} calls with an effect`;
    diagnostics.error('too-many-effects', formSpan(file, form), message, { fix: 'write a loop for what is repeated' });
    return false;
  }
  return true;
}

/** Whether a call writes an empty string, or like `(set x x)` copies a cell to itself. */
function mayBeIdle(file: SourceFile, [head, ...operands]: readonly IToken[]): boolean {
  const [first, second] = operands
    .map((form) => formSpan(file, form))
    .map(({ start, end }) => file.text.slice(start, end));
  return first === '""' || (head.image === 'set' && first === second);
}

/** How often each word stands elsewhere than at the head of a call, where it might be getting another meaning. */
function countMentions(tokens: readonly IToken[], { lambda }: EffectRules): Map<string, number> {
  const mentions = new Map<string, number>();
  tokens.forEach(({ image }, at) => {
    const isHead = tokens[at - 1]?.tokenType === Open && tokens[at - 2]?.tokenType !== lambda;
    if (!isHead) mentions.set(image, (mentions.get(image) ?? 0) + 1);
  });
  return mentions;
}
