/** Which part of a call, as the reference spells it, an operand stands for. */
import type { Reference } from '../library/reference.js';

export interface Signature extends Reference {
  /** The start and end of each parameter in `call`. One that repeats includes its ellipsis. */
  readonly parameters: readonly (readonly [number, number])[];
  /** An index into `parameters`. It is past their end for an operand too many. */
  readonly active: number;
}

export function signatureOf(reference: Reference, operand: number): Signature {
  const { call } = reference;
  const items: [number, number][] = [];
  let depth = 0;
  let repeating = Infinity;
  for (const { 0: word, index } of call.slice(0, -1).matchAll(/[()]|[^\s()]+/g)) {
    if (depth === 1 && word === '...') repeating = Math.min(repeating, items.length - 2);
    else if (depth === 1) items.push([index, index]);
    depth += Number(word === '(') - Number(word === ')');
    if (items.length > 0) items[items.length - 1][1] = index + word.length;
  }
  return { ...reference, parameters: items.slice(1), active: Math.min(operand, repeating) };
}
