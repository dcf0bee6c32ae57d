import { fromBase64 } from '../base64.js';

export const DAMAGED = 'This page is damaged, or this browser is too old to play it.';

/** The bytes that page.ts has compressed and written in base 64. */
export async function unpack(text = ''): Promise<Uint8Array> {
  const stream = new Blob([fromBase64(text)]).stream().pipeThrough(new DecompressionStream('deflate'));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}
