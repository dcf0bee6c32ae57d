/** fLisp's numbers on the host, each as its 32 bits: what the compiler folds, and the debugger shows. */
import type { NumberType } from './layout.js';

export const FIX_ONE = 0x10000;
const INFINITY = 0x7f800000;
const FRACTION_BITS = 23;
/** The least float is two to the minus this. */
const FINEST = 149;

const scratch = new DataView(new ArrayBuffer(4));

export function floatBits(value: number): number {
  scratch.setFloat32(0, value);
  return scratch.getInt32(0);
}

/** Exact for all three types. */
export function numberOf(type: NumberType, bits: number): number {
  if (type !== 'float') return (bits | 0) / (type === 'fix' ? FIX_ONE : 1);
  scratch.setInt32(0, bits);
  return scratch.getFloat32(0);
}

/** Nothing if the type has no room for it. */
export function bitsOf(type: NumberType, value: number): number | undefined {
  if (type === 'float') return floatBits(value);
  const whole = type === 'int' ? Math.trunc(value) : roundToEven(value * FIX_ONE);
  return whole === (whole | 0) ? whole | 0 : undefined;
}

function roundToEven(value: number): number {
  return Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);
}

function divideToEven(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  return 2n * (dividend % divisor) + (quotient & 1n) > divisor ? quotient + 1n : quotient;
}

/** No float, and nothing halfway between two, has more digits than this after its point, or before it. */
const MOST_DIGITS = 150;

/** The float nearest to a literal. By way of a double it would be rounded twice. */
export function parseFloatBits(text: string): number {
  const sign = text.startsWith('-') ? 1 << 31 : 0;
  const [whole, decimals] = text.replace(/^-?0*/, '').split('.');
  if (whole.length > MOST_DIGITS) return sign | INFINITY;
  const fraction = decimals.slice(0, MOST_DIGITS) + (/[1-9]/.test(decimals.slice(MOST_DIGITS)) ? '1' : '');
  const [scaled, scale] = [BigInt(whole + fraction) << BigInt(FINEST), 10n ** BigInt(fraction.length)];
  const exponent = Math.max((scaled / scale).toString(2).length - 1 - FRACTION_BITS, 0);
  const significand = Number(divideToEven(scaled, scale << BigInt(exponent)));
  return sign | Math.min(exponent * 2 ** FRACTION_BITS + significand, INFINITY);
}

/** What `write` writes. */
export function formatNumber(type: NumberType, bits: number): string {
  const value = numberOf(type, bits);
  if (type === 'int') return String(value);
  if (Number.isNaN(value)) return 'nan';
  const magnitude = type === 'fix' ? formatFix(BigInt(Math.abs(bits | 0))) : formatFloat(Math.abs(value));
  return `${(bits | 0) < 0 ? '-' : ''}${magnitude}${/^\d+$/.test(magnitude) ? '.0' : ''}`;
}

function formatFix(bits: bigint): string {
  const one = BigInt(FIX_ONE);
  for (let scale = 1n; ; scale *= 10n) {
    const decimal = divideToEven(bits * scale, one);
    if (divideToEven(decimal * one, scale) === bits) return String(Number(decimal) / Number(scale));
  }
}

const PRECISION = 6;

function formatFloat(value: number): string {
  if (value === Infinity) return 'inf';
  const digits = BigInt(value * 2 ** FINEST) * 5n ** BigInt(FINEST);
  const dropped = Math.max(String(digits).length - PRECISION, 0);
  const rounded = Number(`${divideToEven(digits, 10n ** BigInt(dropped))}e${dropped - FINEST}`);
  const isPlain = rounded === 0 || (rounded >= 1e-4 && rounded < 10 ** PRECISION);
  return isPlain ? String(rounded) : rounded.toExponential().replace(/(?<=[-+])\d$/, '0$&');
}
