/** One pass over the whole code: what jumps where, and how it divides into regions that are translated one by one. */
import { CODE_CAPACITY } from '../../machine/instructions.js';
import { decode, type Decoded } from '../interpreter.js';
import { endsBlock, mnemonicAt } from '../opcodes.js';

/** The instructions `start` up to, but without, `end`. */
export interface Extent {
  readonly start: number;
  readonly end: number;
}

export interface Survey {
  /** Up to the last that is not `halt`. */
  readonly instructions: readonly Decoded[];
  /** Where each instruction is known to jump, or `NOWHERE`. For a call, this is only where it is likely to go. */
  readonly destinations: Int32Array;
  /** Whether the code runs straight from each address to a `halt`. Such code runs once, and is left to the interpreter. */
  readonly halting: Uint8Array;
  /** The start of each subroutine that has just one `func`. */
  readonly soleEntries: ReadonlyMap<number, number>;
  readonly regions: readonly Extent[];
}

export const NOWHERE = -1;

export function survey(code: Uint8Array, regionSize: number): Survey {
  let length = CODE_CAPACITY;
  while (length > 0 && mnemonicAt(code, length - 1) === 'halt') length--;
  const instructions = Array.from({ length }, (_, address) => decode(code, address));
  const soleEntries = findSoleEntries(instructions);

  const destinations = new Int32Array(length);
  const halting = new Uint8Array(CODE_CAPACITY + 1).fill(1);
  let pastReturn = NOWHERE;
  for (let address = length - 1; address >= 0; address--) {
    const { mnemonic, first, firstMode } = instructions[address];
    let destination = NOWHERE;
    if (mnemonic === 'jmp' && firstMode !== 'pointer') destination = first;
    else if (mnemonic === 'skpz') destination = address + first + 1;
    else if (mnemonic === 'skmz') destination = address - first - 1;
    else if (mnemonic === 'call') destination = soleEntries.get(first) ?? NOWHERE;
    else if (mnemonic === 'func') destination = pastReturn;
    else if (mnemonic === 'ret') pastReturn = address + 1;
    destinations[address] = destination >= 0 && destination < length ? destination : NOWHERE;
    if (mnemonic !== 'halt') halting[address] = endsBlock(mnemonic) ? 0 : halting[address + 1];
  }
  return { instructions, destinations, halting, soleEntries, regions: divide(destinations, halting, regionSize) };
}

function findSoleEntries(instructions: readonly Decoded[]): Map<number, number> {
  const entries = new Map<number, number>();
  instructions.forEach(({ mnemonic, first }, address) => {
    if (mnemonic === 'func') entries.set(first, entries.has(first) ? NOWHERE : address + 1);
  });
  return new Map([...entries].filter(([, entry]) => entry !== NOWHERE));
}

/** Going from one region to another is dear, so each cut is made where the fewest jumps cross it, short ones above all. */
function divide(destinations: Int32Array, halting: Uint8Array, regionSize: number): Extent[] {
  const { length } = destinations;
  const crossings = new Float64Array(length + 1);
  destinations.forEach((destination, address) => {
    if (destination === NOWHERE || halting[destination]) return;
    const weight = 1 / Math.sqrt(Math.abs(destination - address) + 1);
    crossings[Math.min(address, destination) + 1] += weight;
    crossings[Math.max(address, destination) + 1] -= weight;
  });
  for (let address = 1; address <= length; address++) crossings[address] += crossings[address - 1];

  const regions: Extent[] = [];
  for (let start = 0; start < length;) {
    let end = Math.min(start + regionSize, length);
    if (end < length) {
      for (let cut = end - 1; cut > start + regionSize / 2; cut--) if (crossings[cut] < crossings[end]) end = cut;
    }
    regions.push({ start, end });
    start = end;
  }
  return regions;
}
