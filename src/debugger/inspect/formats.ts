/** The formats of `print/F` and `x/F`. A format applies to the numbers in a value, never to where the value lies. */
import { hex } from '../../machine/hex.js';
import { harmless } from '../../source/excerpt.js';
import { CommandError } from '../command-error.js';

export interface Format {
  readonly letter: string;
  /** Whether it shows a sequence of bytes as a string. */
  readonly isText?: boolean;
  /** Shows a whole number of so many bits. */
  number(value: number, bits: 16 | 32): string;
}

const formats: readonly Format[] = [
  { letter: 'x', number: (value, bits) => hex(value < 0 ? value >>> 0 : value, bits / 4) },
  { letter: 'd', number: (value) => String(value) },
  { letter: 't', number: (value, bits) => (value < 0 ? value >>> 0 : value).toString(2).padStart(bits, '0') },
  { letter: 'c', isText: true, number: character },
];

/** `v`, which shows a value as the language does, is no `Format`. */
export function formatNamed(letter: string): Format | undefined {
  const format = formats.find((each) => each.letter === letter);
  if (format || letter === 'v') return format;
  const letters = formats.map((each) => each.letter).join(', ');
  throw new CommandError(`there is no format '${letter}'`, `choose from ${letters}, v`);
}

/** `what` is the value, or the part of it, that the format has no meaning for. */
export function cannotApply(letter: string, what: string): CommandError {
  return new CommandError(`the format /${letter} does not apply to ${what}`, 'print it without a format');
}

/** What is not printable ASCII is shown in hexadecimal. */
function character(value: number, bits: number): string {
  return value >= 0x20 && value < 0x7f ? `'${String.fromCharCode(value)}'` : hex(value >>> 0, bits / 4);
}

const escapes: ReadonlyMap<string, string> = new Map([
  ['\n', '\\n'],
  ['\r', '\\r'],
  ['\t', '\\t'],
  ['\\', '\\\\'],
  ['"', '\\"'],
]);

/** Bytes as a string of Eloquent's. Unless all of it is UTF-8, the bytes above 7F are escaped. */
export function quoteBytes(bytes: readonly number[]): string {
  const decoded = new TextDecoder('utf-8', { ignoreBOM: true }).decode(Uint8Array.from(bytes));
  const isUtf8 = !decoded.includes('\uFFFD');
  const text = (isUtf8 ? decoded : String.fromCharCode(...bytes)).replace(
    isUtf8 ? /[^ -~\x80-\uFFFF]|["\\]/g : /[^ -~]|["\\]/g,
    (each) => escapes.get(each) ?? `\\x${hex(each.charCodeAt(0), 2)}`,
  );
  return `"${harmless(text)}"`;
}
