/** A number as the machine's users write it: upper-case hexadecimal. */
export function hex(value: number, digits = 1): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}
