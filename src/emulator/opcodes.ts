import { CODE_CAPACITY, INSTRUCTION_BYTES, type Mnemonic, mnemonics } from '../machine/instructions.js';

/** The instruction at `address`, for those who need not decode the rest of it. */
export function mnemonicAt(code: Uint8Array, address: number): Mnemonic {
  return mnemonics[code[address * INSTRUCTION_BYTES] & 0xf];
}

const transfers: ReadonlySet<Mnemonic> = new Set(['halt', 'jmp', 'skpz', 'skmz', 'func', 'ret', 'call']);

/** Whether anything but the next instruction may follow this one. */
export function endsBlock(mnemonic: Mnemonic): boolean {
  return transfers.has(mnemonic);
}

/** Whether the code from `address` reaches a `halt` with no jump on the way, as the stub of a trap does. */
export function runsStraightToHalt(code: Uint8Array, address: number): boolean {
  while (!endsBlock(mnemonicAt(code, address))) address++;
  return mnemonicAt(code, address) === 'halt';
}

/** Where a `func` at `address` goes: past the first `ret` that follows, if one does. */
export function pastNextReturn(code: Uint8Array, address: number): number | undefined {
  for (let at = address + 1; at < CODE_CAPACITY; at++) if (mnemonicAt(code, at) === 'ret') return at + 1;
  return undefined;
}

/** For each address, how many instructions run from there up to the first that may jump, that one included. */
export function straightRuns(code: Uint8Array): Uint16Array {
  const lengths = new Uint16Array(CODE_CAPACITY + 1);
  for (let at = CODE_CAPACITY; at >= 0; at--) lengths[at] = endsBlock(mnemonicAt(code, at)) ? 1 : lengths[at + 1] + 1;
  return lengths;
}
