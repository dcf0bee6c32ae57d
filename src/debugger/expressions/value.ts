/** What an expression gives: how it is shown, and the parts that it opens into. */
import { hex } from '../../machine/hex.js';
import type { NumberType } from '../../runtime/flisp/layout.js';
import { NIL } from '../../runtime/layout.js';
import { harmless } from '../../source/excerpt.js';
import { CommandError } from '../command-error.js';
import { dialectOf, eloquent } from '../inspect/dialects.js';
import { flispCells, flispItems, printFlispNumber } from '../inspect/flisp.js';
import { cannotApply, formatNamed } from '../inspect/formats.js';
import { type Datum, fieldNames, shapeOf } from '../inspect/shapes.js';
import { listItems, numberOf, printFormatted, printTree, type Subject } from '../inspect/values.js';

/** It holds only until the machine moves. */
export type Value =
  | { readonly kind: 'lisp'; readonly datum: Datum }
  /** One of fLisp's numbers. */
  | { readonly kind: 'number'; readonly type: NumberType; readonly bits: number }
  /** A cell's contents or an address; a count of steps or frames. */
  | { readonly kind: 'word' | 'count'; readonly number: number }
  /** One that is only ever called, and so has no closure. */
  | { readonly kind: 'procedure'; readonly name: string }
  | { readonly kind: 'absent'; readonly cause: 'not in scope' | 'optimised out' };

export interface NamedValue {
  readonly name: string;
  readonly value: Value;
}

/** As many as gdb prints of an array. */
const MAX_SHOWN = 200;

export const lisp = (datum: Datum): Value => ({ kind: 'lisp', datum });

/** Without the `letter` of a format, a value is shown as its kind usually is. */
export function formatValue(subject: Subject, value: Value, letter?: string, maxItems = MAX_SHOWN): string {
  const format = letter === undefined ? undefined : formatNamed(letter);
  switch (value.kind) {
    case 'absent':
      return `<${value.cause}>`;
    case 'procedure':
      if (format) throw cannotApply(format.letter, 'a procedure');
      return `<procedure ${harmless(value.name)}>`;
    case 'count':
      if (letter === 'c' || letter === 'v') throw cannotApply(letter, 'a count');
      return format ? format.number(value.number, 16) : String(value.number);
    case 'word':
      if (letter === 'v') return formatValue(subject, lisp(value.number));
      return format ? format.number(value.number, 16) : hex(value.number, 4);
    case 'number':
      return printFlispNumber(value.type, value.bits, format);
    case 'lisp': {
      const { datum } = value;
      if (typeof datum === 'number') return dialectOf(subject.map).printValue(subject, datum, maxItems, format);
      return format ? printFormatted(subject, datum, format, maxItems) : printTree(subject, datum, maxItems);
    }
  }
}

/** The items of a list or a vector, by their decimal indices, or the fields of a record. Other values have none. */
export function partsOf(subject: Subject, value: Value): NamedValue[] {
  if (value.kind !== 'lisp') return [];
  const numbered = (items: readonly Value[]): NamedValue[] =>
    items.map((item, at) => ({ name: String(at), value: item }));
  if (typeof value.datum === 'number' && dialectOf(subject.map).isFlisp) {
    const items = flispItems(subject, value.datum);
    return numbered(items.map((item) => (typeof item === 'number' ? lisp(item) : { kind: 'number', ...item })));
  }
  const shape = shapeOf(subject, value.datum);
  if (shape.kind === 'vector') return numbered(Array.from(shape.items, lisp));
  if (shape.kind === 'record') {
    const names = fieldNames(subject.map, shape);
    return Array.from(shape.items, (item, at) => ({ name: names[at] ?? String(at), value: lisp(item) }));
  }
  const { items, end } = listItems(subject, value.datum);
  return [
    ...numbered(items.map(lisp)),
    ...(end === NIL || items.length === 0 ? [] : [{ name: 'cdr', value: lisp(end) }]),
  ];
}

/** The cells within a value that the program can change, as far as its first `maxParts` parts go. */
export function mutableCells(subject: Subject, value: Value, maxParts: number): number[] {
  const cells: number[] = [];
  if (value.kind !== 'lisp') return cells;
  if (typeof value.datum === 'number' && dialectOf(subject.map).isFlisp)
    return flispCells(subject, value.datum, maxParts);
  const parts = new Set([value.datum]);
  for (const datum of parts) {
    const shape = shapeOf(subject, datum);
    if (shape.kind === 'pair') parts.add(shape.car).add(shape.cdr);
    else if (shape.kind === 'vector' || shape.kind === 'record') {
      for (let at = 0; at < shape.items.length; at++) {
        parts.add(shape.items[at]);
        if (shape.firstCell !== undefined) cells.push(shape.firstCell + at);
      }
    }
    if (parts.size > maxParts) break;
  }
  return cells;
}

/** A cell is true unless it is 0, as in gdb. */
export function isTrue(value: Value): boolean {
  if (value.kind === 'absent') throw new CommandError(`the value is ${value.cause}`);
  return value.kind === 'lisp' ? value.datum !== NIL : !('number' in value) || value.number !== 0;
}

/** An Eloquent number is a word as it is to `peek`. Any other Lisp value stands for the cells that hold it. */
export function wordOf(subject: Subject, value: Value): number {
  if ('number' in value) return value.number & 0xffff;
  if (value.kind === 'number' && value.type === 'int') return value.bits & 0xffff;
  if (value.kind === 'lisp') {
    const number =
      typeof value.datum !== 'number' || dialectOf(subject.map) === eloquent
        ? numberOf(subject, value.datum)
        : undefined;
    if (number !== undefined) return number;
    if (typeof value.datum === 'number') return value.datum;
  }
  throw new CommandError(`expected a number, not ${formatValue(subject, value)}`);
}
