/** Addresses as the debugger's commands take them. */
import { CommandError, didYouMean } from '../command-error.js';
import type { ProgramMap } from '../inspect/program-map.js';

export function parseNumber(text: string): number | undefined {
  return /^(0x)?0*[\da-f]{1,4}$/i.test(text) ? parseInt(text, 16) : undefined;
}

/** A symbol or a hexadecimal number, with perhaps another number added. */
export function parseAddress(text: string, map: ProgramMap): number {
  const { symbols } = map.debug;
  const [, base = text, offset = '0'] = /^&?(.+?)(?:\s*\+\s*(\w+))?$/.exec(text) ?? [];
  const value = symbols.find(({ name }) => name === base)?.value ?? parseNumber(base);
  const sum = (value ?? NaN) + (parseNumber(offset) ?? NaN);
  if (sum <= 0xffff) return sum;
  const near = didYouMean(
    base,
    symbols.map(({ name }) => name),
  );
  throw new CommandError(`'${text}' is neither a symbol nor a hexadecimal address up to FFFF`, near);
}
