/** Lisp values, read out of a machine's memory. */
import type { Engine } from '../emulator/engine.js';
import { hex } from '../machine/hex.js';
import { LARGEST_SCALAR, NIL, ObjectCell, UNBOUND } from '../runtime/layout.js';
import { harmless } from '../source/excerpt.js';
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
export function printAtom({ engine, map }: Subject, value: number): string {
  if (value <= LARGEST_SCALAR) return hex(value, 2);
  if (value === NIL) return '%';
  if (value === UNBOUND) return '<undefined>';
  const procedure = map.noteAt(engine.cells[value + ObjectCell.HEAD], 'procedure');
  if (!procedure) return `<object ${hex(value, 4)}>`;
  const name = harmless(textIn(procedure, 0));
  return name ? `<procedure ${name}>` : '<procedure>';
}

/**
 * A value in list notation. Data may be deep, cyclic, or shared so that it prints exponentially long: so this does not
 * recurse, marks a pair within itself as `<cycle>`, and puts `...` for all but the first `maxPairs` pairs.
 */
export function printTree(subject: Subject, value: number, maxPairs: number, atom = printAtom): string {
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
    open.has(each) ? '<cycle>' : isPair(subject, each) ? '...' : atom(subject, each);

  for (;;) {
    while (canEnter(value)) {
      text += '(';
      lists.push([]);
      value = enter(value, lists[lists.length - 1]);
    }
    text += leaf(value);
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
