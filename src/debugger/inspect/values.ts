/** Lisp values, read out of a machine's memory. */
import type { Engine } from '../../emulator/engine.js';
import { hex } from '../../machine/hex.js';
import { LARGEST_SCALAR, NIL, ObjectCell, PAIR_CELLS, UNBOUND } from '../../runtime/layout.js';
import { harmless } from '../../source/excerpt.js';
import { cannotApply, type Format, quoteBytes } from './formats.js';
import { numberIn, type ProgramMap, textIn } from './program-map.js';

/** A stopped machine, and what is known of its program. */
export interface Subject {
  readonly engine: Engine;
  readonly map: ProgramMap;
}

export function isPair({ engine, map }: Subject, value: number): boolean {
  const cell = numberIn(map.notes('layout')[0], 0);
  // With no heap, or none yet, the only pairs are the drive's constants.
  return value >= ((cell && engine.cells[cell]) || engine.target.drive.first) && value < 0xffff;
}

/** As Eloquent writes what is not a pair. */
function printAtom({ engine, map }: Subject, value: number): string {
  if (value <= LARGEST_SCALAR) return hex(value, 2);
  if (value === NIL) return '%';
  if (value === UNBOUND) return '<undefined>';
  const procedure = map.noteAt(engine.cells[value + ObjectCell.HEAD], 'procedure');
  if (!procedure) return `<object ${hex(value, 4)}>`;
  const name = harmless(textIn(procedure, 0));
  return name ? `<procedure ${name}>` : '<procedure>';
}

/** A scalar, or the pair of a high and a low byte. */
export function numberOf(subject: Subject, value: number): number | undefined {
  if (value <= LARGEST_SCALAR) return value;
  const [high, low] = subject.engine.cells.subarray(value, value + PAIR_CELLS);
  return isPair(subject, value) && Math.max(high, low) <= LARGEST_SCALAR ? (high << 8) | low : undefined;
}

/** The elements of a list of scalars. One that is longer than memory is a cycle. */
function bytesOf(subject: Subject, value: number): number[] | undefined {
  const { cells } = subject.engine;
  const bytes: number[] = [];
  for (; value !== NIL; value = cells[value + 1]) {
    if (!isPair(subject, value) || cells[value] > LARGEST_SCALAR || bytes.length > cells.length / PAIR_CELLS)
      return undefined;
    bytes.push(cells[value]);
  }
  return bytes;
}

/** A number, a string, or a list of those, however nested. */
export function printFormatted(subject: Subject, value: number, format: Format, maxPairs: number): string {
  if (value === NIL && !format.isText) throw cannotApply(format.letter, 'the empty list');
  const whole = (element: number): string | undefined => {
    const number = numberOf(subject, element);
    if (number !== undefined) return format.number(number, 16);
    const bytes = format.isText ? bytesOf(subject, element) : undefined;
    if (bytes) return quoteBytes(bytes);
    if (element === NIL || isPair(subject, element)) return undefined;
    throw cannotApply(format.letter, printAtom(subject, element));
  };
  return printTree(subject, value, maxPairs, whole);
}

/**
 * A value in list notation. Data may be deep, cyclic, or shared so that it prints exponentially long: so this does not
 * recurse, marks a pair within itself as `<cycle>`, and puts `...` for all but the first `maxPairs` pairs.
 * `whole` may give another text for any atom or element.
 */
export function printTree(
  subject: Subject,
  value: number,
  maxPairs: number,
  whole: (value: number) => string | undefined = () => undefined,
): string {
  const { cells } = subject.engine;
  /** For each list that is open, its pairs so far. */
  const lists: number[][] = [];
  const open = new Set<number>();
  let text = '';
  const canEnter = (each: number): boolean => isPair(subject, each) && !open.has(each) && maxPairs > 0;
  const enter = (pair: number, list: number[]): number => {
    maxPairs--;
    open.add(pair);
    list.push(pair);
    return cells[pair];
  };
  const leaf = (each: number): string =>
    open.has(each) ? '<cycle>' : isPair(subject, each) ? '...' : (whole(each) ?? printAtom(subject, each));

  for (;;) {
    while (canEnter(value) && whole(value) === undefined) {
      text += '(';
      lists.push([]);
      value = enter(value, lists[lists.length - 1]);
    }
    text += whole(value) ?? leaf(value);
    for (;;) {
      const list = lists.at(-1);
      if (!list) return text;
      const tail = cells[list[list.length - 1] + 1];
      if (canEnter(tail)) {
        text += ' ';
        value = enter(tail, list);
        break;
      }
      const rest = leaf(tail);
      text += tail === NIL ? ')' : rest === '...' ? ' ...)' : ` . ${rest})`;
      for (const pair of list) open.delete(pair);
      lists.pop();
    }
  }
}
