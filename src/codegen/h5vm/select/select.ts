/**
 * Takes a procedure of Flow, and gives machine code on its registers. Operations become a copy and a two-address
 * instruction, and parameters become moves; cell allocation then removes most of the copies.
 *
 *     r = sub a, b   →   set r a; sub r b
 */
import type { Site } from '../../../core/core.js';
import { hex } from '../../../machine/hex.js';
import { contains, Register as Port, type Target } from '../../../machine/targets.js';
import { memoryPlans, ObjectCell } from '../../../runtime/layout.js';
import { type Cfg, graphOf } from '../../analyses/cfg.js';
import { constantOf } from '../../flow/edit.js';
import {
  type Arithmetic,
  type Block,
  type Callee,
  type Instruction,
  isArithmetic,
  isCommutative,
  type Operand,
  type Procedure,
  type Register,
  register,
  type Stack,
} from '../../flow/flow.js';
import { liveRegisters } from '../../passes/spill.js';
import {
  type Access,
  type Action,
  type Argument,
  cell,
  type Chunk,
  type Code,
  constant,
  type Depths,
  type Destination,
  type End,
  fixed,
  type Leaving,
  numberIn,
  pointer,
  type Step,
} from '../code.js';
import { type Convention, mismatchOf } from '../convention.js';
import { portNames, Runtime, spread } from '../runtime-names.js';
import { findInPlace } from './in-place.js';

export interface Machine {
  readonly target: Target;
  readonly convention: Convention;
  /** Whether pairs are made by a subroutine. */
  readonly sharesPairs: boolean;
  /** How many cells, from the first, a call may overwrite. */
  clobbers(callee: Callee): number;
}

export function select(procedure: Procedure, machine: Machine): Code {
  return {
    procedure,
    parameters: machine.convention.parametersOf(procedure),
    chunks: new Selector(procedure, machine).run(),
  };
}

function stackPointer(stack: Stack, target: Target): string {
  return stack === 'values' ? Runtime.VALUES : hex(memoryPlans[target.name].stack.first);
}

type LastUseOf = (operand: Operand) => Instruction | undefined;

class Selector {
  private readonly graph: Cfg;
  private readonly live: Map<Block, Set<Register>>;
  /** How good a register is to work in, if not as good as most. A parameter is best, and one from memory worst. */
  private readonly merits = new Map<Operand, number>();
  private readonly inPlace: Map<Operand, Register>;
  private readonly chunks = new Map<Block, Chunk>();
  private steps: Step[] = [];
  private site: Site;
  private depths: Depths = { control: 0, values: 0 };
  /** A register that points into the object that was last reached, from which the next field is one step away. */
  private cursor?: { readonly base: Operand; readonly register: Register; offset: number };

  constructor(
    private readonly procedure: Procedure,
    private readonly machine: Machine,
  ) {
    this.graph = graphOf(procedure);
    this.live = liveRegisters(this.graph);
    this.inPlace = findInPlace(this.graph, this.live);
    this.site = procedure.site;
  }

  run(): Chunk[] {
    const { blocks } = this.graph;
    for (const block of blocks) this.chunks.set(block, { name: block.name, steps: [], end: this.end({ op: 'halt' }) });
    const depths = new Map<Block, Depths>([[blocks[0], this.depths]]);
    for (const block of blocks) {
      const chunk = this.chunks.get(block)!;
      this.steps = chunk.steps;
      this.cursor = undefined;
      this.site = this.procedure.site;
      this.depths = depths.get(block)!;
      for (const parameter of block.parameters) this.merits.set(parameter, 3);
      if (block === blocks[0]) this.move(block.parameters, this.machine.convention.parametersOf(this.procedure));
      let lastUses: Map<Operand, Instruction> | undefined;
      const lastUseOf = (operand: Operand): Instruction | undefined => (lastUses ??= this.lastUses(block)).get(operand);
      for (const instruction of block.instructions) {
        this.site = instruction.site;
        this.instruction(instruction, lastUseOf);
      }
      this.site = block.exit.site;
      chunk.end = this.exit(block);
      for (const next of this.graph.successors(block)) depths.set(next, this.depths);
    }
    return [...this.chunks.values()];
  }

  private lastUses(block: Block): Map<Operand, Instruction> {
    const last = new Map<Operand, Instruction>();
    for (const instruction of block.instructions) {
      for (const operand of instruction.operands) if (operand.kind === 'register') last.set(operand, instruction);
    }
    for (const operand of block.exit.operands) last.delete(operand);
    for (const next of this.graph.successors(block)) {
      const live: ReadonlySet<Operand> = this.live.get(next)!;
      last.forEach((_, operand) => live.has(operand) && last.delete(operand));
    }
    return last;
  }

  private instruction(instruction: Instruction, lastUseOf: LastUseOf): void {
    if (isArithmetic(instruction.op)) return this.arithmetic(instruction.op, instruction, lastUseOf);
    const { operands, results } = instruction;
    const [x, y, z] = operands;
    const result = cell(results[0]);
    if (this.inPlace.has(results[0])) return;
    if (instruction.op === 'fetch' || instruction.op === 'restore') this.merits.set(results[0], 1);
    switch (instruction.op) {
      case 'copy':
        return this.set(result, this.argumentOf(x));
      case 'long-add':
      case 'long-sub':
        return this.long(instruction.op, results.map(cell), operands.map(this.argumentOf));
      case 'fetch':
      case 'read':
      case 'load': {
        const access = instruction.op === 'read' ? undefined : instruction.op === 'fetch' ? 'constant' : 'device';
        return this.set(result, this.place(instruction, lastUseOf), access);
      }
      case 'length':
        this.set(result, this.address(x, ObjectCell.SIZE, false), 'constant');
        return this.advance(result, -ObjectCell.FIELDS);
      case 'write':
      case 'store':
        return this.set(
          this.place(instruction, lastUseOf),
          this.argumentOf(z),
          instruction.op === 'store' ? 'device' : undefined,
        );
      case 'cons':
        this.pair(this.argumentOf(x), this.argumentOf(y));
        return this.set(result, cell(Runtime.PAIRS));
      case 'object':
        return this.object(results[0], this.argumentOf(x), operands.slice(1).map(this.argumentOf));
      case 'release':
        this.advance(cell(Runtime.PAIRS), constantOf(x)!);
        return this.advance(cell(Runtime.OBJECTS), -constantOf(y)!);
      case 'call': {
        const cells = results.map((_, index) => fixed(index));
        const { to, args } = this.pass(instruction.callee, operands);
        this.emit({ op: 'call', to, results: cells, clobbers: this.machine.clobbers(instruction.callee) }, args);
        return this.move(results, cells);
      }
      case 'foreign': {
        const { routine } = instruction;
        this.cursor = undefined;
        operands.forEach((operand, index) => this.set(cell(routine.parameters[index]), this.argumentOf(operand)));
        this.emit({ op: 'call', to: { kind: 'routine', routine }, results: [], clobbers: 0 });
        return results.forEach((each, index) => this.set(cell(each), cell(routine.results[index].cell)));
      }
      case 'guard': {
        const { op, relation, failsIf, failure } = instruction;
        return this.emit({ op, relation, failsIf, failure }, [this.argumentOf(x), this.argumentOf(y)]);
      }
      case 'describe':
        return this.emit({ op: 'describe', variables: instruction.variables }, operands.map(this.argumentOf));
      case 'save':
        return this.set(pointer(stackPointer(instruction.stack, this.machine.target)), this.argumentOf(x));
      case 'restore':
        return this.set(result, pointer(stackPointer(instruction.stack, this.machine.target)));
      case 'move-stack': {
        const { stack, depth } = instruction.to;
        const { depths } = this;
        this.advance(
          cell(stackPointer(stack, this.machine.target)),
          (depth - depths[stack]) * (stack === 'control' ? 1 : -1),
        );
        this.depths = { ...depths, [stack]: depth };
        return;
      }
      case 'check-stack':
        return this.emit({ op: 'check-stack' });
      case 'load-byte':
      case 'check-address':
        throw new Error(`${instruction.op} has not been expanded`);
    }
  }

  /** The operand that is overwritten had best be one that dies here, and least of all one that is in memory. */
  private arithmetic(op: Arithmetic, instruction: Instruction, lastUseOf: LastUseOf): void {
    const [x, y] = instruction.operands;
    const merit = (operand: Operand): number =>
      lastUseOf(operand) !== instruction || this.inPlace.has(operand) ? 0 : (this.merits.get(operand) ?? 2);
    const swaps = y.kind === 'register' && isCommutative(op) && merit(y) > merit(x);
    const result = cell(instruction.results[0]);
    this.set(result, this.argumentOf(swaps ? y : x));
    this.operate(op, result, this.argumentOf(swaps ? x : y));
  }

  private long(
    op: 'long-add' | 'long-sub',
    [low, high]: readonly Argument[],
    [xLow, xHigh, yLow, yHigh]: readonly Argument[],
  ): void {
    const half = op === 'long-add' ? 'add' : 'sub';
    this.set(low, xLow);
    this.set(high, xHigh);
    // The carry of `sub` is not portable, but that of `cmp` is.
    this.operate(half === 'add' ? 'add' : 'cmp', low, yLow);
    this.operate(half, high, cell(Runtime.CARRY));
    if (numberIn(yHigh) !== 0) this.operate(half, high, yHigh);
    if (half === 'sub') this.operate('sub', low, yLow);
  }

  /** The cell that an instruction reaches by a base and an offset. Their sum is best made in an offset that dies here. */
  private place(instruction: Instruction, lastUseOf: LastUseOf): Argument {
    const [base, offset] = instruction.operands;
    const distance = constantOf(offset);
    if (distance !== undefined) return this.address(base, distance, instruction.results.length === 0);
    const [first, second] = lastUseOf(offset) === instruction ? [offset, base] : [base, offset];
    const sum = register();
    this.set(cell(sum), this.argumentOf(first));
    this.operate('add', cell(sum), this.argumentOf(second));
    return pointer(sum);
  }

  private address(base: Operand, distance: number, writes: boolean): Argument {
    if (base.kind === 'label') return cell(distance ? `${base.name}+${hex(distance)}` : base.name);
    if (distance === 0 && base.kind === 'immediate') {
      // The assembler refuses an access that it can see will fault, but the program may never get that far.
      const { writable, readOnly } = this.machine.target;
      const isMapped = contains(writable, base.value) || (!writes && contains(readOnly, base.value));
      if (isMapped) return cell(portNames.get(base.value) ?? hex(base.value, base.value < Port.ERROR ? 4 : 1));
    } else if (distance === 0) {
      return pointer(this.argumentOf(base).of);
    }
    const { cursor } = this;
    const reuses = cursor?.base === base;
    const at = reuses ? cursor.register : register();
    if (!reuses) this.set(cell(at), this.argumentOf(base));
    this.advance(cell(at), distance - (reuses ? cursor.offset : 0));
    this.cursor = { base, register: at, offset: distance };
    return pointer(at);
  }

  private pair(car: Argument, cdr: Argument): void {
    if (!this.machine.sharesPairs) {
      this.reserve('pair', cdr);
      return this.set(pointer(Runtime.PAIRS), car);
    }
    this.set(cell(Runtime.CDR), cdr);
    this.set(cell(Runtime.CAR), car);
    this.reserve('pair');
  }

  /** Fills the object from its end, so that the pointer arrives at its head. */
  private object(result: Register, head: Argument, fields: readonly Argument[]): void {
    const size = ObjectCell.FIELDS + fields.length;
    const contents: [number, Argument][] = [
      [ObjectCell.HEAD, head],
      [ObjectCell.SIZE, constant(size)],
      ...fields.map((field, index): [number, Argument] => [ObjectCell.FIELDS + index, field]),
    ];
    this.reserve('object', constant(size));
    this.set(cell(result), cell(Runtime.OBJECTS));
    let at = size + ObjectCell.SPARE;
    for (const [offset, value] of contents.reverse()) {
      this.advance(cell(result), offset - at);
      this.set(pointer(result), value);
      at = offset;
    }
  }

  private reserve(what: 'pair' | 'object', ...args: Argument[]): void {
    this.cursor = undefined;
    this.emit({ op: 'reserve', what }, args);
  }

  private pass(callee: Callee, operands: readonly Operand[]): { to: Destination; args: Argument[] } {
    const { convention } = this.machine;
    const cells =
      callee.kind === 'direct' ? convention.parametersOf(callee.procedure) : operands.map((_, index) => fixed(index));
    const args = cells.filter((_, index) => operands[index].kind !== 'ignored').map(cell);
    this.cursor = undefined;
    this.move(cells, operands);
    if (callee.kind === 'direct') return { to: { kind: 'procedure', procedure: callee.procedure }, args };
    if (convention.passesCount(callee)) this.set(cell(Runtime.COUNT), constant(operands.length - 1));
    this.set(cell(Runtime.TARGET), pointer(cells[0]));
    if (callee.kind === 'apply') {
      this.emit(
        { op: 'call', to: { kind: 'routine', routine: spread }, results: cells, clobbers: convention.spreadCells },
        args,
      );
    }
    return { to: { kind: 'closure', mismatch: mismatchOf(callee, operands.length - 1) }, args };
  }

  private exit({ exit }: Block): End {
    const { operands } = exit;
    switch (exit.op) {
      case 'jump':
        this.move(exit.target.parameters, operands);
        return this.end({ op: 'jump', target: this.chunks.get(exit.target)! });
      case 'branch': {
        const [yes, no] = [exit.yes, exit.no].map((side) => this.chunks.get(side)!);
        return this.end({ op: 'branch', relation: exit.relation, yes, no }, operands.map(this.argumentOf));
      }
      case 'tail-call': {
        const { to, args } = this.pass(exit.callee, operands);
        return this.end({ op: 'tail-call', to }, args);
      }
      case 'return': {
        const cells = operands.map((_, index) => fixed(index));
        this.move(cells, operands);
        return this.end({ op: 'return' }, cells.filter((_, index) => operands[index].kind !== 'ignored').map(cell));
      }
      case 'trap':
        return this.end({ op: 'trap', failure: exit.failure });
      case 'halt':
        return this.end({ op: 'halt' }, operands.map(this.argumentOf));
    }
  }

  private end(leaving: Leaving, args: readonly Argument[] = []): End {
    const { site, depths } = this;
    return Object.assign({ op: leaving.op, args, site, depths }, leaving);
  }

  private move(to: readonly Register[], from: readonly Operand[]): void {
    if (to.length === 0) return;
    const wanted = (_: unknown, index: number): boolean => from[index].kind !== 'ignored';
    const args = to.filter(wanted).map(cell).concat(from.filter(wanted).map(this.argumentOf));
    if (args.length > 0) this.emit({ op: 'move' }, args);
  }

  private advance(place: Argument, by: number): void {
    if (by !== 0) this.operate(by > 0 ? 'add' : 'sub', place, constant(Math.abs(by)));
  }

  private set(to: Argument, from: Argument, access?: Access): void {
    this.steps.push({ op: 'set', args: [to, from], site: this.site, depths: this.depths, access });
  }

  private operate(op: Arithmetic | 'cmp', first: Argument, second: Argument): void {
    this.steps.push({ op, args: [first, second], site: this.site, depths: this.depths, access: undefined });
  }

  private emit(action: Action, args: readonly Argument[] = []): void {
    const { site, depths } = this;
    this.steps.push(Object.assign({ op: action.op, args, site, depths }, action));
  }

  private readonly argumentOf = (operand: Operand): Argument => {
    switch (operand.kind) {
      case 'register':
        return this.inPlace.has(operand) ? pointer(this.inPlace.get(operand)!) : cell(operand);
      case 'cell':
        return cell(operand.name);
      case 'immediate':
        return constant(operand.value);
      case 'label':
        return constant(operand.name);
      case 'ignored':
        return constant(0);
    }
  };
}
