/** What a word of a machine's memory is, as one of Eloquent's values. */
import type { Engine } from '../../emulator/engine.js';
import { hex } from '../../machine/hex.js';
import {
  CONSTANT_VECTOR_HEAD,
  FIRST_SYMBOL,
  LARGEST_SCALAR,
  NIL,
  ObjectCell,
  RECORD_TAG,
  UNBOUND,
  VECTOR_HEAD,
} from '../../runtime/layout.js';
import { harmless } from '../../source/excerpt.js';
import { numberIn, type ProgramMap, textIn } from './program-map.js';

/** A stopped machine, and what is known of its program. */
export interface Subject {
  readonly engine: Engine;
  readonly map: ProgramMap;
}

/** A word of the machine, or something that an expression has made outside it. */
export type Datum = number | Shape;

export type Shape =
  | { readonly kind: 'pair'; readonly car: Datum; readonly cdr: Datum }
  | ({ readonly kind: 'vector' } & Items)
  | RecordShape
  | { readonly kind: 'scalar' | 'nil' | 'symbol' | 'procedure' | 'unknown'; readonly text: string };

type RecordShape = { readonly kind: 'record'; readonly type: string } & Items;

interface Items {
  readonly items: ArrayLike<Datum>;
  /** Set if they lie in the machine. */
  readonly firstCell?: number;
}

/** A type of record has a symbol of its own, whose name is the type's after this. */
const RECORD_MARK = '<';

export function isPair({ engine, map }: Subject, value: number): boolean {
  const cell = numberIn(map.notes('layout')[0], 0);
  // With no heap, or none yet, the only pairs are the drive's constants.
  return value >= ((cell && engine.cells[cell]) || engine.target.drive.first) && value < 0xffff;
}

export function shapeOf(subject: Subject, datum: Datum): Shape {
  if (typeof datum !== 'number') return datum;
  if (datum <= LARGEST_SCALAR) return { kind: 'scalar', text: hex(datum, 2) };
  if (datum === NIL) return { kind: 'nil', text: '%' };
  if (datum === UNBOUND) return { kind: 'unknown', text: '<undefined>' };
  const { engine, map } = subject;
  const { cells } = engine;
  if (isPair(subject, datum)) return { kind: 'pair', car: cells[datum], cdr: cells[datum + 1] };
  const symbol = nameOf(map, datum);
  if (symbol) return { kind: 'symbol', text: symbol };

  const [head, size = 0, constantItems] = cells.subarray(datum);
  const firstCell = head === CONSTANT_VECTOR_HEAD ? constantItems : datum + ObjectCell.FIELDS;
  const items = cells.subarray(firstCell, Math.max(0, firstCell + size - ObjectCell.FIELDS));
  if (head === VECTOR_HEAD || head === CONSTANT_VECTOR_HEAD) return { kind: 'vector', items, firstCell };
  const type = nameOf(map, head - RECORD_TAG)?.slice(RECORD_MARK.length);
  if (type) return { kind: 'record', type, items, firstCell };
  const procedure = map.noteAt(head, 'procedure');
  if (!procedure) return { kind: 'unknown', text: `<object ${hex(datum, 4)}>` };
  const name = harmless(textIn(procedure, 0));
  return { kind: 'procedure', text: name ? `<procedure ${name}>` : '<procedure>' };
}

/** A session's latest note is the one to go by. */
function nameOf(map: ProgramMap, word: number): string | undefined {
  const index = word - FIRST_SYMBOL;
  const note = map.notes('symbols').findLast((each) => numberIn(each, 0) <= index);
  const name = note && textIn(note, 1 + index - numberIn(note, 0));
  return name ? harmless(name) : undefined;
}

export function symbolNames(map: ProgramMap): string[] {
  return map.notes('symbols').flatMap(({ operands }) => operands.slice(1).map(String));
}

/** Nothing if the program has no such symbol. */
export function symbolWord(map: ProgramMap, name: string): number | undefined {
  const note = map.notes('symbols').findLast(({ operands }) => operands.includes(name));
  return note && FIRST_SYMBOL + numberIn(note, 0) + note.operands.indexOf(name) - 1;
}

export function recordTypes(map: ProgramMap): { readonly name: string; readonly fields: readonly string[] }[] {
  return map.notes('record').map((note) => ({ name: textIn(note, 0), fields: note.operands.slice(1).map(String) }));
}

export function fieldNames(map: ProgramMap, { type, items }: RecordShape): readonly string[] {
  return recordTypes(map).findLast(({ name, fields }) => name === type && fields.length === items.length)?.fields ?? [];
}
