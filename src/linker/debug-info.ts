/** Merges the objects' tables into those of the debug file. */
import { fits } from '../machine/arithmetic.js';
import type {
  DebugFile,
  DebugInfo,
  DebugLine,
  DebugLocation,
  DebugNote,
  DebugScope,
  DebugSymbol,
} from '../machine/formats/debug-info.js';
import type { Module, Piece } from './program.js';
import type { Resolver } from './resolve.js';

type Tables = Pick<DebugInfo, 'files' | 'scopes' | 'symbols' | 'lines' | 'notes'>;

/** `code` is in order of address. The first module's files and scopes keep their indices. */
export function mergeTables(modules: readonly Module[], code: readonly Piece[], resolver: Resolver): Tables {
  const files: DebugFile[] = [];
  const scopes: DebugScope[] = [];
  const renumberers = new Map<Module, (location: DebugLocation) => DebugLocation>();
  for (const module of modules) {
    if (!module.pieces.some(({ reason }) => reason)) continue;
    const [fileBase, scopeBase] = [files.length, scopes.length];
    const renumber = (location: DebugLocation): DebugLocation => {
      if (fileBase === 0 && scopeBase === 0) return location;
      const moved = { ...location, file: fileBase + location.file };
      return location.scope === undefined ? moved : { ...moved, scope: scopeBase + location.scope };
    };
    renumberers.set(module, renumber);
    for (const file of module.object.files) files.push(file);
    for (const { name, inlinedAt } of module.object.scopes)
      scopes.push(inlinedAt ? { name, inlinedAt: renumber(inlinedAt) } : { name });
  }

  const lines: DebugLine[] = [];
  const addLine = (address: number, location?: DebugLocation): void => {
    if (lines.at(-1)?.address === address) lines.pop();
    if (location) lines.push({ address, location });
    else if (lines.at(-1)?.location) lines.push({ address });
  };
  for (const piece of code.filter(({ size }) => size > 0)) {
    const renumber = renumberers.get(piece.module);
    for (const { address, location } of piece.section.lines)
      addLine(piece.address + address, location && renumber?.(location));
    addLine(piece.end);
  }

  const symbols = modules.flatMap((module) => symbolsOf(module, resolver));
  const notes = code.flatMap((piece) => notesOf(piece, resolver)).sort((a, b) => a.address - b.address);
  return { files, scopes, symbols, lines, notes };
}

export interface PlacedSymbol extends DebugSymbol {
  readonly piece?: Piece;
}

/** The module's symbols that have a value in the linked program. */
export function placedSymbols(module: Module, resolver: Resolver): PlacedSymbol[] {
  const symbols: PlacedSymbol[] = [];
  for (const { name, term: index } of module.object.symbols) {
    const value = resolver.valueOf(module.firstTerm + index);
    if (typeof value !== 'number' || !fits(value, 16)) continue;
    const term = module.object.terms[index];
    const piece = 'section' in term ? module.pieces[term.section] : undefined;
    symbols.push({ name, space: piece?.section.space ?? 'constant', value: value & 0xffff, piece });
  }
  return symbols;
}

function symbolsOf(module: Module, resolver: Resolver): DebugSymbol[] {
  return placedSymbols(module, resolver).map(({ name, space, value }) => ({ name, space, value }));
}

/** A note that names what is not in the program is left out. */
function notesOf({ section, module, address }: Piece, resolver: Resolver): DebugNote[] {
  return section.notes.flatMap(({ offset, kind, operands: written }) => {
    const operands: (number | string)[] = [];
    for (const operand of written) {
      if (typeof operand === 'string') operands.push(operand);
      else {
        const value = resolver.valueOf(module.firstTerm + operand);
        if (typeof value !== 'number') return [];
        operands.push(value);
      }
    }
    return [{ address: address + offset, kind, operands }];
  });
}
