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

/** Whether a variable is one of the raw words that a number, or the type of an untyped variable, is kept in. */
export function isFlispWord(name: string): boolean {
  return /\.(low|high|type)$/.test(name);
}

/** A format applies to ints, and to the bytes of strings. Without one, a word that is no object is hexadecimal. */
export function printFlispValue(
  { engine: { cells }, map }: Subject,
  root: number,
  maxItems: number,
  format?: Format,
): string {
  const types = new Map(map.notes(Note.TYPE).map((note) => [numberIn(note, 0), textIn(note, 1)]));
  const bitsAt = (address: number): number => cells[address] | (cells[address + 1] << 16);
  let budget = maxItems;

  function plain(text: string): string {
    if (format) throw cannotApply(format.letter, text);
    return text;
  }

  function number(type: NumberType, bits: number): string {
    if (!format || format.letter === 'd') return formatNumber(type, bits);
    if (type !== 'int') throw cannotApply(format.letter, `a ${type}`);
    return format.number(bits, 32);
  }

  function string(bytes: readonly number[]): string {
    if (!format) return `"${harmless(new TextDecoder().decode(Uint8Array.from(bytes)))}"`;
    if (format.isText) return quoteBytes(bytes);
    const shown = bytes.slice(0, Math.max(budget, 0)).map((byte) => format.number(byte, 16));
    budget -= shown.length;
    return `(${[...shown, ...(shown.length < bytes.length ? ['...'] : [])].join()})`;
  }

  function print(value: number, depth: number): string {
    if (value === NIL) return depth > 0 ? 'null' : plain('null');
    const head = cells[value + ObjectCell.HEAD];
    const type = value > UNBOUND && head & RECORD_TAG ? types.get(head & (RECORD_TAG - 1)) : undefined;
    const fields = value + ObjectCell.FIELDS;
    if (type === undefined) return value <= LARGEST_SCALAR && format ? format.number(value, 16) : plain(hex(value, 4));
    if (isNumber(type)) return number(type, bitsAt(fields));
    if (type.startsWith('fn')) return plain(`<${harmless(type.replace(':', ' '))}>`);

    const data = cells[fields + SequenceField.DATA] + ObjectCell.FIELDS;
    const [length, first] = [cells[data + DataField.LENGTH], data + DataField.CELLS];
    if (type === 'str') return string([...cells.subarray(first, first + length)]);
    const element = type.slice('vec:'.length);
    const objects = cells[fields + SequenceField.OBJECTS] + ObjectCell.FIELDS;
    const items: string[] = [];
    for (let at = 0; at < length; at++) {
      if (budget-- <= 0 || depth >= DEEPEST) return `(${[...items, '...'].join()})`;
      items.push(isNumber(element) ? number(element, bitsAt(first + 2 * at)) : print(cells[objects + at], depth + 1));
    }
    return `(${items.join()})`;
  }

  const result = numberIn(map.notes(Note.VALUE)[0], 0);
  const type = root === UNBOUND && result ? types.get(cells[result]) : undefined;
  return isNumber(type) ? number(type, bitsAt(result + 1)) : print(root, 0);
}
