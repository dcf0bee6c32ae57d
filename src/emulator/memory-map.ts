import { Register, type Target } from '../machine/targets.js';

export const CELL_COUNT = 0x10000;

/** What a cell allows. One that is both `PLAIN_READ` and `PLAIN_WRITE` is ordinary memory. */
export const Access = { READ: 1, WRITE: 2, PLAIN_READ: 4, PLAIN_WRITE: 8 } as const;

/** The `Access` bits of every cell. */
export function accessMap(target: Target): Uint8Array {
  const map = new Uint8Array(CELL_COUNT);
  const { READ, WRITE, PLAIN_READ, PLAIN_WRITE } = Access;
  for (const { first, last } of target.readOnly) map.fill(READ | PLAIN_READ, first, last + 1);
  for (const { first, last } of target.writable) map.fill(READ | PLAIN_READ | WRITE | PLAIN_WRITE, first, last + 1);
  for (let cell: number = Register.FRAME; cell <= Register.INPUT; cell++) map[cell] &= READ | WRITE;
  return map;
}
