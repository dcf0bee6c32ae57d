/**
 * By which a program knows its own drive: FNV-1a, folded to a number that is neither what an absent drive reads as nor
 * the input register's.
 */
export function signatureOf(lines: readonly string[]): number {
  let hash = 0x811c9dc5;
  for (const line of lines)
    for (let at = 0; at < line.length; at++) hash = Math.imul(hash ^ line.charCodeAt(at), 0x01000193);
  return ((hash >>> 0) % 0xffef) + 1;
}
