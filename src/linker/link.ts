/** The linker: resolves, drops what nothing needs, places, patches, and writes. */
import { declarationOf } from '../machine/devices.js';
import { imageHash } from '../machine/formats/debug-file.js';
import type { DebugInfo } from '../machine/formats/debug-info.js';
import { type ObjectFile, type Space, spaces } from '../machine/formats/object.js';
import { CODE_CAPACITY, encodeInstruction, type Instruction, INSTRUCTION_BYTES } from '../machine/instructions.js';
import { instructionAt } from '../machine/patch.js';
import { type CellRange, GRAPHICS_ROM, type Target, type TargetName, targets } from '../machine/targets.js';
import type { Diagnostics, Note } from '../source/diagnostics.js';
import { mergeTables } from './debug-info.js';
import { totalSize } from './free-list.js';
import { applyPatches, checkAssertions, checkInstructions, Pool } from './patch.js';
import { amount, place, type Region, reportOverflow } from './place.js';
import { type Module, modulesOf, type Piece } from './program.js';
import { findEntry, markNeeded } from './reach.js';
import { Resolver } from './resolve.js';
import { describeUsage } from './usage.js';

export interface LinkOptions {
  /** By default the objects' target, or else `h5vm`. */
  readonly target?: TargetName;
  /**
   * For adding to a program that is already loaded: the first free address of each space. The image, the drive and the
   * graphics ROM then hold just what goes there, and no device is declared.
   */
  readonly origin?: { readonly code: number; readonly drive: number; readonly graphics?: number };
  /** Values for the imports that no object exports. */
  readonly symbols?: ReadonlyMap<string, number>;
  /** Cells to leave alone, as with `.reserve`. */
  readonly reserved?: readonly CellRange[];
  /** Whether to drop no section. */
  readonly keepAll?: boolean;
}

export interface Linked {
  readonly image: Uint8Array;
  /** Empty if the program needs none. */
  readonly drive: Uint16Array;
  /** The graphics ROM, likewise. */
  readonly graphics: Uint16Array;
  readonly debug: DebugInfo;
  /** The exported symbols, but for those of sections that were dropped. */
  readonly exports: ReadonlyMap<string, number>;
  readonly layout: Layout;
}

/** Where everything went, for the map and the listing. */
export interface Layout {
  readonly modules: readonly Module[];
  /** Each space's region, with its pieces in order of address. */
  readonly regions: Readonly<Record<Space, Region>>;
  readonly pool: Pool;
  /** The instructions after the code, which declare the program's devices. */
  readonly declaration: { readonly address: number; readonly instructions: readonly Instruction[] };
  readonly resolver: Resolver;
}

export function link(
  objects: readonly ObjectFile[],
  options: LinkOptions,
  diagnostics: Diagnostics,
): Linked | undefined {
  const errorsBefore = diagnostics.errorCount;
  const hasFailed = (): boolean => diagnostics.errorCount > errorsBefore;

  const target = chooseTarget(objects, options.target, diagnostics);
  const given = modulesOf(objects);
  const resolver = new Resolver(given, options.symbols ?? new Map(), diagnostics);
  const entry = findEntry(
    given.flatMap(({ pieces }) => pieces),
    diagnostics,
  );
  const modules = entry ? [entry.module, ...given.filter((module) => module !== entry.module)] : given;
  const pieces = modules.flatMap((module) => module.pieces);
  markNeeded(
    entry,
    pieces.filter(({ section }) => options.keepAll || section.flags.includes('keep')),
    resolver,
    diagnostics,
  );
  if (hasFailed()) return undefined;

  const needed = pieces.filter(({ reason }) => reason);
  if (target.name !== 'gear') refuseGearParts(modules, target, diagnostics);
  if (hasFailed()) return undefined;
  const declared = declarationOf(options.origin ? [] : objects.flatMap(({ devices }) => devices));
  const regions = regionsOf(needed, target, options, objects, declared.length);
  const isCompiled = objects.some(({ generated }) => generated);
  // A compiled program's RAM comes first, since the advice on its other spaces tells the size of the heap.
  for (const space of isCompiled ? new Set(['ram', ...spaces] as const) : spaces) {
    const fix = isCompiled ? fixesForSize[space] : undefined;
    const notes = (): Note[] => describeUsage(regions, modules).map((message) => ({ message }));
    place(regions[space], diagnostics, fix === undefined ? undefined : () => ({ notes: notes(), fix }));
    regions[space].pieces.sort((a, b) => a.address - b.address);
  }
  if (hasFailed()) return undefined;

  const pool = new Pool(poolStart(regions.drive));
  for (const piece of needed) applyPatches(piece, resolver, pool, diagnostics);
  checkPool(pool, regions.drive, diagnostics);
  for (const module of modules) checkAssertions(module, resolver, diagnostics);
  if (hasFailed()) return undefined;
  const codeEnd = endOf(regions.code);
  for (const piece of regions.code.pieces) checkInstructions(piece, target, codeEnd, diagnostics);
  if (hasFailed()) return undefined;

  const image = writeImage(regions.code, declared);
  const io = objects.some((object) => object.io === 'text') ? 'text' : 'hex';
  return {
    image,
    drive: writeRom(regions.drive, pool),
    graphics: writeRom(regions.graphics),
    debug: { target: target.name, io, hash: imageHash(image), ...mergeTables(modules, regions.code.pieces, resolver) },
    exports: exportedValues(resolver),
    layout: { modules, regions, pool, declaration: { address: codeEnd, instructions: declared }, resolver },
  };
}

function chooseTarget(objects: readonly ObjectFile[], asked: TargetName | undefined, diagnostics: Diagnostics): Target {
  const first = objects.find(({ target }) => target);
  const chosen = asked ?? first?.target ?? 'h5vm';
  for (const { name, target = chosen } of objects) {
    if (target === chosen) continue;
    const other = asked ? `--target asks for ${asked}` : `${first?.name} for ${chosen}`;
    diagnostics.error('target-mismatch', undefined, `${name} was built for target ${target}, but ${other}`, {
      fix: 'build them all with the same --target; a source that suits both can say .target any',
    });
  }
  return targets[chosen];
}

function refuseGearParts(modules: readonly Module[], { name }: Target, diagnostics: Diagnostics): void {
  const fix = 'build it with --target gear';
  for (const module of modules) {
    for (const device of module.object.devices) {
      const message = `${module.object.name} uses the ${device} device, which target ${name} does not have`;
      diagnostics.error('wrong-target', undefined, message, { fix });
    }
    for (const { section } of module.pieces.filter(({ section, reason }) => reason && section.space === 'graphics')) {
      const message = `section ${section.name} is for the graphics ROM, which target ${name} does not have`;
      diagnostics.add(module.diagnostic('error', section.location, { id: 'wrong-target', message, fix }));
    }
  }
}

const fixesForSize: Partial<Record<Space, string>> = {
  code: 'make the program shorter; -Os makes the smallest code, and -O2 falls back to it',
  drive: 'the drive holds the strings, the quoted data and the constant vectors; make those smaller',
};

/** The last `trailer` instructions of the code space are kept free. */
function regionsOf(
  pieces: readonly Piece[],
  target: Target,
  options: LinkOptions,
  objects: readonly ObjectFile[],
  trailer: number,
): Record<Space, Region> {
  const { code = 0, drive = target.drive.first, graphics = GRAPHICS_ROM.first } = options.origin ?? {};
  const cells = [...(options.reserved ?? []), ...objects.flatMap(({ reserved }) => reserved)];
  const region = (space: Space, ranges: readonly CellRange[], reserved: readonly CellRange[]): Region => ({
    ...{ space, ranges, reserved },
    pieces: pieces.filter(({ section }) => section.space === space),
  });
  return {
    code: region('code', [{ first: code, last: CODE_CAPACITY - 1 - trailer }], []),
    ram: region('ram', target.ram, cells),
    drive: region('drive', [{ first: drive, last: target.drive.last }], cells),
    graphics: region('graphics', [{ first: graphics, last: GRAPHICS_ROM.last }], cells),
  };
}

function endOf({ pieces, ranges }: Region): number {
  return pieces.reduce((most, { end, size }) => (size > 0 ? Math.max(most, end) : most), ranges[0].first);
}

/** After all other data, and after the cells that are reserved in the drive. */
function poolStart(drive: Region): number {
  const [{ last: top }] = drive.ranges;
  return drive.reserved.reduce((most, { last }) => (last < top ? Math.max(most, last + 1) : most), endOf(drive));
}

function checkPool(pool: Pool, drive: Region, diagnostics: Diagnostics): void {
  const [{ first, last }] = drive.ranges;
  const top = drive.reserved.reduce(
    (least, range) => (range.last >= last ? Math.min(least, range.first - 1) : least),
    last,
  );
  if (pool.end === pool.start || pool.end <= top + 1) return;
  const note = {
    message: `${amount(pool.addresses.size, 'drive')} for constants that share an instruction with a pointer`,
  };
  reportOverflow(drive, pool.end - first, totalSize([{ first, last: Math.max(top, first - 1) }]), diagnostics, [note]);
}

function writeImage(code: Region, trailer: readonly Instruction[]): Uint8Array {
  const origin = code.ranges[0].first;
  const length = endOf(code) - origin;
  const image = new Uint8Array((length + trailer.length) * INSTRUCTION_BYTES);
  for (const { address, size, words } of code.pieces) {
    for (let offset = 0; offset < size; offset++)
      encodeInstruction(image, address - origin + offset, instructionAt(words, offset));
  }
  trailer.forEach((instruction, offset) => encodeInstruction(image, length + offset, instruction));
  return image;
}

function writeRom(rom: Region, pool = new Pool(0)): Uint16Array {
  const origin = rom.ranges[0].first;
  const cells = new Uint16Array((pool.end > pool.start ? pool.end : endOf(rom)) - origin);
  for (const { address, size, words } of rom.pieces) if (size > 0) cells.set(words, address - origin);
  for (const [value, address] of pool.addresses) cells[address - origin] = value;
  return cells;
}

function exportedValues(resolver: Resolver): Map<string, number> {
  const values = new Map<string, number>();
  for (const [name, { module, symbol }] of resolver.exports) {
    const value = resolver.valueOf(module.firstTerm + symbol.term);
    if (typeof value === 'number') values.set(name, value);
  }
  return values;
}
