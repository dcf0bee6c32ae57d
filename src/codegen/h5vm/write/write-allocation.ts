/** Makes room on the heap: in line, with the call of the collector out of the way, or by a subroutine. */
import { hex } from '../../../machine/hex.js';
import { type Argument, cell, constant, pointer, type Step } from '../code.js';
import { collector, HEAP, Runtime } from '../runtime-names.js';
import { SHARED_STACK, type Text } from './text.js';

type Kind = 'pair' | 'object';

export interface Heap {
  /** Set if the heap cannot fill up. */
  readonly mostOnHeap: number | undefined;
  readonly makesObjects: boolean;
  readonly collectsAlways: boolean;
  /** The kinds that are made by a subroutine. For a pair, that takes the halves in cells of its own. */
  readonly shared: readonly Kind[];
}

/** The code that an allocation is a part of. */
interface Owner {
  fresh(name: string): string;
  /** Writes something after all the rest. */
  later(write: () => void): void;
}

export const MASK_BITS = 16;

export const allocatorId = (kind: Kind): string => `rt.${kind.toUpperCase()}`;
const allocatorLabel = (kind: Kind): string => `rt.new_${kind}`;

export function writeAllocation(step: Step & { op: 'reserve' }, text: Text, heap: Heap, owner: Owner): void {
  const { what, args, roots = [] } = step;
  if (heap.mostOnHeap !== undefined) {
    text.needs.parts.add(HEAP);
    return bump(what, args[0], text);
  }
  if (!heap.shared.includes(what)) return inLine(what, args[0], () => nameRoots(roots, text), text, heap, owner);
  if (what === 'object') text.operate('set', cell('rt.size'), args[0]);
  nameRoots(roots, text);
  const tail = { stack: SHARED_STACK, jump: `jmp ${allocatorLabel(what)}` };
  text.instruction(`call =${allocatorId(what)} ${SHARED_STACK}`, 'fixed', { tail });
}

/** A subroutine's caller has named the roots, whether or not they are wanted, so it has to forget them again. */
export function writeAllocator(kind: Kind, text: Text, elsewhere: Text, heap: Heap): void {
  const { needs } = text;
  const cold: (() => void)[] = [];
  const owner: Owner = { fresh: (name) => needs.labels.within('allocator', name), later: (write) => cold.push(write) };
  text.frame = 'outermost 0 0';
  text.instruction(`func =${allocatorId(kind)}`);
  text.frame = `link ${text.nameOf(cell('rt.shared+1'))}`;
  text.note('routine', '"allocate"');
  text.label(allocatorLabel(kind));
  inLine(kind, cell(kind === 'pair' ? Runtime.CDR : 'rt.size'), () => {}, text, heap, owner);
  if (kind === 'pair') text.operate('set', pointer(Runtime.PAIRS), cell(Runtime.CAR));
  // The halves are roots, and an object may be made before the next pair is.
  if (kind === 'pair' && heap.makesObjects)
    for (const half of [Runtime.CAR, Runtime.CDR]) text.load(cell(half), constant(0));
  for (let word = 0; word <= needs.lastRoot / MASK_BITS; word++) text.load(maskCell(word), constant(0));
  text.instruction(`ret =0 ${SHARED_STACK}`);
  // The start-up runs from one definition to the next, so what is seldom run has to stand elsewhere.
  const end = text.lines.length;
  text.note('routine', '"allocate"');
  for (const write of cold) write();
  elsewhere.lines.push(...text.lines.splice(end));
}

function bump(what: Kind, argument: Argument, text: Text): void {
  if (what === 'object') return text.operate('add', cell(Runtime.OBJECTS), argument);
  text.operate('sub', cell(Runtime.PAIRS), constant(1));
  text.operate('set', pointer(Runtime.PAIRS), argument);
  text.operate('sub', cell(Runtime.PAIRS), constant(1));
}

function inLine(what: Kind, argument: Argument, prepare: () => void, text: Text, heap: Heap, owner: Owner): void {
  const [retry, full] = [owner.fresh('allocate'), owner.fresh('full')];
  const collect = (entry: string): void => {
    prepare();
    text.needs.parts.add(collector.part);
    text.operate('set', cell(collector.link), constant(`${retry}+1`));
    text.instruction(`jmp ${text.nameOf(cell(entry))}`);
  };
  if (heap.collectsAlways) collect(collector.label);
  text.label(retry);
  if (heap.makesObjects) {
    bump(what, argument, text);
    text.operate('cmp', cell(Runtime.OBJECTS), cell(Runtime.PAIRS));
    text.operate('set', cell(Runtime.ZERO), cell(Runtime.CARRY));
    text.instruction(`jz ${full}`);
  } else {
    text.operate('cmp', cell(Runtime.PAIRS), cell(Runtime.FLOOR));
    text.instruction(`jz ${full}`);
    bump(what, argument, text);
  }
  owner.later(() => {
    text.label(full);
    if (what === 'object') text.operate('set', cell('rt.need'), argument);
    collect(`${collector.label}.${what}`);
  });
}

const maskCell = (word: number): Argument => cell(word ? `rt.live+${hex(word)}` : 'rt.live');

/** The collector is told which cells are roots by a bit for each. */
function nameRoots(roots: readonly number[], text: Text): void {
  const { needs } = text;
  const masks = new Map<number, number>();
  for (const root of roots) {
    const word = Math.floor(root / MASK_BITS);
    masks.set(word, (masks.get(word) ?? 0) | (1 << (root % MASK_BITS)));
    needs.lastRoot = Math.max(needs.lastRoot, root);
  }
  needs.mostRoots = Math.max(needs.mostRoots, roots.length);
  for (const [word, mask] of masks) text.operate('set', maskCell(word), constant(mask));
}
