/** A number as the machine's users write it: upper-case hexadecimal. */
export function hex(value: number, digits = 1): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}

/** Whether assembly reads a word as a number, which it does in either case. */
export function isHexadecimal(word: string): boolean {
  return /^[\da-f]+$/i.test(word);
}
