/** Lisp values, read out of a machine's memory. */
import { deeper, finish, type Task } from '../../algorithms/tasks.js';
import { LARGEST_SCALAR, NIL } from '../../runtime/layout.js';
import { harmless } from '../../source/excerpt.js';
import { cannotApply, type Format, quoteBytes } from './formats.js';
import { type Datum, type Shape, shapeOf, type Subject } from './shapes.js';

export type { Subject };

/** A list that is longer than memory is a cycle. */
const LONGEST_LIST = 0x8000;

const isScalar = (datum: Datum): datum is number => typeof datum === 'number' && datum <= LARGEST_SCALAR;

/** A scalar, or the pair of a high and a low byte. */
export function numberOf(subject: Subject, value: Datum): number | undefined {
  if (isScalar(value)) return value;
  const shape = shapeOf(subject, value);
  return shape.kind === 'pair' && isScalar(shape.car) && isScalar(shape.cdr) ? (shape.car << 8) | shape.cdr : undefined;
}

/** The items of a list, and what it ends in. Any other value has no items, and is its own end. */
export function listItems(subject: Subject, list: Datum, most = LONGEST_LIST): { items: Datum[]; end: Datum } {
  const items: Datum[] = [];
  for (
    let shape = shapeOf(subject, list);
    shape.kind === 'pair' && items.length < most;
    shape = shapeOf(subject, list)
  ) {
    items.push(shape.car);
    list = shape.cdr;
  }
  return { items, end: list };
}

/** The elements of a list of scalars. */
export function bytesOf(subject: Subject, value: Datum): number[] | undefined {
  const { items, end } = listItems(subject, value);
  return end === NIL && items.every(isScalar) ? items : undefined;
}

/** A number, a string, or a list of those, however nested. */
export function printFormatted(subject: Subject, value: Datum, format: Format, maxPairs: number): string {
  if (value === NIL && !format.isText) throw cannotApply(format.letter, 'the empty list');
  const whole = (element: Datum): string | undefined => {
    const number = numberOf(subject, element);
    if (number !== undefined) return format.number(number, 16);
    const bytes = format.isText ? bytesOf(subject, element) : undefined;
    if (bytes) return quoteBytes(bytes);
    const shape = shapeOf(subject, element);
    if ('text' in shape && element !== NIL) throw cannotApply(format.letter, shape.text);
    return undefined;
  };
  return printTree(subject, value, maxPairs, whole);
}

/** The items of a list, as `display` writes them. */
export function printDisplayed(subject: Subject, list: number, maxPairs: number): string {
  const isText = (byte: number): boolean => byte >= 0x20 || [0x09, 0x0a, 0x0d, 0x1b].includes(byte);
  let text = '';
  for (const item of listItems(subject, list, maxPairs).items) {
    const [number, bytes] = [numberOf(subject, item), bytesOf(subject, item)];
    const string = bytes?.every(isText) ? new TextDecoder().decode(Uint8Array.from(bytes)) : undefined;
    text += number ?? string ?? printTree(subject, item, maxPairs);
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
  value: Datum,
  maxPairs: number,
  whole: (value: Datum) => string | undefined = () => undefined,
): string {
  const marked = new Set<Datum>();
  let [text, cycles] = ['', 0];

  /** `open` are the pairs around it, up to the nearest object. Only damaged memory has a cycle of those alone. */
  function* print(each: Datum, open: Set<Datum>): Task<void> {
    const isCycle = open.has(each) || marked.has(each);
    const known = isCycle ? '<cycle>' : whole(each);
    const shape = shapeOf(subject, each);
    if (isCycle) cycles++;
    if (known !== undefined) text += known;
    else if ('text' in shape) text += shape.text;
    else if (maxPairs <= 0) text += '...';
    else yield* deeper(shape.kind === 'pair' ? printList(each, open) : printItems(each, shape));
  }

  function* printList(rest: Datum, open: Set<Datum>): Task<void> {
    const pairs: Datum[] = [];
    let shape = shapeOf(subject, rest);
    for (; shape.kind === 'pair' && !open.has(rest) && maxPairs > 0; shape = shapeOf(subject, (rest = shape.cdr))) {
      text += pairs.push(rest) === 1 ? '(' : ' ';
      maxPairs--;
      yield* print(shape.car, open.add(rest));
    }
    if (shape.kind === 'pair' && !open.has(rest)) text += ' ...';
    else if (rest !== NIL) {
      text += ' . ';
      yield* print(rest, open);
    }
    text += ')';
    for (const pair of pairs) open.delete(pair);
  }

  function* printItems(object: Datum, shape: Shape & { kind: 'vector' | 'record' }): Task<void> {
    const before = cycles;
    const isRecord = shape.kind === 'record';
    marked.add(object);
    text += isRecord ? `<${shape.type}` : '#(';
    for (let index = 0; index < shape.items.length; index++) {
      if (index > 0 || isRecord) text += ' ';
      if (maxPairs-- <= 0) {
        text += '...';
        break;
      }
      yield* print(shape.items[index], new Set());
    }
    text += isRecord ? '>' : ')';
    if (cycles === before) marked.delete(object);
  }

  finish(print(value, new Set()));
  return text;
}
