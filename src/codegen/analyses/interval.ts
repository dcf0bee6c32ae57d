/** The values that a word may have, and how operations and comparisons change them. */
import { shift } from '../../machine/instructions.js';
import { type Arithmetic, type Relation, WORD } from '../flow/flow.js';

export interface Interval {
  readonly low: number;
  readonly high: number;
  /** Those that may be set. */
  readonly bits: number;
}

const allBitsOf = (value: number): number => (1 << (32 - Math.clz32(value))) - 1;

export function interval(low: number, high: number, bits = WORD): Interval {
  // Above the highest bit in which they differ, the two ends agree with all between them.
  bits &= low | allBitsOf(low ^ high);
  return { low, high: high < bits ? high : bits, bits };
}

export const anyWord = interval(0, WORD);

const singles: Interval[] = [];

export function exactly(value: number): Interval {
  return (singles[value] ??= interval(value, value));
}

export function hull(a: Interval, b: Interval): Interval {
  return { low: Math.min(a.low, b.low), high: Math.max(a.high, b.high), bits: a.bits | b.bits };
}

export function includes(outer: Interval, inner: Interval): boolean {
  return outer.low <= inner.low && inner.high <= outer.high && !(inner.bits & ~outer.bits);
}

/** Where the two bounds contradict it the code is dead, and any answer will do. */
export function clamp(x: Interval, low: number, high: number): Interval {
  const narrower = interval(Math.max(x.low, low), Math.min(x.high, high), x.bits);
  return narrower.low <= narrower.high ? narrower : x;
}

export function operate(op: Arithmetic, x: Interval, y: Interval): Interval {
  switch (op) {
    case 'add':
      return wrapped(x.low + y.low, x.high + y.high, x.bits & y.bits ? aboveCommonZeros(x, y) : x.bits | y.bits);
    case 'sub':
      return wrapped(x.low - y.high, x.high - y.low, aboveCommonZeros(x, y));
    case 'and':
      if (y.low === y.high && !(x.bits & ~y.low)) return x;
      return interval(0, Math.min(x.high, y.high), x.bits & y.bits);
    case 'or':
      return interval(Math.max(x.low, y.low), x.high + y.high > WORD ? WORD : x.high + y.high, x.bits | y.bits);
    case 'xor':
      return interval(0, WORD, x.bits | y.bits);
    case 'shift':
      if (y.low >= 0x10)
        return y.low === y.high
          ? interval(shift(x.low, y.low), shift(x.high, y.low), shift(x.bits, y.low))
          : interval(0, x.high);
      if (y.high >= 0x10) return anyWord;
      return wrapped(x.low * 2 ** y.low, x.high * 2 ** y.high, y.low === y.high ? shift(x.bits, y.low) : WORD);
  }
}

/** `x - y`, where `x` is known to exceed `y` by at least `least`. */
export function orderedDifference(x: Interval, y: Interval, least: number): Interval {
  return clamp(interval(0, Math.max(x.high - y.low, 0)), Math.max(least, x.low - y.high), WORD);
}

function aboveCommonZeros(x: Interval, y: Interval): number {
  const either = x.bits | y.bits;
  return -(either & -either) & WORD;
}

function wrapped(low: number, high: number, bits: number): Interval {
  return low >> 16 === high >> 16 ? interval(low & WORD, high & WORD, bits) : interval(0, WORD, bits);
}

export function truthOf(relation: Relation, x: Interval, y: Interval): boolean | undefined {
  if (x.high < y.low) return relation === 'below';
  if (relation === 'below') return x.low >= y.high ? false : undefined;
  if (x.low > y.high) return false;
  return x.low === x.high && y.low === y.high ? true : undefined;
}

/** What is left of each operand once the truth of a relation is known. */
export function assume(relation: Relation, truth: boolean, x: Interval, y: Interval): [Interval, Interval] {
  if (relation === 'below') {
    return truth ? [clamp(x, 0, y.high - 1), clamp(y, x.low + 1, WORD)] : [clamp(x, y.low, WORD), clamp(y, 0, x.high)];
  }
  return truth
    ? [y.low === y.high ? y : clamp(x, y.low, y.high), clamp(y, x.low, x.high)]
    : [without(x, y), without(y, x)];
}

function without(x: Interval, { low, high }: Interval): Interval {
  if (low !== high) return x;
  return x.low === low ? clamp(x, low + 1, WORD) : x.high === low ? clamp(x, 0, low - 1) : x;
}
