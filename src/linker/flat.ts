/** Flat assembly, which is all that Halfive's own programs load. */
import { formatInstruction, spelledOperands } from '../machine/disassemble.js';
import { hex } from '../machine/hex.js';
import { decodeInstruction, INSTRUCTION_BYTES } from '../machine/instructions.js';
import type { Diagnostics } from '../source/diagnostics.js';

export function formatFlat(image: Uint8Array, diagnostics: Diagnostics): string | undefined {
  let text = '';
  for (let address = 0; address < image.length / INSTRUCTION_BYTES; address++) {
    const instruction = decodeInstruction(image, address);
    const line = formatInstruction(instruction, address);
    if (spelledOperands(instruction) === undefined) {
      diagnostics.error(
        'not-flat',
        undefined,
        `flat assembly cannot spell the instruction at ${hex(address, 4)}, ${line}`,
      );
      return undefined;
    }
    text += `${line}\n`;
  }
  return text;
}
