/** One pass over the whole code: what jumps where, and what is worth translating. */
import { INSTRUCTION_BYTES } from '../../machine/instructions.js';
import { decode, type Decoded } from '../interpreter.js';
import { endsBlock } from '../opcodes.js';

export interface Survey {
  readonly instructions: readonly Decoded[];
  /** Where each instruction is known to jump, or `NOWHERE`. For a call, this is only where it is likely to go. */
  readonly destinations: Int32Array;
  /**
   * Whether the code runs straight from each address to a `halt`. Such code runs once, and is left to the interpreter.
   */
  readonly halting: Uint8Array;
  /** Whether each instruction is worth translating: it has been seen to run, and is not `halting`. */
  readonly hot: Uint8Array;
  /** The start of each subroutine that has just one `func`. */
  readonly soleEntries: ReadonlyMap<number, number>;
}

export const NOWHERE = -1;

/** `image` is the code that was loaded. */
export function survey(image: Uint8Array, shares: Float64Array): Survey {
  const length = image.length / INSTRUCTION_BYTES;
  const instructions = Array.from({ length }, (_, address) => decode(image, address));
  const soleEntries = findSoleEntries(instructions);

  const destinations = new Int32Array(length);
  const halting = new Uint8Array(length + 1).fill(1);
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
  const hot = halting.map((isHalting, address) => (!isHalting && shares[address] > 0 ? 1 : 0));
  return { instructions, destinations, halting, hot, soleEntries };
}

function findSoleEntries(instructions: readonly Decoded[]): Map<number, number> {
  const entries = new Map<number, number>();
  instructions.forEach(({ mnemonic, first }, address) => {
    if (mnemonic === 'func') entries.set(first, entries.has(first) ? NOWHERE : address + 1);
  });
  return new Map([...entries].filter(([, entry]) => entry !== NOWHERE));
}
