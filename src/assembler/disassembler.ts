/** A whole image, with its drive and graphics ROM, as a source that assembles back to the same bytes. */
import { absenceProblem, writeProblem } from '../machine/access.js';
import { declarationOf, declaredDevices, type DeviceName } from '../machine/devices.js';
import {
  branchTarget,
  formatInstruction,
  formatRawInstruction,
  spelledMode,
  spelledOperands,
} from '../machine/disassemble.js';
import type { DebugInfo } from '../machine/formats/debug-info.js';
import { hex, isHexadecimal } from '../machine/hex.js';
import { decodeInstruction, type Instruction, INSTRUCTION_BYTES, operandRoles } from '../machine/instructions.js';
import { contains, GRAPHICS_ROM, registerNames, type Target, targets } from '../machine/targets.js';
import { harmless } from '../source/excerpt.js';

export interface Disassembly {
  readonly target: Target;
  readonly drive?: Uint16Array;
  readonly graphics?: Uint16Array;
  readonly debug?: DebugInfo;
}

const INDENT = ' '.repeat(8);
const COMMENT_COLUMN = 32;
const CELLS_IN_ROW = 8;

function instructionsOf(image: Uint8Array): Instruction[] {
  return Array.from({ length: image.length / INSTRUCTION_BYTES }, (_, address) => decodeInstruction(image, address));
}

function wouldFault(instruction: Instruction, target: Target): boolean {
  return (writeProblem(instruction, target) ?? absenceProblem(instruction, target)) !== undefined;
}

/** Guesses the Gear if the image uses a cell or a subroutine id that only the Gear has. */
export function guessTarget(image: Uint8Array): Target {
  if (declaredDevices(image).length > 0) return targets.gear;
  const instructions = instructionsOf(image);
  const faults = (target: Target): number => instructions.filter((each) => wouldFault(each, target)).length;
  return faults(targets.gear) < faults(targets.h5vm) ? targets.gear : targets.h5vm;
}

export function disassemble(image: Uint8Array, given: Disassembly): string {
  const { target, drive = new Uint16Array(), graphics = new Uint16Array(), debug } = given;
  const { instructions, devices } = withoutDeclaration(image, target);
  const roms = [
    { space: 'drive', first: target.drive.first, cells: drive },
    { space: 'graphics', first: GRAPHICS_ROM.first, cells: graphics },
  ].filter(({ cells }) => cells.length > 0);
  const names = chooseNames(instructions, debug);
  const sources = sourceComments(debug);
  const isInRom = (cell: number): boolean =>
    roms.some(({ first, cells }) => cell >= first && cell < first + cells.length);

  const code = instructions.flatMap((instruction, address) => {
    const isRefused = spelledOperands(instruction) !== undefined && wouldBeRefused(instruction, target);
    const text = isRefused ? formatRawInstruction(instruction) : formatInstruction(instruction, address, names);
    const remark = isRefused ? ` ${formatInstruction(instruction, address)}` : '';
    return [labelLine(names.code.get(address)), sources.get(address), commented(text, address, remark)];
  });
  const words = new Set(code.flatMap((line) => (line?.startsWith(INDENT) ? line.split(/[\s*=]+/) : [])));
  const constants = [...names.cells]
    .filter(([cell, name]) => words.has(name) && !isInRom(cell) && !registerNames.has(name))
    .sort(([a], [b]) => a - b)
    .map(([cell, name]) => `.equ ${name}, ${hex(cell, 4)}`);

  const isTargetKnown = target !== targets.h5vm || debug !== undefined || drive.length > 0;
  const paragraphs = [
    [
      isTargetKnown ? `.target ${target.name}` : undefined,
      debug?.io === 'text' ? '.io text' : undefined,
      ...devices.map((name) => `.device ${name}`),
    ],
    constants,
    [...code, labelLine(names.code.get(instructions.length))],
    ...roms.map(({ space, first, cells }) => [
      `.section ${space}, ${space}, keep`,
      ...dataLines(cells, first, names.cells),
    ]),
  ];
  return paragraphs
    .map((lines) => lines.flatMap((line) => (line ? `${line}\n` : [])).join(''))
    .filter((paragraph) => paragraph !== '')
    .join('\n');
}

/** The linker writes the declaration of devices again from `.device`, unless it is an odd one. */
function withoutDeclaration(image: Uint8Array, target: Target): { instructions: Instruction[]; devices: DeviceName[] } {
  const instructions = instructionsOf(image);
  const devices = target.name === 'gear' ? declaredDevices(image) : [];
  const declaration = declarationOf(devices);
  const end = instructions.length - declaration.length;
  const isPlain = JSON.stringify(instructions.slice(end)) === JSON.stringify(declaration);
  return isPlain ? { instructions: instructions.slice(0, end), devices } : { instructions, devices: [] };
}

/** Whether the assembler would object to this instruction, unless it is written as `.inst`. */
function wouldBeRefused(instruction: Instruction, target: Target): boolean {
  const roles: readonly string[] = operandRoles[instruction.mnemonic];
  const hasOddOperand = ([0, 1] as const).some((index) => {
    const [mode, role = 'literal'] = [spelledMode(instruction, index), roles.at(index)];
    return role === 'literal' ? mode === 'pointer' : role === 'place' && mode === 'constant';
  });
  return hasOddOperand || wouldFault(instruction, target);
}

/** The debug file's names, made valid and distinct, and one made up for each other place that is jumped to. */
function chooseNames(
  instructions: readonly Instruction[],
  debug: DebugInfo | undefined,
): Record<'code' | 'cells', Map<number, string>> {
  const code = new Map<number, string>();
  const cells = new Map([...registerNames].map(([name, cell]) => [cell, name]));
  const taken = new Map([...registerNames.keys(), '__'].map((name) => [name, 1]));
  const give = (names: Map<number, string>, address: number, wanted: string): void => {
    if (names.has(address)) return;
    const plain = wanted.replace(/[^\w.$]/g, '_');
    const stem = /^[a-z_]/i.test(plain) && !isHexadecimal(plain) ? plain : `_${plain}`;
    let name = stem;
    for (let count = taken.get(stem) ?? 0; taken.has(name); taken.set(stem, count)) name = `${stem}$${++count}`;
    taken.set(name, 1);
    names.set(address, name);
  };
  const isInImage = (address: number): boolean => contains([{ first: 0, last: instructions.length }], address);

  for (const { name, space, value } of debug?.symbols ?? []) {
    if (space !== 'code' && space !== 'constant') give(cells, value, name);
    else if (space === 'code' && isInImage(value)) give(code, value, name);
  }
  instructions.forEach((instruction, address) => {
    const destination = branchTarget(instruction, address);
    if (destination !== undefined && isInImage(destination)) give(code, destination, `L${hex(destination, 4)}`);
  });
  return { code, cells };
}

/** The compiler's source lines, each at the address where it starts. */
function sourceComments(debug: DebugInfo | undefined): Map<number, string> {
  const comments = new Map<number, string>();
  let last = '';
  for (const { address, location } of debug?.lines ?? []) {
    const file = location && debug?.files[location.file];
    const text = location && file?.lines.get(location.line);
    if (!location || !file || text === undefined || /\.h5(asm|inc)$/i.test(file.name)) continue;
    const comment = harmless(`; ${file.name}:${location.line}: ${text.trim().slice(0, 100)}`);
    if (comment !== last) comments.set(address, (last = comment));
  }
  return comments;
}

function dataLines(data: Uint16Array, first: number, labels: ReadonlyMap<number, string>): (string | undefined)[] {
  const lines: (string | undefined)[] = [];
  for (let start = 0, end = 1; start < data.length; start = end++) {
    while (end < data.length && end - start < CELLS_IN_ROW && !labels.has(first + end)) end++;
    const cells = Array.from(data.subarray(start, end), (cell) => hex(cell, 4));
    lines.push(labelLine(labels.get(first + start)), commented(`.word ${cells.join(', ')}`, first + start));
  }
  return lines;
}

function labelLine(name: string | undefined): string | undefined {
  return name && `${name}:`;
}

function commented(text: string, address: number, remark = ''): string {
  return `${INDENT}${text.padEnd(COMMENT_COLUMN - 1)} ; ${hex(address, 4)}${remark}`;
}
