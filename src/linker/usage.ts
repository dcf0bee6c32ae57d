/** How full a program's spaces are, and what takes the code space. It can be said of one that does not fit. */
import { entryOf } from '../algorithms/maps.js';
import type { Space } from '../machine/formats/object.js';
import { harmless } from '../source/excerpt.js';
import { totalSize } from './free-list.js';
import { freeListOf, type Region } from './place.js';
import type { Module, Piece } from './program.js';

const LARGEST = 10;

/** The sections that a compiler's image has for its heap take the rest of RAM. */
const isHeap = ({ section }: Piece): boolean => section.flags.includes('rest');

/** `pooled` are the cells of the drive that hold the linker's constants, and `declared` the instructions that it adds. */
export function describeUsage(
  regions: Readonly<Record<Space, Region>>,
  modules: readonly Module[],
  pooled = 0,
  declared = 0,
): string[] {
  const used = (space: Space): number =>
    regions[space].pieces.reduce((sum, each) => sum + (isHeap(each) ? 0 : each.size), 0);
  const limit = (space: Space): number => totalSize(freeListOf(regions[space]).runs);
  const line = (title: string, count: number, most: number): string =>
    `${title}: ${count} of ${most} (${Math.floor((100 * count) / Math.max(most, 1))}%)`;
  // Code that cannot fill its heap never mentions the end of it, so the section may have been dropped.
  const heap = modules.flatMap(({ pieces }) => pieces).find(isHeap);
  const free = Math.max(limit('ram') - used('ram'), 0);
  return [
    line('instructions', used('code') + declared, limit('code') + declared),
    line('drive cells', used('drive') + pooled, limit('drive')),
    ...(used('graphics') > 0 ? [line('graphics cells', used('graphics'), limit('graphics'))] : []),
    heap
      ? `heap cells: ${heap.reason ? Math.min(heap.size, free) : free} of ${limit('ram')}, all free at the start`
      : `heap cells: 0 of ${limit('ram')}, since it needs no heap`,
    'largest procedures, in instructions:',
    ...[...sizesByProcedure(regions.code.pieces)]
      .sort(([, a], [, b]) => b - a)
      .slice(0, LARGEST)
      .map(([name, size]) => `${String(size).padStart(7)}  ${harmless(name)}`),
  ];
}

/** Code counts for the procedure that it was written in, and what the library adds for the user's that it was copied into. */
function sizesByProcedure(pieces: readonly Piece[]): Map<string, number> {
  const sizes = new Map<string, number>();
  /** A lambda without a name goes by the line of its first code. */
  const lambdas = new Map<unknown, string>();
  for (const { section, module, size } of pieces) {
    const { scopes, files } = module.object;
    const routine = section.flags.includes('entry')
      ? undefined
      : section.notes.find(({ kind }) => kind === 'routine')?.operands[0];
    const starts = section.lines.length > 0 ? section.lines : [{ address: 0, location: undefined }];
    starts.forEach(({ address, location }, index) => {
      let [at, scope] = [location, scopes[location?.scope ?? -1]];
      for (; at && files[at.file].bundled && scope?.inlinedAt; scope = scopes[at.scope ?? -1]) at = scope.inlinedAt;
      const unnamed = module.object.generated ? `${routine ?? 'start-up and shared code'} (runtime)` : section.name;
      const name =
        scope?.name === 'lambda' && at
          ? entryOf(lambdas, scope, () => `lambda at ${files[at.file].name}:${at.line}`)
          : (scope?.name ?? unnamed);
      sizes.set(name, (sizes.get(name) ?? 0) + (starts.at(index + 1)?.address ?? size) - address);
    });
  }
  return sizes;
}
