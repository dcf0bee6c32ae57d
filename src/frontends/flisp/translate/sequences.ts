/** Strings and vectors of one known type, as src/runtime/flisp/layout.ts has them. Lengths and indices are words. */
import { entryOf } from '../../../algorithms/maps.js';
import { type Atom, type Failure, nil, number, type Table } from '../../../core/core.js';
import { DataField, SequenceField } from '../../../runtime/flisp/layout.js';
import { ObjectCell } from '../../../runtime/layout.js';
import { elementOf, isNumber, isSequence, type Type } from '../types.js';
import { atomOf, type Code, type Operand } from './code.js';
import type { Context } from './context.js';
import { Slot } from './inference.js';
import { routines } from './routines.js';
import { never, type Value, valueOf } from './values.js';

/** Cells in a row: a record or an address, an offset from that, and how many there are. */
export type Run = readonly [base: Atom, offset: Operand, count: Operand];

type Layout = 'bytes' | 'numbers' | 'objects';

const INNER_TAG = 0;
/** No heap has room for so many elements, and twice as many cells still fit in a word. */
const TOO_MANY = 0x6000;
/** Room doubles up to this many cells. Then it grows by an eighth, since the old and the new must fit side by side. */
const DOUBLING_CELLS = 0x1000;
const EIGHTH = 0x13;

const BAD_INDEX: Failure = { trap: 'range', expected: 'an index from 0 to one below the length' };

function layoutOf(type: Type): Layout {
  return type === 'str' ? 'bytes' : isNumber(elementOf(type)) ? 'numbers' : 'objects';
}

export function tableOf(name: string, cells: Iterable<number>): Table {
  return { kind: 'table', name, cells: Array.from(cells, number) };
}

export class Sequences {
  private readonly code: Code;
  /** What the vectors of each type hold, unless that is numbers. */
  private readonly slots = new Map<Type, Slot>();

  constructor(private readonly context: Context) {
    this.code = context.code;
  }

  /** Its numbers are 0. Any other elements are for the caller to set. */
  create(type: Type, length: Operand): Atom {
    const layout = layoutOf(type);
    const [sequence] = this.context.support(`new ${type}`, [length], 1, (count) => {
      const { code } = this;
      const data = layout === 'objects' ? code.op('raw-record', INNER_TAG, count) : this.room(layout, count, count);
      const fields = layout === 'objects' ? [data, this.room(layout, count, count)] : [data];
      return [code.op('record', this.context.values.tagOf(type), ...fields)];
    });
    return sequence;
  }

  lengthOf(sequence: Atom): Atom {
    return this.lengthIn(this.dataOf(sequence));
  }

  /** The elements from `start` on, `count` of them or else all. */
  runOf(type: Type, sequence: Atom, start: Operand = 0, count?: Operand): Run {
    const layout = layoutOf(type);
    const store = this.storeOf(layout, sequence);
    const offset = this.code.op('word-add', this.cellsFor(layout, start), ObjectCell.FIELDS + firstField(layout));
    count ??= layout === 'objects' ? this.lengthOf(sequence) : this.lengthIn(store);
    return [store, offset, this.cellsFor(layout, count)];
  }

  /** Copies a run over the elements from `start` on. */
  fill(type: Type, sequence: Atom, start: Operand, run: Run): void {
    const [base, offset] = this.runOf(type, sequence, start, 0);
    this.code.foreign(routines.copy, ...run, base, offset);
  }

  /** The word of an int that is to be the length of a new vector. */
  checkedSize({ atoms: [low, high] }: Value): Atom {
    const { code } = this;
    code.trapUnless(code.op('less?', high, 0x8000), { trap: 'range', expected: 'a size of 0 or more' });
    code.trapUnless(code.op('same?', high, 0), { trap: 'out-of-memory' });
    code.trapUnless(code.op('less?', low, TOO_MANY), { trap: 'out-of-memory' });
    return low;
  }

  /** Checks an int as an index, and gives the element there. With `element`, stores that first. */
  access(type: Type, sequence: Atom, { atoms: [low, high] }: Value, element?: Value): Value {
    const { code } = this;
    const data = this.dataOf(sequence);
    code.trapUnless(code.op('same?', high, 0), BAD_INDEX);
    code.trapUnless(code.op('less?', low, this.lengthIn(data)), BAD_INDEX);
    const store = layoutOf(type) === 'objects' ? this.storeOf('objects', sequence) : data;
    if (element) this.write(type, store, low, element);
    return element ?? this.read(type, store, low);
  }

  get(type: Type, sequence: Atom, index: Atom): Value {
    return this.read(type, this.storeOf(layoutOf(type), sequence), index);
  }

  set(type: Type, sequence: Atom, index: Operand, element: Value): void {
    this.write(type, this.storeOf(layoutOf(type), sequence), index, element);
  }

  push(type: Type, sequence: Atom, element: Value): void {
    this.set(type, sequence, this.extend(type, sequence, 1), element);
  }

  pop(type: Type, sequence: Atom, index: Value): Value {
    const { code } = this;
    const layout = layoutOf(type);
    const element = this.access(type, sequence, index);
    this.context.support(`pop ${layout}`, [sequence, index.atoms[0]], 0, (own, at) => {
      const last = code.op('word-sub', this.lengthOf(own), 1);
      this.fill(type, own, at, this.runOf(type, own, code.op('word-add', at, 1), code.op('word-sub', last, at)));
      this.setLength(own, last);
      // Or the collector would keep what has been removed.
      if (layout === 'objects') code.op('set-field', this.storeOf(layout, own), last, nil);
    });
    return element;
  }

  /** Makes it longer by `extra` elements, and gives the index of the first of them. */
  extend(type: Type, sequence: Atom, extra: Operand): Atom {
    const { code } = this;
    const layout = layoutOf(type);
    const [start] = this.context.support(`extend ${layout}`, [sequence, extra], 1, (own, count) => {
      const length = this.lengthOf(own);
      const longer = code.op('word-add', length, count);
      const needed = code.op('word-add', this.cellsFor(layout, longer), firstField(layout));
      const isFull = code.op('less?', code.op('record-length', this.storeOf(layout, own)), needed);
      code.branch(isFull, () => {
        const isSmall = code.op('less?', needed, DOUBLING_CELLS / 2);
        const [spare] = code.branch(
          isSmall,
          () => [longer],
          () => [code.op('word-shift', longer, EIGHTH)],
        );
        const store = this.room(layout, code.op('word-add', longer, spare), length);
        code.foreign(routines.copy, ...this.runOf(type, own), store, ObjectCell.FIELDS + firstField(layout));
        code.op('set-field', own, fieldOf(layout), store);
      });
      this.setLength(own, longer);
      return [length];
    });
    return start;
  }

  setLength(sequence: Atom, length: Operand): void {
    this.code.op('set-raw-field', this.dataOf(sequence), DataField.LENGTH, length);
  }

  /** Of any value. It shares nothing with the original. */
  copy(value: Value): Value {
    const { values } = this.context;
    if (value.literal || !value.types.some(isSequence)) return value;
    return values.dispatch(value, (type, single) => {
      if (!isSequence(type)) return single;
      const [copy] = this.context.support(`copy ${type}`, single.atoms, 1, (original) => {
        const length = this.lengthOf(original);
        const made = this.create(type, length);
        if (layoutOf(type) !== 'objects') this.fill(type, made, 0, this.runOf(type, original));
        else this.code.count(length, (at) => this.set(type, made, at, this.copy(this.get(type, original, at))));
        return [made];
      });
      return valueOf(type, copy);
    });
  }

  private room(layout: Layout, capacity: Atom, length: Atom): Atom {
    const { code } = this;
    if (layout === 'objects') return code.op('blank-record', INNER_TAG, capacity);
    const cells = code.op('word-add', this.cellsFor(layout, capacity), DataField.CELLS);
    const data = code.op('blank-raw-record', INNER_TAG, cells);
    code.op('set-raw-field', data, DataField.LENGTH, length);
    return data;
  }

  private read(type: Type, store: Atom, index: Atom): Value {
    const { code, context } = this;
    const layout = layoutOf(type);
    if (layout === 'objects') {
      const types = context.inference.read(this.slotOf(type));
      return types.length === 0 ? never : context.values.fromObject(code.op('field', store, index), types);
    }
    const [low, high = 0] = this.fieldsAt(layout, index).map((field) => code.op('raw-field', store, field));
    return valueOf(elementOf(type)!, low, high);
  }

  private write(type: Type, store: Atom, index: Operand, element: Value): void {
    const { code, context } = this;
    const layout = layoutOf(type);
    if (layout === 'objects') {
      context.inference.widen(this.slotOf(type), element.types);
      code.op('set-field', store, index, context.values.toObject(element));
    } else if (element.types.length > 0) {
      this.fieldsAt(layout, index).forEach((field, at) => code.op('set-raw-field', store, field, element.atoms[at]));
    }
  }

  private fieldsAt(layout: Layout, index: Operand): Atom[] {
    const cells = this.cellsFor(layout, index);
    return (layout === 'numbers' ? [0, 1] : [0]).map((at) => this.code.op('word-add', cells, DataField.CELLS + at));
  }

  private cellsFor(layout: Layout, count: Operand): Atom {
    return layout === 'numbers' ? this.code.op('word-shift', count, 1) : atomOf(count);
  }

  private dataOf(sequence: Atom): Atom {
    return this.code.op('field', sequence, SequenceField.DATA);
  }

  private storeOf(layout: Layout, sequence: Atom): Atom {
    return this.code.op('field', sequence, fieldOf(layout));
  }

  private lengthIn(data: Atom): Atom {
    return this.code.op('raw-field', data, DataField.LENGTH);
  }

  private slotOf(type: Type): Slot {
    return entryOf(this.slots, type, () => new Slot());
  }
}

function fieldOf(layout: Layout): number {
  return layout === 'objects' ? SequenceField.OBJECTS : SequenceField.DATA;
}

function firstField(layout: Layout): number {
  return layout === 'objects' ? 0 : DataField.CELLS;
}
