/** One instruction as assembly text that assembles back to the same five bytes. */
import type { DebugSymbol } from './formats/debug-info.js';
import { hex } from './hex.js';
import { type Instruction, mnemonics, type Mode, operandMode, operandRoles, TypeBit } from './instructions.js';

/** What to call addresses. `code` names instructions, and `cells` names data. */
export interface SymbolNames {
  readonly code: ReadonlyMap<number, string>;
  readonly cells: ReadonlyMap<number, string>;
}

/** The first symbol at each address. Constants are left out: that one equals an address may be chance. */
export function symbolNames(symbols: readonly DebugSymbol[]): SymbolNames {
  const code = new Map<number, string>();
  const cells = new Map<number, string>();
  for (const { name, space, value } of symbols) {
    const names = space === 'code' ? code : cells;
    if (space !== 'constant' && !names.has(value)) names.set(value, name);
  }
  return { code, cells };
}

const prefixes: Readonly<Record<Mode, string>> = { cell: '', constant: '=', pointer: '*' };

/** How many operands spell the instruction, or nothing if it has bits set that no operand would set. */
export function spelledOperands({ mnemonic, type, first, second }: Instruction): number | undefined {
  if (type & TypeBit.IGNORED || type === TypeBit.POINTERS) return undefined;
  const used = second !== 0 || type & TypeBit.SECOND_SPECIAL ? 2 : first !== 0 || type & TypeBit.FIRST_SPECIAL ? 1 : 0;
  const { length } = operandRoles[mnemonic];
  if (used <= length) return length;
  return mnemonic === 'func' ? used : undefined;
}

/** As stored, except that the stack of `frame *cell =stack` is marked as a pointer only because the cell is. */
export function spelledMode({ mnemonic, type }: Instruction, operand: 0 | 1): Mode {
  const mode = operandMode(type, operand);
  return mnemonic === 'frame' && operand === 1 && mode === 'pointer' && operandMode(type, 0) === mode
    ? 'constant'
    : mode;
}

/** Where a direct jump or a skip at `address` leads. */
export function branchTarget({ mnemonic, type, first }: Instruction, address: number): number | undefined {
  if (operandMode(type, 0) === 'pointer') return undefined;
  if (mnemonic === 'jmp') return first;
  if (mnemonic === 'skpz') return address + first + 1;
  return mnemonic === 'skmz' ? address - first - 1 : undefined;
}

/** The instruction by its four fields, which the assembler takes without question. */
export function formatRawInstruction({ mnemonic, type, first, second }: Instruction): string {
  return `.inst ${hex(type)}, ${hex(mnemonics.indexOf(mnemonic))}, ${hex(first)}, ${hex(second)}`;
}

/** Without `names`, this is a line of flat assembly wherever there is one for the instruction. */
export function formatInstruction(instruction: Instruction, address: number, names?: SymbolNames): string {
  const count = spelledOperands(instruction);
  if (count === undefined) return formatRawInstruction(instruction);

  const { mnemonic, type, first, second } = instruction;
  const label = names?.code.get(branchTarget(instruction, address) ?? -1);
  if (label && mnemonic === 'jmp') return `jmp ${prefixes[operandMode(type, 0)]}${label}`;
  if (label && operandMode(type, 0) === 'constant') return `jz ${label}`;

  const roles: readonly string[] = operandRoles[mnemonic];
  const operands = [first, second].slice(0, count).map((value, index) => {
    const mode = spelledMode(instruction, index === 0 ? 0 : 1);
    const isCell = mode === 'cell' && mnemonic !== 'jmp' && (roles[index] === 'place' || roles[index] === 'value');
    return prefixes[mode] + ((isCell || mode === 'pointer' ? names?.cells.get(value) : undefined) ?? hex(value));
  });
  return [mnemonic, ...operands].join(' ');
}
