/** What is true of operations and comparisons wherever they stand. */
import { operators } from '../../core/primitives.js';
import { FIRST_SYMBOL } from '../../runtime/layout.js';
import { constantOf } from '../flow/edit.js';
import {
  type Arithmetic,
  BYTE,
  BYTE_MASK,
  immediate,
  type Instruction,
  isCommutative,
  limitOf,
  type Operand,
  type Relation,
  WORD,
  zero,
} from '../flow/flow.js';

type Definitions = ReadonlyMap<Operand, Instruction>;

/** No label is the address of a cell below this. */
export function floorOf(operand: Operand): number {
  return operand.kind === 'label' && (operand.procedure === undefined || operand !== operand.procedure.escape?.code)
    ? FIRST_SYMBOL
    : (constantOf(operand) ?? 0);
}

export function evidentTruth(relation: Relation, x: Operand, y: Operand): boolean | undefined {
  if (x === y) return relation === 'equal';
  if (limitOf(x) < floorOf(y)) return relation === 'below';
  if (relation === 'equal') return limitOf(y) < floorOf(x) ? false : undefined;
  return limitOf(y) <= floorOf(x) ? false : undefined;
}

/** Gives the result if it is known, and else the simplest operands that give it. */
export function simplifyArithmetic(
  op: Arithmetic,
  operands: readonly Operand[],
  definitions: Definitions,
): Operand | readonly Operand[] {
  const [x, y] = operands;
  if (y.kind !== 'immediate') {
    if (x.kind === 'immediate' && isCommutative(op)) return simplifyArithmetic(op, [y, x], definitions);
    if (op === 'add') return joinedBytes(x, y, definitions) ?? operands;
    if (op === 'shift') return x === zero ? zero : operands;
    return x !== y ? operands : op === 'and' || op === 'or' ? x : zero;
  }
  if (x.kind === 'immediate') return immediate(operators[op](x.value, y.value) & WORD);
  if (y === zero) return op === 'and' ? zero : x;
  if (op === 'add' || op === 'sub') return operands;
  const inner = definitions.get(x);
  const byte = inner?.op === 'add' ? byteOf(op, inner, y, definitions) : undefined;
  if (byte) return byte;
  if (op === 'and' && isMaskOver(y.value, limitOf(x))) return x;
  const earlier = inner?.op === op && op !== 'shift' ? constantOf(inner.operands[1]) : undefined;
  return inner && earlier !== undefined ? [inner.operands[0], immediate(operators[op](earlier, y.value))] : operands;
}

const [BYTE_UP, BYTE_DOWN] = [immediate(0x08), immediate(0x18)];

/** The operand from which `op` and this constant made another. */
function sourceOf(made: Instruction | undefined, op: Arithmetic, constant: Operand): Operand | undefined {
  return made?.op === op && made.operands[1] === constant ? made.operands[0] : undefined;
}

/** The word whose two bytes a sum puts together again. */
function joinedBytes(x: Operand, y: Operand, definitions: Definitions): Operand | undefined {
  const high = sourceOf(definitions.get(x), 'shift', BYTE_UP);
  const word = high && sourceOf(definitions.get(high), 'shift', BYTE_DOWN);
  return word && word === sourceOf(definitions.get(y), 'and', BYTE_MASK) ? word : undefined;
}

/** The byte that an operation takes out of a word that was put together from two. */
function byteOf(op: Arithmetic, sum: Instruction, y: Operand, definitions: Definitions): Operand | undefined {
  const high = sourceOf(definitions.get(sum.operands[0]), 'shift', BYTE_UP);
  if (!high || limitOf(high) > BYTE || limitOf(sum.operands[1]) > BYTE) return undefined;
  return op === 'shift' && y === BYTE_DOWN ? high : op === 'and' && y === BYTE_MASK ? sum.operands[1] : undefined;
}

function isMaskOver(mask: number, limit: number): boolean {
  const needed = (1 << (32 - Math.clz32(limit))) - 1;
  return (mask & needed) === needed;
}

/** A program finds a carry by comparing a masked sum with one of its terms. The unmasked sum shows it directly. */
export function simplifyComparison(
  relation: Relation,
  operands: readonly Operand[],
  definitions: Definitions,
): readonly Operand[] {
  const [x, y] = operands;
  if (relation === 'equal') return x.kind === 'immediate' ? [y, x] : operands;
  const unmasked = (operand: Operand): Instruction | undefined => {
    const mask = definitions.get(operand);
    const inner = mask?.op === 'and' && mask.operands[1] === BYTE_MASK ? definitions.get(mask.operands[0]) : undefined;
    return inner?.operands.every((term) => limitOf(term) <= BYTE) ? inner : undefined;
  };
  const [sum, difference] = [unmasked(x), unmasked(y)];
  if (sum?.op === 'add' && sum.operands.includes(y)) return [BYTE_MASK, sum.results[0]];
  return difference?.op === 'sub' && difference.operands[0] === x ? [x, difference.operands[1]] : operands;
}
