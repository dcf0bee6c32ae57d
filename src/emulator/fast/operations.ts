/** Translates the instructions that do not jump. */
import { type Mode, operandRoles } from '../../machine/instructions.js';
import { Register } from '../../machine/targets.js';
import type { Decoded } from '../interpreter.js';
import { Access } from '../memory-map.js';
import { type CellAccess, Local } from './cells.js';
import { type Code, Op } from './wasm.js';

export interface Site {
  readonly code: Code;
  readonly cells: CellAccess;
  /** Whether its pointers should cope with flags, output and cached cells, at some cost. */
  readonly careful: boolean;
  /** Whether the next instruction is sure to write the same cell again. */
  readonly isOverwritten: boolean;
  /** Pops a condition, on which the instruction is left to the interpreter. Nothing may have been changed yet. */
  bailIf(): void;
}

/** Assembly finds a return address by reading the program counter, which is a constant to translated code. */
export function withCounterKnown(instruction: Decoded, address: number): Decoded {
  const { mnemonic, first, second, secondMode } = instruction;
  const readsCounter = second === Register.COUNTER && secondMode === 'cell' && operandRoles[mnemonic][1] === 'value';
  return readsCounter && first !== second ? { ...instruction, second: address, secondMode: 'constant' } : instruction;
}

/** Whether the cells that an instruction names are all within reach of translated code. */
export function isTranslatable(instruction: Decoded, access: Uint8Array): boolean {
  const { mnemonic, first, firstMode, second, secondMode } = instruction;
  const reads = cellsRead(instruction);
  // Input cannot be put back, so it is read only where nothing can make the instruction bail out afterwards.
  if (readsInput(instruction)) reads.pop();
  if (!reads.every((cell) => access[cell] & Access.PLAIN_READ)) return false;
  switch (mnemonic) {
    case 'halt':
      return false;
    case 'jmp':
    case 'skpz':
    case 'skmz':
    case 'func':
    case 'cmp':
      return true;
    case 'call':
    case 'ret':
      return (access[second & 0xff00] & Access.PLAIN_WRITE) !== 0;
    default:
      if (firstMode === 'constant') return false;
      if (mnemonic === 'set' && first === second && firstMode === secondMode) return true;
      return firstMode === 'pointer' || first === Register.OUTPUT || (access[first] & Access.PLAIN_WRITE) !== 0;
  }
}

function readsInput({ mnemonic, second, secondMode }: Decoded): boolean {
  return second === Register.INPUT && secondMode === 'cell' && (mnemonic === 'set' || mnemonic in operators);
}

const operators = { add: Op.add, sub: Op.sub, and: Op.and, or: Op.or, xor: Op.xor, cmp: Op.sub } as const;

export function translateOperation(instruction: Decoded, site: Site): void {
  const { code, cells, careful } = site;
  const { mnemonic, first, firstMode } = instruction;
  // `frame` is a `set` from the cell that holds the stack's pointer.
  const second = mnemonic === 'frame' ? instruction.second & 0xff00 : instruction.second;
  const secondMode = mnemonic === 'frame' ? 'cell' : instruction.secondMode;
  const copies = mnemonic === 'set' || mnemonic === 'frame';
  if (copies && first === second && firstMode === secondMode && mnemonic === 'set') return;

  if (firstMode === 'pointer') {
    cells.read(first).set(Local.FIRST_PLACE);
    if (mnemonic === 'cmp') cells.cannotRead(Local.FIRST_PLACE, careful);
    else cells.cannotWrite(Local.FIRST_PLACE, careful, !copies);
    site.bailIf();
  } else if (copies && first === Register.OUTPUT) {
    cells.isOutputFull();
    site.bailIf();
  }
  if (secondMode === 'pointer') {
    cells.read(second).set(Local.SECOND_PLACE);
    cells.cannotRead(Local.SECOND_PLACE, careful);
    site.bailIf();
  } else if (readsInput(instruction)) {
    code.callImport().tee(Local.RIGHT).with(Op.less, 0);
    site.bailIf();
  }

  const push = (operand: number, mode: Mode, place: number): Code => {
    if (mode === 'constant') return code.constant(operand);
    if (mode === 'pointer') return cells.readThrough(place, careful);
    return operand === Register.INPUT ? code.get(Local.RIGHT) : cells.read(operand);
  };
  const pushLeft = (): Code => push(first, firstMode, Local.FIRST_PLACE);
  const pushRight = (): Code => push(second, secondMode, Local.SECOND_PLACE);

  if (copies) pushRight();
  else {
    pushLeft();
    if (mnemonic === 'shift' && secondMode === 'constant') shiftByConstant(code, second);
    else if (mnemonic === 'shift') shiftByValue(pushRight());
    else pushRight().op(operators[mnemonic as keyof typeof operators]);
    if (mnemonic === 'add' || mnemonic === 'sub' || mnemonic === 'cmp') {
      code.tee(Local.CARRY);
      cells.carryFrom = mnemonic === 'add' ? 'sum' : 'difference';
      if (mnemonic !== 'cmp') code.with(Op.and, 0xffff);
    }
    cells.zeroFrom = 'result';
    if (mnemonic === 'cmp') return void code.set(Local.ZERO);
    code.tee(Local.ZERO);
  }

  if (firstMode === 'pointer') return cells.writeThrough(Local.FIRST_PLACE, careful);
  cells.write(first, site.isOverwritten);
  const testsCarry = copies && first === Register.ZERO && second === Register.CARRY && secondMode === 'cell';
  if (testsCarry && cells.carryFrom === 'difference') cells.zeroFrom = 'borrow';
}

function shiftByConstant(code: Code, amount: number): void {
  if (amount < 0x10) code.with(Op.left, amount).with(Op.and, 0xffff);
  else if (amount < 0x20) code.with(Op.right, amount - 0x10);
}

/** Takes the value and the amount from the stack. */
function shiftByValue(code: Code): void {
  code.set(Local.RIGHT).tee(Local.LEFT).get(Local.RIGHT).op(Op.left).with(Op.and, 0xffff);
  code.get(Local.LEFT).get(Local.RIGHT).with(Op.sub, 0x10).op(Op.right);
  code.get(Local.LEFT).get(Local.RIGHT).with(Op.below, 0x20).op(Op.select);
  code.get(Local.RIGHT).with(Op.below, 0x10).op(Op.select);
}

/** Whether `next` writes the cell that `instruction` does, and can neither bail out nor look at memory first. */
export function overwrites(next: Decoded, instruction: Decoded, access: Uint8Array): boolean {
  const { mnemonic, first, firstMode, second, secondMode } = next;
  const writes =
    mnemonic === 'set' ? first !== second : mnemonic === 'shift' || (mnemonic in operators && mnemonic !== 'cmp');
  const isDirect = firstMode === 'cell' && secondMode !== 'pointer' && !readsInput(next);
  return writes && isDirect && first === instruction.first && isTranslatable(next, access);
}

/** The cells that an instruction names and reads, a pointer's own cell included. */
export function cellsRead({ mnemonic, first, firstMode, second, secondMode }: Decoded): number[] {
  const pointer = firstMode === 'pointer' ? [first] : [];
  const source = secondMode === 'constant' ? [] : [second];
  switch (mnemonic) {
    case 'halt':
    case 'skpz':
    case 'skmz':
    case 'func':
      return [];
    case 'jmp':
      return pointer;
    case 'call':
    case 'ret':
      return [second & 0xff00];
    case 'frame':
      return [...pointer, second & 0xff00];
    case 'set':
      return [...pointer, ...source];
    default:
      return firstMode === 'constant' ? source : [first, ...source];
  }
}
