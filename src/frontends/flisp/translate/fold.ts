/** Arithmetic on constants, with the results that the machine would give. */
import { FIX_ONE, floatBits, numberOf } from '../../../runtime/flisp/numbers.js';
import type { Arithmetic } from '../ast.js';
import type { NumberType } from '../types.js';

/** A double has over twice the bits of a float, so rounding by way of one does no harm. */
const onFloats: Readonly<Record<Arithmetic, (x: number, y: number) => number>> = {
  '+': (x, y) => x + y,
  '-': (x, y) => x - y,
  '*': (x, y) => x * y,
  '/': (x, y) => x / y,
  '%': (x, y) => x % y,
};

/** `one` is the bits of 1. */
const onWholes: Readonly<Record<Arithmetic, (x: bigint, y: bigint, one: bigint) => bigint>> = {
  '+': (x, y) => x + y,
  '-': (x, y) => x - y,
  '*': (x, y, one) => (x * y) / one,
  '/': (x, y, one) => (x * one) / y,
  '%': (x, y) => x % y,
};

export function needsDivisor(operator: Arithmetic, type: NumberType): boolean {
  return type !== 'float' && (operator === '/' || operator === '%');
}

/** Takes and gives signed bits. A zero divisor is left for the run to trap on. */
export function fold(operator: Arithmetic, type: NumberType, x: number, y: number): number | undefined {
  if (type === 'float') return floatBits(onFloats[operator](numberOf(type, x), numberOf(type, y)));
  if (y === 0 && needsDivisor(operator, type)) return undefined;
  return Number(BigInt.asIntN(32, onWholes[operator](BigInt(x), BigInt(y), BigInt(type === 'fix' ? FIX_ONE : 1))));
}
