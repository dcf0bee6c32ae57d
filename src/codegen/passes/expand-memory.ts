/**
 * Takes a procedure and the ranges of its addresses, and writes out just the tests that each access needs: for the
 * runtime's cells, and for the registers that the portable subset does not let a pointer read.
 *
 *     check-address a; x = load-byte a   →   x = read a, 0        where a is known to lie in the program's own RAM
 */
import { type CellRange, Register as Port, SCREEN, type Target } from '../../machine/targets.js';
import { reservedCells } from '../../runtime/layout.js';
import { anyWord, clamp, type Interval } from '../analyses/interval.js';
import { Writer } from '../flow/edit.js';
import { BYTE, immediate, type Instruction, type Operand, type Procedure, register, zero } from '../flow/flow.js';
import type { Addresses } from './narrow-ranges.js';

export interface Memory {
  readonly target: Target;
  readonly userRam: CellRange | undefined;
  /** Whether nothing but `set` writes to the program's cells, so that none holds more than a byte. */
  readonly holdsBytes: boolean;
}

const RESERVED = { trap: 'reserved-address', addressBase: 0 } as const;

export function expandMemory(procedure: Procedure, addresses: Addresses, memory: Memory): void {
  const isAccess = ({ op }: Instruction): boolean => op === 'check-address' || op === 'load-byte' || op === 'store';
  for (const block of procedure.blocks.filter(({ instructions }) => instructions.some(isAccess))) {
    const { instructions, exit } = block;
    const writer = new Writer(procedure, block, exit.site);
    const expansion = new Expansion(writer, memory);
    block.instructions = [];
    instructions.forEach((instruction, index) => {
      const range = addresses.get(instruction) ?? anyWord;
      const [address] = instruction.operands;
      const isLoad = (other?: Instruction): boolean => other?.op === 'load-byte' && other.operands[0] === address;
      writer.site = instruction.site;
      if (instruction.op === 'check-address') {
        if (!isLoad(instructions[index + 1])) expansion.access(address, range, true);
      } else if (instruction.op === 'load-byte') {
        const before = instructions[index - 1];
        const isChecked = before?.op === 'check-address' && before.operands[0] === address;
        writer.emit({ op: 'copy' }, instruction.results, [expansion.access(address, range, isChecked, true)]);
      } else {
        const isPlain = instruction.op === 'store' && expansion.isPlain(range);
        writer.current.instructions.push(isPlain ? { ...instruction, op: 'write' } : instruction);
      }
    });
    writer.current.exit = exit;
  }
}

const overlaps = ({ low, high }: Interval, { first, last }: CellRange): boolean => low <= last && first <= high;

class Expansion {
  private readonly reserved: readonly CellRange[];
  private readonly plain: readonly CellRange[];

  constructor(
    private readonly writer: Writer,
    private readonly memory: Memory,
  ) {
    const { target, userRam } = memory;
    this.reserved = reservedCells(target.ram, userRam);
    this.plain = [...(userRam ? [userRam] : []), ...(target.name === 'gear' ? [SCREEN] : [])];
  }

  isPlain({ low, high }: Interval): boolean {
    return this.plain.some(({ first, last }) => first <= low && high <= last);
  }

  /** Checks an address, or reads it, or both. */
  access(address: Operand, range: Interval, checks: boolean, reads = false): Operand {
    const forbidden = checks ? this.reserved.filter((cells) => overlaps(range, cells)) : [];
    const finish = (within: Interval): Operand => (reads ? this.read(address, within) : zero);
    const checked = (within: Interval): Operand => {
      for (const cells of forbidden) this.exclude(address, within, cells);
      return finish(within);
    };
    // Most addresses are the program's own, and one comparison lets those through.
    const bound = forbidden[0]?.first;
    const isDear = forbidden.length > 1 || (forbidden.length === 1 && reads && range.high >= Port.OUTPUT);
    return isDear && range.low < bound ? this.divide(address, range, bound, finish, checked) : checked(range);
  }

  private exclude(address: Operand, { low, high }: Interval, { first, last }: CellRange): void {
    const { writer } = this;
    if (low >= first) writer.guard('below', address, immediate(last + 1), true, RESERVED);
    else if (high <= last) writer.guard('below', address, immediate(first), false, RESERVED);
    else
      writer.guard('below', writer.compute('sub', address, immediate(first)), immediate(last - first + 1), true, {
        ...RESERVED,
        addressBase: first,
      });
  }

  private read(address: Operand, range: Interval): Operand {
    const { writer } = this;
    const masked = (op: 'read' | 'load', from: Operand): Operand =>
      writer.compute('and', writer.compute(op, from, zero), immediate(BYTE));
    const again = (within: Interval): Operand => this.read(address, within);
    if (this.isPlain(range))
      return this.memory.holdsBytes
        ? writer.compute('read', address, zero, register('', BYTE))
        : masked('read', address);
    if (range.high < Port.OUTPUT) return masked('load', address);
    if (range.high < Port.INPUT || range.low > Port.INPUT)
      return range.low < Port.OUTPUT ? this.divide(address, range, Port.OUTPUT, again, again) : zero;
    if (range.low === range.high) return masked('load', immediate(Port.INPUT));
    if (range.low < Port.OUTPUT) return this.divide(address, range, Port.OUTPUT, again, again);
    const join = writer.block('read', [register('', BYTE)]);
    const input = (): void => writer.jump(join, [masked('load', immediate(Port.INPUT))]);
    writer.branch('equal', writer.compute('and', address, immediate(3)), immediate(Port.INPUT & 3), input, () =>
      writer.jump(join, [zero]),
    );
    writer.current = join;
    return join.parameters[0];
  }

  private divide(
    address: Operand,
    range: Interval,
    bound: number,
    below: (range: Interval) => Operand,
    above: typeof below,
  ): Operand {
    const { writer } = this;
    const join = writer.block('read', [register('', BYTE)]);
    const onBelow = (): void => writer.jump(join, [below(clamp(range, 0, bound - 1))]);
    writer.branch('below', address, immediate(bound), onBelow, () =>
      writer.jump(join, [above(clamp(range, bound, anyWord.high))]),
    );
    writer.current = join;
    return join.parameters[0];
  }
}
