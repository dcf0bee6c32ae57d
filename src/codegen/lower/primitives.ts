/** Core's primitives as Flow, but for the predicates and boxes. This is where scalars get their masks. */
import type { PrimitiveName } from '../../core/primitives.js';
import { blankRecord } from '../../core/routines.js';
import { ObjectCell, RAW_TAG, RECORD_TAG, VECTOR_HEAD } from '../../runtime/layout.js';
import { constantOf, type Writer } from '../flow/edit.js';
import {
  type Arithmetic,
  BYTE,
  immediate,
  type Operand,
  type Operation,
  type Register,
  register,
  zero,
} from '../flow/flow.js';
import { irritants } from '../flow/statics.js';
import { fieldAt, fillVector, lengthOf } from './objects.js';

/** Shifts by this much or more are not portable, and leave a scalar as it is. */
const NO_SHIFT = 0x20;

export function recordHead(tag: Operand, raw: boolean): Operand {
  return immediate(constantOf(tag)! | RECORD_TAG | (raw ? RAW_TAG : 0));
}

/** `results` has a register for each value that the primitive yields. */
export function lowerPrimitive(
  writer: Writer,
  name: PrimitiveName,
  operands: readonly Operand[],
  results: readonly Register[],
): void {
  const [x, y, z] = operands;
  const emit = (operation: Operation, ...inputs: Operand[]): void => writer.emit(operation, results, inputs);
  const masked = (op: Arithmetic): Operand[] => [writer.compute(op, x, y), immediate(BYTE)];

  switch (name) {
    case 'add':
    case 'sub':
      return emit({ op: 'and' }, ...masked(name));
    case 'and':
    case 'or':
    case 'xor':
    case 'long-add':
    case 'long-sub':
    case 'check-address':
    case 'cons':
      return emit({ op: name }, ...operands);
    case 'shift': {
      if (y.kind === 'immediate')
        return y.value < NO_SHIFT ? emit({ op: 'and' }, ...masked(name)) : emit({ op: 'copy' }, x);
      const join = writer.block('shifted', [register()]);
      const shifted = (): void => writer.jump(join, [writer.compute('shift', x, y)]);
      writer.branch('below', y, immediate(NO_SHIFT), shifted, () => writer.jump(join, [x]));
      writer.current = join;
      return emit({ op: 'and' }, join.parameters[0], immediate(BYTE));
    }
    case 'word-add':
    case 'word-sub':
    case 'word-and':
    case 'word-or':
    case 'word-xor':
    case 'word-shift':
      return emit({ op: name.slice('word-'.length) as Arithmetic }, x, y);
    case 'low-byte':
      return emit({ op: 'and' }, x, immediate(BYTE));
    case 'as-word':
    case 'as-value':
      return emit({ op: 'copy' }, x);
    case 'address':
      return emit({ op: 'add' }, writer.compute('shift', x, immediate(8)), y);
    case 'car':
    case 'peek-table':
      return emit({ op: 'fetch' }, x, zero);
    case 'cdr':
      return emit({ op: 'fetch' }, x, immediate(1));
    case 'load':
      return emit({ op: 'load-byte' }, x);
    case 'peek':
      return emit({ op: 'load' }, x, zero);
    case 'store':
    case 'poke':
      return emit({ op: 'store' }, x, zero, y);
    case 'vector':
      return emit({ op: 'object' }, immediate(VECTOR_HEAD), ...operands);
    case 'make-vector':
      emit({ op: 'foreign', routine: blankRecord }, immediate(VECTOR_HEAD), x);
      return y === zero ? undefined : fillVector(writer, results[0], x, y);
    case 'vector-length':
      return void lengthOf(writer, x, results[0]);
    case 'items-of':
      return emit({ op: 'fetch' }, x, immediate(ObjectCell.SPARE));
    case 'vector-fill':
      return fillVector(writer, x, lengthOf(writer, x), y);
    case 'set-irritants':
      return emit({ op: 'write' }, irritants, zero, x);
    case 'make-record':
    case 'record':
    case 'raw-record':
      return emit({ op: 'object' }, recordHead(x, name === 'raw-record'), ...operands.slice(1));
    case 'blank-record':
    case 'blank-raw-record':
      return emit({ op: 'foreign', routine: blankRecord }, recordHead(x, name === 'blank-raw-record'), y);
    case 'record-tag':
      return emit({ op: 'and' }, writer.compute('fetch', x, immediate(ObjectCell.HEAD)), immediate(RECORD_TAG - 1));
    case 'record-length':
      return emit({ op: 'sub' }, writer.compute('fetch', x, immediate(ObjectCell.SIZE)), immediate(ObjectCell.FIELDS));
    case 'record-ref':
    case 'field':
    case 'raw-field':
      return emit({ op: 'read' }, ...fieldAt(writer, x, y));
    case 'record-set':
    case 'vector-set':
    case 'set-field':
    case 'set-raw-field':
      return emit({ op: 'write' }, ...fieldAt(writer, x, y), z);
    default:
      throw new Error(`${name} is not lowered as a plain primitive`);
  }
}
