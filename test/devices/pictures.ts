/** Writes PNG files of every kind that the format has, with no help from the library that reads them. */
import { deflateSync } from 'node:zlib';
import { channels } from '../../src/machine/palette.js';

const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

const word = (value) => Buffer.from([24, 16, 8, 0].map((shift) => value >>> shift));

function crcOf(bytes) {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc;
}

function chunk(type, data) {
  const body = Buffer.concat([Buffer.from(type), Buffer.from(data)]);
  return Buffer.concat([word(data.length), body, word(crcOf(body))]);
}

/** Each of `rows` has the samples of each of its pixels. `size` may lie. */
export function rawPng(
  rows,
  { type = 6, depth = 8, interlaced = false, chunks = {}, size = [rows[0].length, rows.length] } = {},
) {
  const lines = (interlaced ? ADAM7 : [[0, 0, 1, 1]]).flatMap(([left, top, across, down]) =>
    rows
      .filter((_, y) => y % down === top)
      .flatMap((row) => {
        const bits = row
          .filter((_, x) => x % across === left)
          .flat()
          .map((sample) => sample.toString(2).padStart(depth, '0'));
        return bits.length === 0
          ? []
          : [
              0,
              ...bits
                .join('')
                .match(/.{1,8}/g)
                .map((byte) => parseInt(byte.padEnd(8, '0'), 2)),
            ];
      }),
  );
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1A\n', 'latin1'),
    chunk('IHDR', Buffer.concat([...size.map(word), Buffer.from([depth, type, 0, 0, +interlaced])])),
    ...Object.entries(chunks).map(([name, data]) => chunk(name, data)),
    chunk('IDAT', deflateSync(Buffer.from(lines))),
    chunk('IEND', []),
  ]);
}

/** Each of `rows` has the colours of its pixels, with null for none. */
export function png(rows) {
  return rawPng(rows.map((row) => row.map((colour) => (colour === null ? [0, 0, 0, 0] : [...channels(colour), 255]))));
}

export const grid = (width, height, at) =>
  Array.from({ length: height }, (_, y) => Array.from({ length: width }, (_, x) => at(x, y)));

/** Colours with no symmetry, and no two neighbours alike. */
export const pattern = (x, y) => (x * 3 + y * 5 + ((x * y) >> 2)) % 15;
