/** fLisp's values, read out of a machine's memory and shown as literals. */
import { hex } from '../machine/hex.js';
import { DataField, isNumber, Note, SequenceField } from '../runtime/flisp/layout.js';
import { formatNumber } from '../runtime/flisp/numbers.js';
import { NIL, ObjectCell, RECORD_TAG, UNBOUND } from '../runtime/layout.js';
import { harmless } from '../source/excerpt.js';
import { numberIn, textIn } from './program-map.js';
import type { Subject } from './values.js';

/** Only a plain `vec` can lie deeper than this, and that may hold itself. */
const DEEPEST = 64;

/** A word that is no object, such as half of a number, is shown in hexadecimal. */
export function printFlispValue({ engine: { cells }, map }: Subject, root: number, maxItems: number): string {
  const types = new Map(map.notes(Note.TYPE).map((note) => [numberIn(note, 0), textIn(note, 1)]));
  const bitsAt = (address: number): number => cells[address] | (cells[address + 1] << 16);
  let budget = maxItems;

  function print(value: number, depth: number): string {
    if (value === NIL) return 'null';
    const head = cells[value + ObjectCell.HEAD];
    const type = value > UNBOUND && head & RECORD_TAG ? types.get(head & (RECORD_TAG - 1)) : undefined;
    const fields = value + ObjectCell.FIELDS;
    if (type === undefined) return hex(value, 4);
    if (isNumber(type)) return formatNumber(type, bitsAt(fields));
    if (type.startsWith('fn')) return `<${harmless(type.replace(':', ' '))}>`;

    const data = cells[fields + SequenceField.DATA] + ObjectCell.FIELDS;
    const [length, first] = [cells[data + DataField.LENGTH], data + DataField.CELLS];
    if (type === 'str')
      return `"${harmless(new TextDecoder().decode(Uint8Array.from(cells.subarray(first, first + length))))}"`;
    const element = type.slice('vec:'.length);
    const objects = cells[fields + SequenceField.OBJECTS] + ObjectCell.FIELDS;
    const items: string[] = [];
    for (let at = 0; at < length; at++) {
      if (budget-- <= 0 || depth >= DEEPEST) return `(${[...items, '...'].join()})`;
      items.push(
        isNumber(element) ? formatNumber(element, bitsAt(first + 2 * at)) : print(cells[objects + at], depth + 1),
      );
    }
    return `(${items.join()})`;
  }

  const result = numberIn(map.notes(Note.VALUE)[0], 0);
  const type = root === UNBOUND && result ? types.get(cells[result]) : undefined;
  return isNumber(type) ? formatNumber(type, bitsAt(result + 1)) : print(root, 0);
}
