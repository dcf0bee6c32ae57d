import { hex } from './hex.js';

/** Any text as a string of the assembler. */
export function quote(text: string): string {
  if (!/["\\\p{Cc}]/u.test(text)) return `"${text}"`;
  const escaped = text.replace(/["\\]/g, '\\$&').replace(/\p{Cc}/gu, (control) => {
    return [...new TextEncoder().encode(control)].map((byte) => `\\x${hex(byte, 2)}`).join('');
  });
  return `"${escaped}"`;
}
