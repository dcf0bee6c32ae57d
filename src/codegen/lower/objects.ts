/** The fields of records and the items of vectors, as Flow. */
import { Kind, type Kinds } from '../../core/kinds.js';
import type { PrimitiveName } from '../../core/primitives.js';
import { ObjectCell, RECORD_TAG, VECTOR_HEAD } from '../../runtime/layout.js';
import { constantOf, type Writer } from '../flow/edit.js';
import { immediate, type Label, type Operand, type Register, register, zero } from '../flow/flow.js';

const firstFields = new WeakMap<Label, Label>();

function fieldsOf(object: Label): Label {
  if (!firstFields.has(object)) firstFields.set(object, { kind: 'label', name: `${object.name}+${ObjectCell.FIELDS}` });
  return firstFields.get(object)!;
}

/** The base and offset of a cell. An object that never moves can be added in, which lets a loop step the address. */
function cellAt(writer: Writer, base: Operand, first: number, index: Operand): [Operand, Operand] {
  if (index.kind === 'immediate') return [base, immediate((index.value + first) & 0xffff)];
  if (base.kind !== 'label') return [base, first ? writer.compute('add', index, immediate(first)) : index];
  return [writer.compute('add', index, first ? fieldsOf(base) : base), zero];
}

export function fieldAt(writer: Writer, object: Operand, index: Operand): [Operand, Operand] {
  return cellAt(writer, object, ObjectCell.FIELDS, index);
}

/** `items` is given for a constant vector that is known. */
export function readItem(
  writer: Writer,
  vector: Operand,
  kinds: Kinds,
  index: Operand,
  result: Register,
  items?: Operand,
): void {
  const variable = (into: Register): Register => writer.compute('read', ...fieldAt(writer, vector, index), into);
  const constant = (into: Register): Register => {
    const table = items ?? writer.compute('fetch', vector, immediate(ObjectCell.SPARE));
    return writer.compute('read', ...cellAt(writer, table, 0, index), into);
  };
  if (!(kinds & Kind.CONSTANT_VECTOR)) return void variable(result);
  if (!(kinds & Kind.VECTOR)) return void constant(result);
  const join = writer.block('item', [result]);
  writer.branch(
    'equal',
    writer.compute('fetch', vector, immediate(ObjectCell.HEAD)),
    immediate(VECTOR_HEAD),
    () => writer.jump(join, [variable({ ...result })]),
    () => writer.jump(join, [constant({ ...result })]),
  );
  writer.current = join;
}

export function lengthOf(writer: Writer, vector: Operand, result = register()): Register {
  writer.emit({ op: 'length' }, [result], [vector]);
  return result;
}

export function fillVector(writer: Writer, vector: Operand, length: Operand, item: Operand): void {
  const [loop, done] = [writer.block('fill', [register()]), writer.block('filled')];
  const [index] = loop.parameters;
  writer.jump(loop, [zero]);
  writer.current = loop;
  const store = (): void => {
    writer.emit({ op: 'write' }, [], [...fieldAt(writer, vector, index), item]);
    writer.jump(loop, [writer.compute('add', index, immediate(1))]);
  };
  writer.branch('equal', index, length, () => writer.jump(done), store);
  writer.current = done;
}

/** Does what the primitive does, but at a fixed address, where every cell is still 0. */
export function initialise(writer: Writer, object: Label, name: PrimitiveName, operands: readonly Operand[]): void {
  const [first, ...rest] = operands;
  const fields = name === 'vector' ? operands : name === 'make-record' ? rest : [];
  const length = name === 'make-vector' ? constantOf(first)! : fields.length;
  const head = name === 'make-record' ? RECORD_TAG | constantOf(first)! : VECTOR_HEAD;
  [immediate(head), immediate(ObjectCell.FIELDS + length), zero, ...fields].forEach((value, offset) => {
    if (value !== zero) writer.emit({ op: 'write' }, [], [object, immediate(offset), value]);
  });
  if (name === 'make-vector' && rest[0] !== zero) fillVector(writer, object, first, rest[0]);
}
