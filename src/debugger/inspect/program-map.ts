/** A debug file, indexed by address. docs/debugging.md gives the meaning of each kind of note. */
import { type SymbolNames, symbolNames } from '../../machine/disassemble.js';
import type { DebugInfo, DebugLocation, DebugNote } from '../../machine/formats/debug-info.js';
import { hex } from '../../machine/hex.js';
import type { Location } from '../../source/diagnostics.js';
import { SourcePaths, type SourceTree } from './source-paths.js';

/** What a stretch of code belongs to. Assembly has only its labels to go by. */
export interface Owner {
  readonly kind: 'procedure' | 'routine' | 'outermost' | 'label';
  readonly name: string;
  readonly address: number;
}

export const TOP_LEVEL = 'top level';

const NO_INFO: DebugInfo = {
  target: 'h5vm',
  io: 'hex',
  hash: '',
  files: [],
  scopes: [],
  symbols: [],
  lines: [],
  notes: [],
};

/** How many of `entries`, which are in order, are not past `address`. */
function countUpTo(entries: readonly { readonly address: number }[], address: number): number {
  let low = 0;
  for (let high = entries.length; low < high;) {
    const middle = (low + high) >> 1;
    if (entries[middle].address <= address) low = middle + 1;
    else high = middle;
  }
  return low;
}

function lastUpTo<Entry extends { readonly address: number }>(
  entries: readonly Entry[],
  address: number,
): Entry | undefined {
  return entries[countUpTo(entries, address) - 1];
}

/** A note's operand, which a damaged or foreign debug file may have of the wrong type. */
export function numberIn(note: DebugNote | undefined, index: number): number {
  const operand = note?.operands[index];
  return typeof operand === 'number' ? operand & 0xffff : 0;
}

export function textIn(note: DebugNote | undefined, index: number): string {
  return String(note?.operands[index] ?? '');
}

function ownerIn(note: DebugNote): Owner {
  const { kind, address } = note;
  if (kind === 'outermost') return { kind, name: TOP_LEVEL, address };
  return { kind: kind === 'routine' ? kind : 'procedure', name: textIn(note, 0), address };
}

export class ProgramMap {
  readonly names: SymbolNames;
  readonly sources: SourcePaths;
  /** Whether a compiler has described the code. If not, it is taken for assembly. */
  readonly isCompiled: boolean;
  private readonly notesByKinds = new Map<string, readonly DebugNote[]>();
  private readonly chains = new Map<number, readonly DebugLocation[]>();
  private readonly labels: readonly Owner[];
  private readonly owners: readonly Owner[];

  /** Without `tree`, files go by the names that the debug file has. */
  constructor(
    readonly debug: DebugInfo = NO_INFO,
    tree?: SourceTree,
  ) {
    this.sources = new SourcePaths(debug.files, tree);
    this.names = symbolNames(debug.symbols);
    this.isCompiled = this.notes('outermost').length > 0;
    this.labels = [...this.names.code]
      .filter(([, name]) => !name.includes('.'))
      .map(([address, name]): Owner => ({ kind: 'label', name, address }))
      .sort((a, b) => a.address - b.address);
    this.owners = this.notes('procedure', 'routine', 'outermost')
      .filter(({ kind }, index, all) => kind !== 'outermost' || all[index - 1]?.kind !== 'outermost')
      .map(ownerIn);
  }

  /** Whether it was compiled at -O0. */
  get hasVariables(): boolean {
    return this.notes('variables').length > 0;
  }

  /** In order of address. */
  notes(...kinds: string[]): readonly DebugNote[] {
    const key = kinds.length === 1 ? kinds[0] : kinds.join();
    let notes = this.notesByKinds.get(key);
    if (!notes) {
      notes = this.debug.notes.filter(({ kind }) => kinds.includes(kind));
      this.notesByKinds.set(key, notes);
    }
    return notes;
  }

  /** The last note of these kinds at or before `address`. */
  noteOver(address: number, ...kinds: string[]): DebugNote | undefined {
    return lastUpTo(this.notes(...kinds), address);
  }

  noteAt(address: number, kind: string): DebugNote | undefined {
    const note = this.noteOver(address, kind);
    return note?.address === address ? note : undefined;
  }

  /** The first note of this kind after `address`, in the same procedure. */
  noteAfter(address: number, kind: string): DebugNote | undefined {
    const notes = this.notes(kind);
    const note = notes.at(countUpTo(notes, address));
    return note && this.ownerAt(note.address) === this.ownerAt(address) ? note : undefined;
  }

  locationAt(address: number): DebugLocation | undefined {
    return lastUpTo(this.debug.lines, address)?.location;
  }

  /** Whether a location is in the user's own source. */
  isUsers(location: DebugLocation | undefined): location is DebugLocation {
    return location !== undefined && !this.debug.files[location.file].bundled;
  }

  /** A location, and then the calls that it was inlined at, from the innermost. */
  withCallers(location: DebugLocation | undefined): DebugLocation[] {
    const chain: DebugLocation[] = [];
    for (let at = location; at; at = this.debug.scopes[at.scope ?? -1]?.inlinedAt) chain.push(at);
    return chain;
  }

  /** `withCallers` of the location at `address`. */
  chainAt(address: number): readonly DebugLocation[] {
    let chain = this.chains.get(address);
    if (!chain) this.chains.set(address, (chain = this.withCallers(this.locationAt(address))));
    return chain;
  }

  /** The user's own location, or else that of the user's call which the library's code was inlined at. */
  usersLocationAt(address: number): DebugLocation | undefined {
    return this.chainAt(address).find((location) => this.isUsers(location));
  }

  place({ file, line, column }: DebugLocation): Location {
    return { file: this.sources.nameOf(file), line, column, text: this.debug.files[file].lines.get(line) };
  }

  ownerAt(address: number): Owner | undefined {
    return lastUpTo(this.isAssembly(address) ? this.labels : this.owners, address);
  }

  /** Whether the user wrote this code in assembly, so that the notes of the compiled code before it do not hold. */
  isAssembly(address: number): boolean {
    if (!this.isCompiled) return true;
    const location = this.locationAt(address);
    if (!this.isUsers(location) || !/\.h5asm$/i.test(this.debug.files[location.file].name)) return false;
    return this.locationAt(this.noteOver(address, 'frame', 'link', 'outermost')?.address ?? 0)?.file !== location.file;
  }

  /** Whether `address` is in the part of a procedure that checks its arguments and puts them in place. */
  isPrologue(address: number): boolean {
    const start = this.noteOver(address, 'procedure', 'routine', 'outermost', 'body', 'variables');
    return start?.kind === 'procedure' && this.notes('body').length > 0 && !this.isAssembly(address);
  }

  /** As `0012 <loop+3>`. */
  describeAddress(address: number): string {
    const owner = this.ownerAt(address);
    if (!owner || owner.kind === 'outermost') return hex(address, 4);
    return `${hex(address, 4)} <${owner.name}${address > owner.address ? `+${hex(address - owner.address)}` : ''}>`;
  }
}
