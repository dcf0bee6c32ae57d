/** The assembly of Eloquent's library, in the files src/runtime/library/*.h5asm. */
import type { Routine } from './core.js';
import { Kind, type Kinds } from './kinds.js';

interface Outline {
  /** By default what the names of its cells start with. */
  readonly label?: string;
  readonly takes?: readonly string[];
  readonly gives?: Readonly<Record<string, Kinds>>;
  readonly effect?: Routine['effect'];
}

/** A routine of `library/PART.h5asm` whose cells, the link too, are called `rt.PREFIX.NAME`. */
function routine(
  part: string,
  prefix: string,
  { label = prefix, takes = [], gives = {}, effect = 'some' }: Outline,
): Routine {
  const cell = (name: string): string => `rt.${prefix}.${name}`;
  return {
    label: `rt.${label}`,
    part: `library/${part}.h5asm`,
    link: cell('link'),
    parameters: takes.map(cell),
    results: Object.entries(gives).map(([name, kinds]) => ({ cell: cell(name), kinds })),
    effect,
  };
}

function arithmetic(
  part: string,
  prefix: string,
  takes: readonly string[],
  gives: readonly string[],
  compute: Routine['compute'],
): Routine {
  const words = Object.fromEntries(gives.map((name) => [name, Kind.WORD]));
  return { ...routine(part, prefix, { takes, gives: words, effect: 'none' }), compute };
}

export const multiplyBytes = arithmetic('multiply', 'multiply', ['product', 'factor'], ['product'], (x, y) => [x * y]);
export const multiplyWords = arithmetic('multiply', 'multiply16', ['left', 'right'], ['product'], (x, y) => [
  (x * y) & 0xffff,
]);
export const divideBytes = arithmetic('divide', 'divide', ['pair', 'divisor'], ['pair'], (x, y) => [
  ((x % y) << 8) | Math.floor(x / y),
]);
export const divideWords = arithmetic('divide', 'divide16', ['rest', 'divisor'], ['quotient', 'rest'], (x, y) => [
  Math.floor(x / y),
  x % y,
]);

export const libraryRoutines: Readonly<Record<string, Routine>> = {
  'multiply-bytes': multiplyBytes,
  'multiply-words': multiplyWords,
  'divide-bytes': divideBytes,

  'random-word': routine('random', 'random', { gives: { word: Kind.WORD } }),
  'seed-random': routine('random', 'seed', { takes: ['value'] }),

  'take-byte': routine('input', 'input', { label: 'input.take', gives: { byte: Kind.SCALAR } }),
  'look-ahead': routine('input', 'input', { label: 'input.look', gives: { byte: Kind.SCALAR } }),

  'fill-block': routine('fill', 'fill', { takes: ['cell', 'columns', 'rows', 'colour'] }),
  'draw-glyph': routine('font', 'glyph', { takes: ['number', 'bits', 'cell', 'colour'] }),
  'end-frame': routine('frame', 'frame', {}),
  'earlier-buttons': routine('frame', 'frame', { label: 'frame.buttons', gives: { result: Kind.SCALAR } }),
  'frames-ended': routine('frame', 'frame', { label: 'frame.count', gives: { result: Kind.WORD } }),
};

/** Likewise, of `gear/PART.h5asm`. */
function onGear(part: string, prefix: string, outline: Outline): Routine {
  return { ...routine(part, prefix, outline), part: `gear/${part}.h5asm` };
}

/** These assemble only for the Gear. */
export const gearRoutines: Readonly<Record<string, Routine>> = {
  blit: onGear('blit', 'blit', { takes: ['kind', 'source', 'cell', 'last', 'rows', 'across', 'down'] }),
  'items-at': onGear('tiles', 'items', { takes: ['address'], gives: { address: Kind.WORD } }),
  'choose-tiles': onGear('tiles', 'tiles', { takes: ['items', 'count', 'head', 'shape', 'width'] }),
  'draw-strip': onGear('tiles', 'strip', { takes: ['item', 'count', 'cell', 'last', 'rows', 'skip'] }),
  'voice-cells': onGear('sound', 'voice', { takes: ['cells'], gives: { cells: Kind.WORD } }),
  'slot-cell': onGear('saves', 'slot', { takes: ['cell'], gives: { cell: Kind.WORD } }),
};
