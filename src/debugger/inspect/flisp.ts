/** fLisp's values, read out of a machine's memory and shown as literals. */
import { hex } from '../../machine/hex.js';
import { DataField, isNumber, Note, type NumberType, SequenceField } from '../../runtime/flisp/layout.js';
import { formatNumber } from '../../runtime/flisp/numbers.js';
import { LARGEST_SCALAR, NIL, ObjectCell, RECORD_TAG, UNBOUND } from '../../runtime/layout.js';
import { harmless } from '../../source/excerpt.js';
import { cannotApply, type Format, quoteBytes } from './formats.js';
import { numberIn, textIn } from './program-map.js';
import type { Subject } from './values.js';

/** Only a plain `vec` can lie deeper than this, and that may hold itself. */
const DEEPEST = 64;

/** A word, or a number that stands in a vector as it is. */
type Item = number | { readonly type: NumberType; readonly bits: number };

/** A string or a vector, with the addresses of its length, its bytes or numbers, and its other elements. */
interface Sequence {
  readonly element: string;
  readonly lengthCell: number;
  readonly cells: number;
  readonly objects: number;
}

function typeTagged({ map }: Subject, tag: number): string | undefined {
  const note = map.notes(Note.TYPE).find((each) => numberIn(each, 0) === tag);
  return note && textIn(note, 1);
}

function typeOf(subject: Subject, value: number): string | undefined {
  const head = subject.engine.cells[value + ObjectCell.HEAD];
  return value > UNBOUND && head & RECORD_TAG ? typeTagged(subject, head & (RECORD_TAG - 1)) : undefined;
}

function bitsAt({ engine: { cells } }: Subject, address: number): number {
  return cells[address] | (cells[address + 1] << 16);
}

function sequenceAt(subject: Subject, value: number): Sequence | undefined {
  const type = typeOf(subject, value);
  if (type !== 'str' && !type?.startsWith('vec')) return undefined;
  const field = (index: number): number => subject.engine.cells[value + ObjectCell.FIELDS + index] + ObjectCell.FIELDS;
  return {
    element: type === 'str' ? 'byte' : type.slice('vec:'.length),
    lengthCell: field(SequenceField.DATA) + DataField.LENGTH,
    cells: field(SequenceField.DATA) + DataField.CELLS,
    objects: field(SequenceField.OBJECTS),
  };
}

/** The elements of a vector. Other values have none. */
export function flispItems(subject: Subject, value: number): Item[] {
  const { cells } = subject.engine;
  const sequence = sequenceAt(subject, value);
  if (!sequence || sequence.element === 'byte') return [];
  const { element: type } = sequence;
  return Array.from({ length: cells[sequence.lengthCell] }, (_, at) =>
    isNumber(type) ? { type, bits: bitsAt(subject, sequence.cells + 2 * at) } : (cells[sequence.objects + at] ?? NIL),
  );
}

/** The cells of the strings and vectors in a value, up to about `most`. */
export function flispCells(subject: Subject, root: number, most: number): number[] {
  const found: number[] = [];
  const values = new Set([root]);
  for (const value of values) {
    const sequence = sequenceAt(subject, value);
    if (!sequence || found.length > most) continue;
    const { element, lengthCell, cells, objects } = sequence;
    const count = subject.engine.cells[lengthCell] * (isNumber(element) ? 2 : 1);
    found.push(value + ObjectCell.FIELDS + SequenceField.DATA, lengthCell);
    for (let at = 0; at < count; at++) found.push((element === 'byte' || isNumber(element) ? cells : objects) + at);
    for (const item of flispItems(subject, value)) if (typeof item === 'number') values.add(item);
  }
  return found;
}

export function printFlispNumber(type: NumberType, bits: number, format?: Format): string {
  if (!format || format.letter === 'd') return formatNumber(type, bits);
  if (type !== 'int') throw cannotApply(format.letter, `a ${type}`);
  return format.number(bits, 32);
}

/** A format applies to ints, and to the bytes of strings. Without one, a word that is no object is hexadecimal. */
export function printFlispValue(subject: Subject, root: number, maxItems: number, format?: Format): string {
  const { cells } = subject.engine;
  let budget = maxItems;

  function plain(text: string): string {
    if (format) throw cannotApply(format.letter, text);
    return text;
  }

  function string(bytes: readonly number[]): string {
    if (!format) return `"${harmless(new TextDecoder().decode(Uint8Array.from(bytes)))}"`;
    if (format.isText) return quoteBytes(bytes);
    const shown = bytes.slice(0, Math.max(budget, 0)).map((byte) => format.number(byte, 16));
    budget -= shown.length;
    return `(${[...shown, ...(shown.length < bytes.length ? ['...'] : [])].join()})`;
  }

  function print(value: Item, depth: number): string {
    if (typeof value !== 'number') return printFlispNumber(value.type, value.bits, format);
    if (value === NIL) return depth > 0 ? 'null' : plain('null');
    const type = typeOf(subject, value);
    if (type === undefined) return value <= LARGEST_SCALAR && format ? format.number(value, 16) : plain(hex(value, 4));
    if (isNumber(type)) return printFlispNumber(type, bitsAt(subject, value + ObjectCell.FIELDS), format);
    const sequence = sequenceAt(subject, value);
    if (!sequence) return plain(`<${harmless(type.replace(':', ' '))}>`);
    if (type === 'str') return string([...cells.subarray(sequence.cells, sequence.cells + cells[sequence.lengthCell])]);

    const items: string[] = [];
    for (const item of flispItems(subject, value)) {
      if (budget-- <= 0 || depth >= DEEPEST) return `(${[...items, '...'].join()})`;
      items.push(print(item, depth + 1));
    }
    return `(${items.join()})`;
  }

  const result = numberIn(subject.map.notes(Note.VALUE)[0], 0);
  const type = root === UNBOUND && result ? typeTagged(subject, cells[result]) : undefined;
  return print(isNumber(type) ? { type, bits: bitsAt(subject, result + 1) } : root, 0);
}
