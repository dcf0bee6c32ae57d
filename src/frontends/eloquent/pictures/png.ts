/** Reads a PNG file as colours of the Gear's palette. */
import type { Decoded } from '../../../machine/formats/container.js';
import { hex } from '../../../machine/hex.js';
import { channels, PALETTE } from '../../../machine/palette.js';
import libraries from './libraries.cjs';

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Bitmap extends Size {
  /** Row by row. A pixel that is left undrawn has no colour. */
  readonly pixels: readonly (number | undefined)[];
}

/** The first pixel whose colour is outside the palette, and how many there are. */
export interface Strays {
  readonly x: number;
  readonly y: number;
  /** As RRGGBB. */
  readonly found: string;
  readonly nearest: string;
  count: number;
}

const SIGNATURE = '\x89PNG\r\n\x1A\n';
/** A chunk has its length and type before its data, and a checksum after. */
const CHUNK_OVERHEAD = 12;
const HEADER_END = SIGNATURE.length + CHUNK_OVERHEAD + 13;
const SAMPLES_BY_COLOUR_TYPE = new Map([
  [2, 3],
  [4, 2],
  [6, 4],
]);
/** More than the largest sheet has, at the greatest depth. */
const MOST_UNPACKED_BYTES = 16 << 20;
const HALF_OPAQUE = 0x80;

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const textAt = (bytes: Uint8Array, at: number, length: number): string =>
  String.fromCharCode(...bytes.subarray(at, at + length));

/** From the header alone, so that a huge picture can be refused before it is unpacked. */
export function sizeOfPng(bytes: Uint8Array): Decoded<Size> {
  if (bytes.length === 0) return { problem: 'it is empty' };
  if (!SIGNATURE.startsWith(textAt(bytes, 0, SIGNATURE.length))) return { problem: 'it is not a PNG file' };
  if (bytes.length < HEADER_END) return { problem: 'it is cut short, within its header' };
  const [width, height] = [16, 20].map((at) => viewOf(bytes).getUint32(at));
  if (textAt(bytes, 12, 4) !== 'IHDR' || !width || !height) return { problem: 'its header is damaged' };
  return { value: { width, height } };
}

export function decodePng(bytes: Uint8Array): Decoded<{ readonly bitmap: Bitmap; readonly strays?: Strays }> {
  const { value: chunks, problem } = chunksOf(bytes);
  if (!chunks) return { problem };
  const PNG = libraries.png();
  // pngjs reads only Node's kind of array. In a browser it brings its own, which it does not export.
  const Bytes = new PNG({ width: 1, height: 1 }).data.constructor as BufferConstructor;
  try {
    checkLength(bytes, Bytes.concat(chunks.data.map((part) => Bytes.from(part))));
    return { value: quantised(PNG.sync.read(Bytes.from(bytes.subarray(0, chunks.end)))) };
  } catch (error) {
    return { problem: `it is damaged (${error instanceof Error ? error.message : error})` };
  }
}

/** The packed pixels, and the end of the last chunk, after which some programs write more. */
function chunksOf(bytes: Uint8Array): Decoded<{ readonly data: readonly Uint8Array[]; readonly end: number }> {
  const data: Uint8Array[] = [];
  for (let at = SIGNATURE.length; at + CHUNK_OVERHEAD <= bytes.length;) {
    const type = textAt(bytes, at + 4, 4);
    // A second header could give another size than the one that was checked.
    if (type === 'IHDR' && at > SIGNATURE.length) return { problem: 'it is damaged (it has two headers)' };
    const length = viewOf(bytes).getUint32(at);
    if (type === 'IDAT') data.push(bytes.subarray(at + 8, at + 8 + length));
    at += CHUNK_OVERHEAD + length;
    if (type === 'IEND') return { value: { data, end: at } };
  }
  return { problem: `it is cut short, after ${bytes.length} bytes` };
}

/** pngjs makes up pixels that are missing, and unpacks any amount of interlaced ones. */
function checkLength(bytes: Uint8Array, packed: Uint8Array): void {
  const [width, height] = [16, 20].map((at) => viewOf(bytes).getUint32(at));
  const [depth, colourType] = bytes.subarray(24);
  const least = height * (1 + Math.ceil((width * depth * (SAMPLES_BY_COLOUR_TYPE.get(colourType) ?? 1)) / 8));
  // Interlacing makes about twice the rows, each with a byte before it and up to one of padding.
  const most = least + 4 * height + 16;
  if (most > MOST_UNPACKED_BYTES) throw new Error('its header is not valid');
  const { length } = libraries.zlib().unzlibSync(packed, { out: new Uint8Array(most + 1) });
  if (length < least || length > most) throw new Error('its pixels do not match its size');
}

/** `data` has a byte each for red, green, blue and opacity. */
function quantised({ width, height, data }: Size & { readonly data: Uint8Array }): { bitmap: Bitmap; strays?: Strays } {
  let strays: Strays | undefined;
  const pixels = Array.from({ length: width * height }, (_, at) => {
    const [red, green, blue, opacity] = data.subarray(4 * at, 4 * at + 4);
    if (opacity < HALF_OPAQUE) return undefined;
    const found = (red << 16) | (green << 8) | blue;
    if (PALETTE.includes(found)) return PALETTE.indexOf(found);
    const colour = nearestTo([red, green, blue]);
    strays ??= {
      x: at % width,
      y: Math.floor(at / width),
      found: hex(found, 6),
      nearest: hex(PALETTE[colour], 6),
      count: 0,
    };
    strays.count++;
    return colour;
  });
  return { bitmap: { width, height, pixels }, strays };
}

function nearestTo(found: readonly number[]): number {
  const distances = PALETTE.map((_, colour) =>
    channels(colour).reduce((sum, own, at) => sum + (own - found[at]) ** 2, 0),
  );
  return distances.indexOf(Math.min(...distances));
}
