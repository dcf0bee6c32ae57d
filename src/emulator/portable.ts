import { hex } from '../machine/hex.js';
import { type Mode } from '../machine/instructions.js';
import { Register } from '../machine/targets.js';
import { type Decoded, Interpreter } from './interpreter.js';
import { CELL_COUNT } from './memory-map.js';

/**
 * An interpreter that faults wherever Halfive's own machine departs from the specification. A program that it runs to
 * the end has kept to the portable subset (docs/low-level/machine.md).
 */
export class PortableInterpreter extends Interpreter {
  private carryIsFromSub = false;
  /** 1 for each cell that `call` wrote last. */
  private readonly returnAddresses = new Uint8Array(CELL_COUNT);

  override snapshot(): () => void {
    const [restore, carryIsFromSub, returnAddresses] = [
      super.snapshot(),
      this.carryIsFromSub,
      this.returnAddresses.slice(),
    ];
    return () => {
      restore();
      this.carryIsFromSub = carryIsFromSub;
      this.returnAddresses.set(returnAddresses);
    };
  }

  protected override execute(instruction: Decoded): number {
    const { mnemonic, first, firstMode, second, secondMode } = instruction;
    const isJump = mnemonic === 'jmp' || mnemonic === 'skpz' || mnemonic === 'skmz';
    const readsFirst = firstMode === 'pointer' || (firstMode === 'cell' && !isJump);
    if ((first === Register.INPUT && !readsFirst) || (second === Register.INPUT && secondMode === 'constant')) {
      this.refuse('the constant FFFD');
    }
    if (first === Register.ERROR && firstMode === 'cell' && mnemonic === 'set') this.refuse('a direct write to FFF0');
    const storesInCarry = (firstMode === 'pointer' ? this.cells[first] : first) === Register.CARRY;
    const next = super.execute(instruction);
    if (mnemonic === 'sub') this.carryIsFromSub = !storesInCarry;
    if (mnemonic === 'add' || mnemonic === 'cmp') this.carryIsFromSub = false;
    return next;
  }

  protected override compute(mnemonic: Parameters<Interpreter['compute']>[0], left: number, right: number): number {
    if (mnemonic === 'shift' && right > 0x1f) this.refuse(`a shift by ${hex(right)}`);
    return super.compute(mnemonic, left, right);
  }

  protected override call(id: number, pointerCell: number, frameSize: number): number {
    const entry = super.call(id, pointerCell, frameSize);
    this.returnAddresses[this.cells[pointerCell]] = 1;
    return entry;
  }

  protected override return(pointerCell: number, frameSize: number): number {
    const frame = this.cells[pointerCell];
    if (!this.returnAddresses[frame]) this.refuse('a ret to an address that no call stored');
    this.returnAddresses[frame] = 0;
    const destination = super.return(pointerCell, frameSize);
    this.returnAddresses[frame] = 1;
    return destination;
  }

  protected override place(operand: number, mode: Mode): number {
    const cell = super.place(operand, mode);
    if (mode === 'pointer' && cell === Register.INPUT) this.refuse('reading input through a pointer');
    return cell;
  }

  protected override load(cell: number): number {
    if (cell === Register.CARRY && this.carryIsFromSub) this.refuse('reading the carry after sub');
    if (cell === Register.OUTPUT) this.refuse('reading the output register');
    if (cell === Register.COUNTER || (cell === Register.FRAME && this.target.name !== 'gear')) {
      this.refuse('reading the program counter');
    }
    if (this.returnAddresses[cell]) this.refuse(`reading the return address in ${hex(cell, 4)}`);
    return super.load(cell);
  }

  protected override store(cell: number, value: number): void {
    super.store(cell, value);
    if (cell === Register.CARRY) this.carryIsFromSub = false;
    this.returnAddresses[cell] = 0;
  }

  private refuse(what: string): never {
    this.fault(`${what} is not portable`);
  }
}
