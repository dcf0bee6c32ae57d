/** The reference engine: one instruction at a time, and the definition of what every other engine must do. */
import { hex } from '../machine/hex.js';
import {
  CODE_CAPACITY,
  decodeInstruction,
  INSTRUCTION_BYTES,
  type Mnemonic,
  type Mode,
  operandMode,
  shift,
} from '../machine/instructions.js';
import { Register, type Target } from '../machine/targets.js';
import type { Devices, Engine, Stop } from './engine.js';
import { Access, accessMap, CELL_COUNT } from './memory-map.js';
import { pastNextReturn, runsStraightToHalt } from './opcodes.js';

/** An instruction with the modes of its operands worked out. */
export interface Decoded {
  readonly mnemonic: Mnemonic;
  readonly first: number;
  readonly firstMode: Mode;
  readonly second: number;
  readonly secondMode: Mode;
}

export function decode(code: Uint8Array, address: number): Decoded {
  const { mnemonic, type, first, second } = decodeInstruction(code, address);
  return { mnemonic, first, firstMode: operandMode(type, 0), second, secondMode: operandMode(type, 1) };
}

/**
 * Abandons an instruction. Each makes all its reads and checks before its first write, so nothing is left half done.
 */
class Interruption {
  constructor(readonly stop: Stop) {}
}

const BUDGET_SPENT: Stop = { kind: 'budget' };
const FRAME_ENDED: Stop = { kind: 'frame' };
export const NO_JUMP = -1;

export class Interpreter implements Engine {
  /** One slot longer than the code space, so that a `halt` follows even a program that fills it. */
  readonly code = new Uint8Array((CODE_CAPACITY + 1) * INSTRUCTION_BYTES);
  counter = 0;
  steps = 0;
  /** The last instruction that could have jumped, if it did. */
  protected lastJump = NO_JUMP;
  protected readonly access: Uint8Array;
  /** Input that the current instruction took before it had to wait for more. */
  protected readonly inputTaken: number[] = [];
  protected tally: Float64Array | undefined;
  private inputReused = 0;
  private frameEnded = false;
  private readonly decoded = new Array<Decoded | undefined>(CODE_CAPACITY + 1).fill(undefined);

  constructor(
    readonly target: Target,
    protected readonly devices: Devices,
    readonly cells: Uint16Array = new Uint16Array(CELL_COUNT),
    /** Where each subroutine starts; 0, where none can, until its `func` has run. */
    protected readonly subroutines: Uint16Array = new Uint16Array(target.subroutineIds),
  ) {
    this.access = accessMap(target);
  }

  loadCode(image: Uint8Array, address = 0): void {
    this.code.subarray(0, CODE_CAPACITY * INSTRUCTION_BYTES).set(image, address * INSTRUCTION_BYTES);
    this.decoded.fill(undefined, address);
  }

  startTally(): Float64Array {
    return (this.tally ??= new Float64Array(CODE_CAPACITY + 1));
  }

  snapshot(): () => void {
    const { counter, steps, lastJump } = this;
    const [cells, subroutines, inputTaken] = [this.cells.slice(), this.subroutines.slice(), [...this.inputTaken]];
    return () => {
      Object.assign(this, { counter, steps, lastJump });
      this.cells.set(cells);
      this.subroutines.set(subroutines);
      this.inputTaken.splice(0, Infinity, ...inputTaken);
    };
  }

  run(budget: number): Stop {
    const { tally } = this;
    let taken = 0;
    try {
      while (taken < budget) {
        const address = this.counter;
        const instruction = this.instructionAt(address);
        taken++;
        if (tally) tally[address]++;
        if (instruction.mnemonic === 'halt') return { kind: 'halt', address };
        this.counter = this.execute(instruction);
        if (this.inputReused > 0) this.inputTaken.length = this.inputReused = 0;
        if (this.frameEnded) {
          this.frameEnded = false;
          return FRAME_ENDED;
        }
      }
      return BUDGET_SPENT;
    } catch (error) {
      this.inputReused = 0;
      if (!(error instanceof Interruption)) throw error;
      if (error.stop.kind === 'input') {
        taken--;
        if (tally) tally[this.counter]--;
      } else this.inputTaken.length = 0;
      return error.stop;
    } finally {
      this.steps += taken;
    }
  }

  protected instructionAt(address: number): Decoded {
    return (this.decoded[address] ??= decode(this.code, address));
  }

  /** Gives the address of the instruction that runs next. */
  protected execute(instruction: Decoded): number {
    const { mnemonic, first, firstMode, second, secondMode } = instruction;
    const next = this.counter + 1;
    switch (mnemonic) {
      case 'halt':
        return this.counter;
      case 'jmp':
        return this.jump(firstMode === 'pointer' ? this.load(first) : first);
      case 'skpz':
      case 'skmz':
        if (this.cells[Register.ZERO] === 0) return this.jump(mnemonic === 'skpz' ? next + first : next - first - 2);
        this.lastJump = NO_JUMP;
        return next;
      case 'set':
        if (first !== second || firstMode !== secondMode || firstMode === 'constant') {
          this.store(this.place(first, firstMode), this.value(second, secondMode));
        }
        return next;
      case 'add':
      case 'sub':
      case 'and':
      case 'or':
      case 'xor':
      case 'shift': {
        const place = this.place(first, firstMode);
        const result = this.compute(mnemonic, this.load(place), this.value(second, secondMode));
        this.checkWritable(place);
        this.setFlags(result, mnemonic === 'add' || mnemonic === 'sub');
        this.store(place, result & 0xffff);
        return next;
      }
      case 'cmp':
        this.setFlags(this.value(first, firstMode) - this.value(second, secondMode), true);
        return next;
      case 'func': {
        this.checkSubroutineId(first);
        const end = pastNextReturn(this.code, this.counter) ?? this.fault(`no ret follows func ${hex(first)}`);
        this.subroutines[first] = next;
        this.lastJump = this.counter;
        return end;
      }
      case 'ret':
        return this.return(second & 0xff00, (second & 0xff) + 1);
      case 'call':
        return this.call(first, second & 0xff00, (second & 0xff) + 1);
      case 'frame':
        this.store(this.place(first, firstMode), this.load(second & 0xff00));
        return next;
    }
  }

  /** The result before it is cut to 16 bits, so that a carry or borrow still shows. */
  protected compute(mnemonic: 'add' | 'sub' | 'and' | 'or' | 'xor' | 'shift', left: number, right: number): number {
    switch (mnemonic) {
      case 'add':
        return left + right;
      case 'sub':
        return left - right;
      case 'and':
        return left & right;
      case 'or':
        return left | right;
      case 'xor':
        return left ^ right;
      case 'shift':
        return shift(left, right);
    }
  }

  protected call(id: number, pointerCell: number, frameSize: number): number {
    this.checkSubroutineId(id);
    const entry = this.subroutines[id] || this.fault(`call of subroutine ${hex(id)} before its func has run`);
    const pointer = this.load(pointerCell);
    const frame = pointer === 0 ? pointerCell + 1 : (pointer + frameSize) & 0xffff;
    this.checkWritable(pointerCell);
    this.checkWritable(frame);
    this.store(pointerCell, frame);
    this.store(frame, this.counter + 1);
    this.lastJump = this.counter;
    return entry;
  }

  protected return(pointerCell: number, frameSize: number): number {
    const frame = this.load(pointerCell);
    const destination = this.jump(this.load(frame));
    this.store(pointerCell, (frame - frameSize) & 0xffff);
    return destination;
  }

  protected place(operand: number, mode: Mode): number {
    if (mode === 'constant') this.fault(`the constant =${hex(operand)} cannot be a destination`);
    return mode === 'pointer' ? this.load(operand) : operand;
  }

  protected load(cell: number): number {
    if (this.access[cell] & Access.PLAIN_READ) return this.cells[cell];
    if (!(this.access[cell] & Access.READ)) this.fault(`read of the unmapped cell ${hex(cell, 4)}`);
    if (cell === Register.INPUT) return this.readInput();
    // The registers that can be written, for output and for the end of a frame, keep nothing.
    return this.access[cell] & Access.WRITE ? 0 : this.counter;
  }

  protected store(cell: number, value: number): void {
    if (this.access[cell] & Access.PLAIN_WRITE) this.cells[cell] = value;
    else if (cell === Register.OUTPUT) this.devices.write(value);
    else if (cell === Register.ERROR) this.trap(value);
    else {
      this.checkWritable(cell);
      this.frameEnded = value !== 0;
    }
  }

  protected fault(message: string): never {
    throw new Interruption({ kind: 'fault', address: this.counter, message });
  }

  private trap(value: number): never {
    const known = this.lastJump !== NO_JUMP && runsStraightToHalt(this.code, this.counter);
    throw new Interruption({ kind: 'trap', address: this.counter, value, jump: known ? this.lastJump : undefined });
  }

  private value(operand: number, mode: Mode): number {
    return mode === 'constant' ? operand : this.load(this.place(operand, mode));
  }

  private setFlags(result: number, withCarry: boolean): void {
    this.cells[Register.ZERO] = result & 0xffff ? 1 : 0;
    if (withCarry) this.cells[Register.CARRY] = (result >> 16) & 1;
  }

  private jump(destination: number): number {
    if (destination < 0) this.fault('jump to before the start of the code');
    if (destination >= CODE_CAPACITY) this.fault(`jump to ${hex(destination, 4)}, beyond the end of the code space`);
    this.lastJump = this.counter;
    return destination;
  }

  private readInput(): number {
    if (this.inputReused === this.inputTaken.length) {
      const value = this.devices.read();
      if (value === undefined) throw new Interruption({ kind: 'input' });
      this.inputTaken.push(value & 0xffff);
    }
    return this.inputTaken[this.inputReused++];
  }

  private checkWritable(cell: number): void {
    if (this.access[cell] & Access.WRITE) return;
    this.fault(`write to the ${this.access[cell] & Access.READ ? 'read-only' : 'unmapped'} cell ${hex(cell, 4)}`);
  }

  private checkSubroutineId(id: number): void {
    const count = this.target.subroutineIds;
    if (id >= count) this.fault(`subroutine id ${hex(id)} is above this target's last, ${hex(count - 1)}`);
  }
}
