/** A program in the fragment of an address, which a browser sends to no server. */
import { deflateSync, Inflate } from 'fflate';
import type { Decoded } from '../../machine/formats/container.js';
import { fromBase64, toBase64 } from '../base64.js';
import { decodeWork, encodeWork, type Language, type Work } from './work.js';

const PREFIX = '#program=';
const MOST_MEBIBYTES = 16;
/** A piece can grow about a thousandfold, so the limit is never passed by much. */
const PIECE_BYTES = 1024;

export function fragmentOf(work: Work): string {
  return PREFIX + toBase64(deflateSync(encodeWork(work), { level: 9 }));
}

/** Gives nothing for a fragment that is not meant to hold a program. */
export function readFragment(fragment: string, languages: readonly Language[]): Decoded<Work> | undefined {
  if (!fragment.startsWith(PREFIX)) return undefined;
  // Mail breaks long lines, and a sentence may leave its full stop on a link.
  const [text] = fragment
    .slice(PREFIX.length)
    .replace(/%0[AD]|%20|\s/gi, '')
    .split(/[^\w-]/);
  let bytes: Uint8Array | undefined;
  try {
    bytes = inflate(fromBase64(text));
  } catch {
    return { problem: 'it is cut short or damaged' };
  }
  return bytes ? decodeWork(bytes, languages) : { problem: `it holds more than ${MOST_MEBIBYTES} MiB` };
}

function inflate(packed: Uint8Array): Uint8Array | undefined {
  const pieces: Uint8Array[] = [];
  let size = 0;
  const stream = new Inflate((piece) => {
    pieces.push(piece);
    size += piece.length;
  });
  for (let at = 0; at < packed.length; at += PIECE_BYTES) {
    stream.push(packed.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= packed.length);
    if (size > MOST_MEBIBYTES << 20) return undefined;
  }
  const bytes = new Uint8Array(size);
  let filled = 0;
  for (const piece of pieces) bytes.set(piece, (filled += piece.length) - piece.length);
  return bytes;
}
