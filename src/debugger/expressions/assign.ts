/** `set var`: puts a value where a variable of the stopped program is. */
import { decode } from '../../emulator/interpreter.js';
import { CODE_CAPACITY } from '../../machine/instructions.js';
import { PAIR_CELLS } from '../../runtime/layout.js';
import { CommandError } from '../command-error.js';
import { dialectOf } from '../inspect/dialects.js';
import type { Activation } from '../inspect/frames.js';
import { type Datum, type Shape, shapeOf } from '../inspect/shapes.js';
import { numberOf, type Subject } from '../inspect/values.js';
import { cellOf, globalsOf, localsOf, valueOf } from '../inspect/variables.js';
import { formatValue, type Value, wordOf } from './value.js';
import type { SourceVariable } from './variables.js';

/** Gives a warning if the program's code may not expect the value. */
export function assignVariable(
  subject: Subject,
  variable: SourceVariable,
  activation: Activation,
  value: Value,
): string | undefined {
  const { name, type, parts } = variable;
  const { cells: memory } = subject.engine;
  const cells = parts.map((part) => cellOf(subject, part, activation));
  const isShared = [...localsOf(activation, subject.map), ...globalsOf(subject.map)].some(
    (other) =>
      parts.every((part) => part.name !== other.name) && cells.includes(cellOf(subject, other, activation) ?? -1),
  );
  if (
    isShared ||
    parts.every((part) => part.isGlobal && isFolded(subject, part.number)) ||
    !cells.every((cell) => cell !== undefined)
  ) {
    throw new CommandError(
      `'${name}' is never assigned, and the compiler has put its value in the code that uses it`,
      'only a parameter, or a variable that the program assigns, is sure to be read from its cell',
    );
  }
  if (type !== undefined) {
    const bits = type === 'word' ? wordOf(subject, value) : bitsOf(subject, type, value);
    [bits & 0xffff, bits >>> 16, 1].slice(0, cells.length).forEach((word, index) => (memory[cells[index]] = word));
    return undefined;
  }
  if (value.kind !== 'lisp' || (dialectOf(subject.map).isFlisp && typeof value.datum !== 'number'))
    throw new CommandError(`'${name}' cannot hold ${formatValue(subject, value)}`);
  const kindOf = (datum: Datum): string => shapeOf(subject, datum).kind;
  const isOtherKind = kindOf(valueOf(subject, parts[0], activation)) !== kindOf(value.datum);
  memory[cells[0]] = stored(subject, value.datum);
  return isOtherKind
    ? `'${name}' held another kind of value, and the code is ready only for the kinds that the program gives it`
    : undefined;
}

/** Whether the code gives a cell a constant, and neither gives it another nor reads it. */
function isFolded({ engine: { code } }: Subject, cell: number): boolean {
  const instructions = Array.from({ length: CODE_CAPACITY }, (_, address) => decode(code, address));
  const uses = instructions.filter(
    ({ first, firstMode, second, secondMode }) =>
      (first === cell && firstMode !== 'constant') || (second === cell && secondMode !== 'constant'),
  );
  return uses.length === 1 && uses[0].mnemonic === 'set' && uses[0].secondMode === 'constant';
}

/** One of fLisp's numbers takes another of its type, or a whole number. */
function bitsOf(subject: Subject, type: 'int' | 'fix' | 'float', value: Value): number {
  if (value.kind === 'number' && value.type === type) return value.bits;
  const whole =
    value.kind === 'number' && value.type === 'int'
      ? value.bits
      : value.kind === 'lisp'
        ? numberOf(subject, value.datum)
        : undefined;
  if (whole === undefined) throw new CommandError(`expected a whole number, not ${formatValue(subject, value)}`);
  return type === 'int' ? whole : type === 'fix' ? whole << 16 : new Int32Array(Float32Array.of(whole).buffer)[0];
}

/** The word for a value, whose new pairs are made in the program's heap. Nothing changes if that cannot be done. */
function stored({ engine: { cells, counter }, map }: Subject, datum: Datum): number {
  if (typeof datum === 'number') return datum;
  const pairs = new Set<Shape>([datum]);
  for (const shape of pairs) {
    if (shape.kind !== 'pair')
      throw new CommandError('only pairs can be made in the heap, and no new symbol, vector, record or procedure');
    for (const half of [shape.car, shape.cdr]) if (typeof half !== 'number') pairs.add(half);
  }
  if (!map.noteAt(counter, 'variables'))
    throw new CommandError('pairs can be made only at the start of a line, at -O0', "use 'step' first");

  const symbol = (name: string): number | undefined => map.debug.symbols.find((each) => each.name === name)?.value;
  // Pairs are made downwards, as far as the end of the free run, the objects or the heap, whichever the runtime has.
  const [newest, limit] = [symbol('rt.pairs') ?? 0, symbol('rt.floor') ?? symbol('rt.objects')];
  const floor = limit === undefined ? symbol('rt.heap') : cells[limit];
  const first = cells[newest] - PAIR_CELLS * pairs.size;
  if (!newest || floor === undefined || first <= floor)
    throw new CommandError("the program's heap has no room for new pairs here");
  const addresses = new Map([...pairs].map((shape, index) => [shape, first + PAIR_CELLS * index]));
  const wordFor = (half: Datum): number => (typeof half === 'number' ? half : addresses.get(half)!);
  for (const [shape, address] of addresses)
    if (shape.kind === 'pair') cells.set([wordFor(shape.car), wordFor(shape.cdr)], address);
  cells[newest] = first;
  return first;
}
