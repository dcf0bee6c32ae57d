/** The arithmetic of expressions, for the assembler and the linker alike: signed, in 32 bits. */
import { hex } from './hex.js';

const operations = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => Math.imul(a, b),
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '<<': (a, b) => (b > 31 ? 0 : a << b),
  '>>': (a, b) => a >> Math.min(b, 31),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '==': (a, b) => Number(a === b),
  '!=': (a, b) => Number(a !== b),
  '<': (a, b) => Number(a < b),
  '<=': (a, b) => Number(a <= b),
  '>': (a, b) => Number(a > b),
  '>=': (a, b) => Number(a >= b),
  '&&': (a, b) => Number(a !== 0 && b !== 0),
  '||': (a, b) => Number(a !== 0 || b !== 0),
} as const satisfies Record<string, (a: number, b: number) => number>;

export type Operator = keyof typeof operations;

export const operators = Object.keys(operations) as readonly Operator[];

export function isLogical(operator: Operator): boolean {
  return operator === '&&' || operator === '||';
}

/** The result of `&&` or `||` if its left operand decides it. The right one must then not be evaluated. */
export function shortCircuit(operator: Operator, left: unknown): number | undefined {
  if (typeof left !== 'number') return undefined;
  if (operator === '&&' && left === 0) return 0;
  return operator === '||' && left !== 0 ? 1 : undefined;
}

/** The result, or a message that says why there is none. */
export function calculate(operator: Operator, left: number, right: number): number | string {
  if (right === 0 && (operator === '/' || operator === '%')) return 'division by zero';
  if (right < 0 && (operator === '<<' || operator === '>>')) return `cannot shift by ${signedHex(right)}`;
  return operations[operator](left, right) | 0;
}

export function signedHex(value: number): string {
  return value < 0 ? `-${hex(-value)}` : hex(value);
}

/** Whether `value` can be stored in so many bits, with or without a sign. */
export function fits(value: number, bits: 8 | 16): boolean {
  return -(1 << (bits - 1)) <= value && value < 1 << bits;
}
