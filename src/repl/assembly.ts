/** What `,asm` shows: the code of a procedure, as it lies in the machine. */
import { textIn } from '../debugger/inspect/program-map.js';
import { shapeOf, type Subject } from '../debugger/inspect/shapes.js';
import { branchTarget, formatInstruction } from '../machine/disassemble.js';
import { hex } from '../machine/hex.js';
import { decodeInstruction } from '../machine/instructions.js';
import { ObjectCell } from '../runtime/layout.js';
import { harmless } from '../source/excerpt.js';

/** Each stretch is headed by its line of source. Nothing if the value is no procedure. */
export function listProcedure(subject: Subject, value: number): string[] | undefined {
  const { engine, map } = subject;
  if (shapeOf(subject, value).kind !== 'procedure') return undefined;
  const entry = engine.cells[value + ObjectCell.HEAD];
  const nameAt = (address: number): string => textIn(map.noteAt(address, 'procedure'), 0);
  const lines: string[] = [];
  let heading = '';
  // A closure's entry checks the arguments, and jumps to the rest.
  const starts = new Set([entry]);
  for (const start of starts) {
    for (let address = start; map.ownerAt(address)?.address === start && map.locationAt(address); address++) {
      const instruction = decodeInstruction(engine.code, address);
      const target = branchTarget(instruction, address);
      if (target !== undefined && nameAt(target) === nameAt(entry)) starts.add(target);
      const { file, line, text = '' } = map.place(map.usersLocationAt(address) ?? map.locationAt(address)!);
      const source = `; ${file}:${line}: ${text.trim()}`;
      if (source !== heading) lines.push((heading = source));
      lines.push(`${hex(address, 4)}  ${formatInstruction(instruction, address, map.names)}`);
    }
  }
  return lines.map(harmless);
}
