/**
 * Takes a procedure, and multiplies and divides by constants with shifts and sums, in place of the runtime's routines.
 *
 *     p = foreign multiply(x, 0A)   →   a = shift x, 2; b = add a, x; p = shift b, 1
 */
import { divideBytes, divideWords, multiplyBytes, multiplyWords } from '../../core/library-routines.js';
import { constantOf, Writer } from '../flow/edit.js';
import {
  BYTE,
  immediate,
  type Instruction,
  limitOf,
  type Operand,
  type Procedure,
  register,
  WORD,
  zero,
} from '../flow/flow.js';

const RIGHT = 0x10;

type Reduction = (writer: Writer) => readonly Operand[];

/** With `isBrief` set, only where the code is about as short as the call. Says whether it changed anything. */
export function reduceStrength(procedure: Procedure, isBrief: boolean): boolean {
  const reducible = procedure.blocks.filter(({ instructions }) =>
    instructions.some((each) => reductionOf(each, isBrief)),
  );
  for (const block of reducible) {
    const { instructions, exit } = block;
    const writer = new Writer(procedure, block, exit.site);
    block.instructions = [];
    for (const instruction of instructions) {
      writer.site = instruction.site;
      const values = reductionOf(instruction, isBrief)?.(writer);
      if (!values) writer.current.instructions.push(instruction);
      values?.forEach((value, index) => writer.emit({ op: 'copy' }, [instruction.results[index]], [value]));
    }
    writer.current.exit = exit;
  }
  return reducible.length > 0;
}

function reductionOf(instruction: Instruction, isBrief: boolean): Reduction | undefined {
  if (instruction.op !== 'foreign') return undefined;
  const { routine, operands } = instruction;
  if (routine === multiplyBytes || routine === multiplyWords) {
    const [x, y] = operands[0].kind === 'immediate' ? operands.toReversed() : operands;
    if (y.kind !== 'immediate' || (isBrief && signedDigits(y.value).length > 3)) return undefined;
    return (writer) => [times(writer, x, y.value)];
  }
  if (routine !== divideBytes && routine !== divideWords) return undefined;
  const [x, divisor] = [operands[0], constantOf(operands[1])];
  if (!divisor || (isBrief && divisor & (divisor - 1))) return undefined;
  if (routine === divideWords) return (writer) => divide(writer, x, divisor, limitOf(x));
  return (writer) => {
    const [quotient, remainder] = divide(writer, x, divisor, Math.min(limitOf(x), BYTE));
    return [writer.compute('add', writer.compute('shift', remainder, immediate(8)), quotient)];
  };
}

interface Digit {
  readonly place: number;
  readonly op: 'add' | 'sub';
}

/** A number as the fewest powers of two that are added or taken away, the highest first. */
function signedDigits(value: number): Digit[] {
  const digits: Digit[] = [];
  for (let place = 0; value > 0; place++, value >>= 1) {
    if (!(value & 1)) continue;
    const isRun = (value & 3) === 3 && value > 3;
    digits.unshift({ place, op: isRun ? 'sub' : 'add' });
    if (isRun) value++;
  }
  return digits;
}

/** By Horner's rule. */
function times(writer: Writer, x: Operand, factor: number): Operand {
  const [highest, ...others] = signedDigits(factor);
  if (!highest) return zero;
  const shifted = (value: Operand, by: number): Operand =>
    by < RIGHT ? writer.compute('shift', value, immediate(by)) : zero;
  let [product, last] = [x, highest.place];
  for (const { place, op } of others) [product, last] = [writer.compute(op, shifted(product, last - place), x), place];
  return shifted(product, last);
}

/** Gives the quotient and the remainder, for a dividend of at most `limit`. */
function divide(writer: Writer, x: Operand, divisor: number, limit: number): Operand[] {
  const [quotient, remainder] = [register('', Math.floor(limit / divisor)), register('', Math.min(divisor - 1, limit))];
  if (!(divisor & (divisor - 1))) {
    writer.compute('shift', x, immediate(RIGHT + Math.log2(divisor)), quotient);
    return [quotient, writer.compute('and', x, immediate(divisor - 1), remainder)];
  }
  const reciprocal = limit <= BYTE ? exactReciprocal(divisor, limit) : undefined;
  if (reciprocal) {
    const scaled = writer.compute('add', times(writer, x, reciprocal.factor), immediate(reciprocal.bias));
    writer.compute('shift', scaled, immediate(RIGHT + reciprocal.places), quotient);
    return [quotient, writer.compute('sub', x, times(writer, quotient, divisor), remainder)];
  }
  const estimate = underestimate(writer, x, divisor);
  const [loop, done] = [writer.block('divide', [quotient, register()]), writer.block('divided', [remainder])];
  const [, rest] = loop.parameters;
  writer.jump(loop, [estimate, writer.compute('sub', x, times(writer, estimate, divisor))]);
  writer.current = loop;
  const again = (): void =>
    writer.jump(loop, [writer.compute('add', quotient, immediate(1)), writer.compute('sub', rest, immediate(divisor))]);
  writer.branch('below', rest, immediate(divisor), () => writer.jump(done, [rest]), again);
  writer.current = done;
  return [quotient, remainder];
}

/** The cheapest way to write each quotient as `(x * factor + bias) >> places`, without leaving a word. */
function exactReciprocal(divisor: number, limit: number): { factor: number; bias: number; places: number } | undefined {
  const ways = [];
  for (let places = 1; places < RIGHT; places++) {
    const unit = 2 ** places;
    for (const factor of [Math.floor(unit / divisor), Math.ceil(unit / divisor)]) {
      let [least, most] = [0, WORD - limit * factor];
      for (let x = 0; x <= limit && least <= most; x++) {
        const missing = Math.floor(x / divisor) * unit - x * factor;
        [least, most] = [Math.max(least, missing), Math.min(most, missing + unit - 1)];
      }
      if (least <= most)
        ways.push({ factor, bias: least, places, cost: 2 * signedDigits(factor).length + Math.sign(least) });
    }
  }
  return ways.sort((a, b) => a.cost - b.cost)[0];
}

/** A sum of shifts of `x`, one for each bit of the reciprocal. It falls short of the quotient by very little. */
function underestimate(writer: Writer, x: Operand, divisor: number): Operand {
  const reciprocal = Math.floor((WORD + 1) / divisor);
  const half = writer.compute('shift', x, immediate(RIGHT + 1));
  let [sum, last]: [Operand, number] = [half, 31 - Math.clz32(reciprocal & -reciprocal)];
  for (let place = last + 1; reciprocal >> place; place++) {
    if (!((reciprocal >> place) & 1)) continue;
    [sum, last] = [writer.compute('add', writer.compute('shift', sum, immediate(RIGHT + place - last)), half), place];
  }
  return writer.compute('shift', sum, immediate(RIGHT + 15 - last));
}
