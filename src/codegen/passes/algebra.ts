/** What is true of operations and comparisons wherever they stand. */
import { operators } from '../../core/primitives.js';
import { FIRST_SYMBOL } from '../../runtime/layout.js';
import { constantOf } from '../edit.js';
import {
  type Arithmetic,
  BYTE,
  immediate,
  type Instruction,
  isCommutative,
  limitOf,
  type Operand,
  type Relation,
  WORD,
  zero,
} from '../flow.js';

export type DefinitionOf = (operand: Operand) => Instruction | undefined;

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
  x: Operand,
  y: Operand,
  definitionOf: DefinitionOf,
): Operand | [Operand, Operand] {
  if (x.kind === 'immediate' && y.kind === 'immediate') return immediate(operators[op](x.value, y.value) & WORD);
  if (x.kind === 'immediate' && isCommutative(op)) [x, y] = [y, x];
  if (x === y && op !== 'add' && op !== 'shift') return op === 'and' || op === 'or' ? x : zero;
  const whole = op === 'add' ? joinedBytes(x, y, definitionOf) : byteOf(op, x, y, definitionOf);
  if (whole) return whole;
  if (y.kind !== 'immediate') return x === zero && op === 'shift' ? zero : [x, y];
  if (y === zero) return op === 'and' ? zero : x;
  if (op === 'and' && isMaskOver(y.value, limitOf(x))) return x;
  const inner = definitionOf(x);
  const earlier =
    inner?.op === op && op !== 'shift' && op !== 'add' && op !== 'sub' ? constantOf(inner.operands[1]) : undefined;
  return inner && earlier !== undefined ? [inner.operands[0], immediate(operators[op](earlier, y.value))] : [x, y];
}

const [BYTE_UP, BYTE_DOWN] = [immediate(0x08), immediate(0x18)];

/** The operand from which `op` and this constant made another. */
function sourceOf(made: Instruction | undefined, op: Arithmetic, constant: Operand): Operand | undefined {
  return made?.op === op && made.operands[1] === constant ? made.operands[0] : undefined;
}

/** The word whose two bytes a sum puts together again. */
function joinedBytes(x: Operand, y: Operand, definitionOf: DefinitionOf): Operand | undefined {
  const high = sourceOf(definitionOf(x), 'shift', BYTE_UP);
  const word = high && sourceOf(definitionOf(high), 'shift', BYTE_DOWN);
  return word && word === sourceOf(definitionOf(y), 'and', immediate(BYTE)) ? word : undefined;
}

/** The byte that an operation takes out of a word that was put together from two. */
function byteOf(op: Arithmetic, x: Operand, y: Operand, definitionOf: DefinitionOf): Operand | undefined {
  const sum = definitionOf(x);
  const high = sum?.op === 'add' ? sourceOf(definitionOf(sum.operands[0]), 'shift', BYTE_UP) : undefined;
  if (!sum || !high || limitOf(high) > BYTE || limitOf(sum.operands[1]) > BYTE) return undefined;
  return op === 'shift' && y === BYTE_DOWN ? high : op === 'and' && y === immediate(BYTE) ? sum.operands[1] : undefined;
}

function isMaskOver(mask: number, limit: number): boolean {
  const needed = 2 ** (32 - Math.clz32(limit)) - 1;
  return (mask & needed) === needed;
}

/** A program finds a carry by comparing a masked sum with one of its terms. The unmasked sum shows it directly. */
export function simplifyComparison(
  relation: Relation,
  x: Operand,
  y: Operand,
  definitionOf: DefinitionOf,
): [Operand, Operand] {
  if (relation === 'equal') return x.kind === 'immediate' ? [y, x] : [x, y];
  const unmasked = (operand: Operand): Instruction | undefined => {
    const mask = definitionOf(operand);
    const inner =
      mask?.op === 'and' && mask.operands[1] === immediate(BYTE) ? definitionOf(mask.operands[0]) : undefined;
    return inner?.operands.every((term) => limitOf(term) <= BYTE) ? inner : undefined;
  };
  const [sum, difference] = [unmasked(x), unmasked(y)];
  if (sum?.op === 'add' && sum.operands.includes(y)) return [immediate(BYTE), sum.results[0]];
  return difference?.op === 'sub' && difference.operands[0] === x ? [x, difference.operands[1]] : [x, y];
}
