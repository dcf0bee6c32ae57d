/** The bytes that a string stands for. */

const escapes: ReadonlyMap<string, number> = new Map([
  ['\\n', 0x0a],
  ['\\r', 0x0d],
  ['\\t', 0x09],
  ['\\0', 0x00],
  ['\\\\', 0x5c],
  ['\\"', 0x22],
]);

/** `image` has its quotation marks. An escape that means nothing is left out, and given to `unknown`. */
export function stringBytes(image: string, unknown?: (escape: string, offset: number) => void): number[] {
  const bytes: number[] = [];
  const encoder = new TextEncoder();
  for (const { 0: part, 1: digits, index } of image.slice(1, -1).matchAll(/\\x([\dA-Fa-f]{2})|\\[^]|[^\\]+/gu)) {
    const escaped = digits ? parseInt(digits, 16) : escapes.get(part);
    if (escaped !== undefined) bytes.push(escaped);
    else if (part.startsWith('\\')) unknown?.(part, index + 1);
    else for (const byte of encoder.encode(part)) bytes.push(byte);
  }
  return bytes;
}

export function stringText(image: string): string {
  return new TextDecoder().decode(Uint8Array.from(stringBytes(image)));
}
