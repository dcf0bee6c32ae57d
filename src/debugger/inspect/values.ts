/** Lisp values, read out of a machine's memory. */
import { deeper, finish, type Task } from '../../algorithms/tasks.js';
import type { Engine } from '../../emulator/engine.js';
import { hex } from '../../machine/hex.js';
import {
  CONSTANT_VECTOR_HEAD,
  FIRST_SYMBOL,
  LARGEST_SCALAR,
  NIL,
  ObjectCell,
  PAIR_CELLS,
  RECORD_TAG,
  UNBOUND,
  VECTOR_HEAD,
} from '../../runtime/layout.js';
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

/** The name of a symbol, or what a record with this tag is opened with. A session's latest note is the one to go by. */
function nameOf(map: ProgramMap, word: number): string | undefined {
  const index = word - FIRST_SYMBOL;
  const note = map.notes('symbols').findLast((each) => numberIn(each, 0) <= index);
  const name = note && textIn(note, 1 + index - numberIn(note, 0));
  return name ? harmless(name) : undefined;
}

/** A vector or a record. */
interface Compound {
  readonly opening: string;
  readonly parts: Uint16Array;
  readonly closing: string;
}

function compoundAt(subject: Subject, value: number): Compound | undefined {
  const { engine, map } = subject;
  if (value < FIRST_SYMBOL || nameOf(map, value) || isPair(subject, value)) return undefined;
  const [head, size, items] = engine.cells.subarray(value);
  const first = head === CONSTANT_VECTOR_HEAD ? items : value + ObjectCell.FIELDS;
  const parts = engine.cells.subarray(first, first + size - ObjectCell.FIELDS);
  if (head === VECTOR_HEAD || head === CONSTANT_VECTOR_HEAD) return { opening: '#(', parts, closing: ')' };
  const opening = nameOf(map, head - RECORD_TAG);
  return opening ? { opening, parts, closing: '>' } : undefined;
}

/** As Eloquent writes what has no parts. */
function printAtom({ engine, map }: Subject, value: number): string {
  if (value <= LARGEST_SCALAR) return hex(value, 2);
  if (value === NIL) return '%';
  if (value === UNBOUND) return '<undefined>';
  const symbol = nameOf(map, value);
  if (symbol) return symbol;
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
    if (element === NIL || isPair(subject, element) || compoundAt(subject, element)) return undefined;
    throw cannotApply(format.letter, printAtom(subject, element));
  };
  return printTree(subject, value, maxPairs, whole);
}

/** The items of a list, as `display` writes them. */
export function printDisplayed(subject: Subject, list: number, maxPairs: number): string {
  const { cells } = subject.engine;
  const isText = (byte: number): boolean => byte >= 0x20 || [0x09, 0x0a, 0x0d, 0x1b].includes(byte);
  let text = '';
  for (let left = maxPairs; left > 0 && isPair(subject, list); left--, list = cells[list + 1]) {
    const [number, bytes] = [numberOf(subject, cells[list]), bytesOf(subject, cells[list])];
    const string = bytes?.every(isText) ? new TextDecoder().decode(Uint8Array.from(bytes)) : undefined;
    text += number ?? string ?? printTree(subject, cells[list], maxPairs);
  }
  return harmless(text.trimEnd());
}

/**
 * A value as `write` writes it. Data may be deep, cyclic, or shared so that it prints exponentially long: so this does
 * not use the host's stack, prints what leads to a cycle just once, and puts `...` for all but the first `maxPairs`
 * pairs and items. `whole` may give another text for any atom or element.
 */
export function printTree(
  subject: Subject,
  value: number,
  maxPairs: number,
  whole: (value: number) => string | undefined = () => undefined,
): string {
  const { cells } = subject.engine;
  const marked = new Set<number>();
  let [text, cycles] = ['', 0];

  /** `open` are the pairs around it, up to the nearest object. Only damaged memory has a cycle of those alone. */
  function* print(each: number, open: Set<number>): Task<void> {
    const isCycle = open.has(each) || marked.has(each);
    const known = isCycle ? '<cycle>' : whole(each);
    const compound = known === undefined ? compoundAt(subject, each) : undefined;
    if (isCycle) cycles++;
    if (known !== undefined || !(compound || isPair(subject, each))) text += known ?? printAtom(subject, each);
    else if (maxPairs <= 0) text += '...';
    else yield* deeper(compound ? printCompound(each, compound) : printList(each, open));
  }

  function* printList(rest: number, open: Set<number>): Task<void> {
    const pairs: number[] = [];
    for (; isPair(subject, rest) && !open.has(rest) && maxPairs > 0; rest = cells[rest + 1]) {
      text += pairs.push(rest) === 1 ? '(' : ' ';
      maxPairs--;
      yield* print(cells[rest], open.add(rest));
    }
    if (isPair(subject, rest) && !open.has(rest)) text += ' ...';
    else if (rest !== NIL) {
      text += ' . ';
      yield* print(rest, open);
    }
    text += ')';
    for (const pair of pairs) open.delete(pair);
  }

  function* printCompound(object: number, { opening, parts, closing }: Compound): Task<void> {
    const before = cycles;
    marked.add(object);
    text += opening;
    for (const [index, part] of parts.entries()) {
      if (index > 0 || closing === '>') text += ' ';
      if (maxPairs-- <= 0) {
        text += '...';
        break;
      }
      yield* print(part, new Set());
    }
    text += closing;
    if (cycles === before) marked.delete(object);
  }

  finish(print(value, new Set()));
  return text;
}
