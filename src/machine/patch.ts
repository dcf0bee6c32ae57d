/** Puts values into a section's words: the assembler those that it knows, and the linker the rest. */
import type { Advice } from '../source/diagnostics.js';
import { fits, signedHex } from './arithmetic.js';
import { type Field, wordsPerAddress } from './formats/object.js';
import { type Instruction, type Mnemonic, mnemonics } from './instructions.js';

export interface Problem extends Advice {
  readonly id: string;
  readonly message: string;
}

export function headWord(mnemonic: Mnemonic, type: number): number {
  return (type << 4) | mnemonics.indexOf(mnemonic);
}

export function instructionAt(words: readonly number[], offset: number): Instruction {
  const at = offset * wordsPerAddress.code;
  return { mnemonic: mnemonics[words[at] & 0xf], type: words[at] >> 4, first: words[at + 1], second: words[at + 2] };
}

export function rangeProblem(value: number, bits: 8 | 16): Problem | undefined {
  if (fits(value, bits)) return undefined;
  const [room, mask] = bits === 8 ? ['a byte', 'FF'] : ['a cell of 16 bits', 'FFFF'];
  const fix = `numbers are hexadecimal; to keep just the low bits, write (VALUE & ${mask})`;
  return { id: 'out-of-range', message: `${signedHex(value)} does not fit in ${room}`, fix };
}

/** `origin` is the section's address, in the same terms as `value`. Only a skip cares. */
export function patch(words: number[], offset: number, field: Field, value: number, origin = 0): Problem | undefined {
  const problem = rangeProblem(value, field === 'byte' ? 8 : 16);
  if (problem) return problem;
  const at = offset * wordsPerAddress.code;
  switch (field) {
    case 'word':
    case 'byte':
      words[offset] = value & (field === 'byte' ? 0xff : 0xffff);
      return undefined;
    case 'first':
    case 'pooled-first':
      words[at + 1] = value & 0xffff;
      return undefined;
    case 'second':
    case 'pooled-second':
      words[at + 2] = value & 0xffff;
      return undefined;
    case 'branch':
    case 'distance':
      return patchSkip(words, offset, value - (origin + offset), field === 'branch');
  }
}

function patchSkip(words: number[], offset: number, distance: number, mayTurn: boolean): Problem | undefined {
  if (distance === 0) {
    return { id: 'bad-skip', message: 'a skip cannot land on itself', fix: 'put the label on an earlier instruction' };
  }
  const { mnemonic, type } = instructionAt(words, offset);
  const needed = distance > 0 ? 'skpz' : 'skmz';
  if (mnemonic !== needed && !mayTurn) {
    const [goes, lies] = distance > 0 ? ['backwards', 'ahead'] : ['forwards', 'behind'];
    const fix = `use ${needed}, or jz with the bare label, which goes either way`;
    return { id: 'bad-skip', message: `${mnemonic} goes only ${goes}, but the label lies ${lies}`, fix };
  }
  words[offset * wordsPerAddress.code] = headWord(needed, type);
  return patch(words, offset, 'first', Math.abs(distance) - 1);
}
