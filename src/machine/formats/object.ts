/** A relocatable object: what the assembler gives and the linker takes. */
import type { Operator } from '../arithmetic.js';
import type { DeviceName } from '../devices.js';
import type { CellRange, IoMode, TargetName } from '../targets.js';
import type { DebugFile, DebugLine, DebugLocation, DebugScope } from './debug-info.js';

export interface ObjectFile {
  /** The object's name in messages: its path, or its source's. It is not stored in the file. */
  readonly name: string;
  /** Where each of `files` was found, for messages. It is not stored either. */
  readonly paths?: readonly string[];
  /** Absent if the object suits both targets. */
  readonly target?: TargetName;
  readonly io?: IoMode;
  readonly devices: readonly DeviceName[];
  /** Whether a compiler wrote it. Its locations are then in the compiler's source, and its instructions are trusted. */
  readonly generated: boolean;
  readonly sections: readonly Section[];
  readonly terms: readonly Term[];
  readonly symbols: readonly ObjectSymbol[];
  readonly assertions: readonly Assertion[];
  readonly reserved: readonly CellRange[];
  readonly files: readonly DebugFile[];
  readonly scopes: readonly DebugScope[];
}

export const spaces = ['code', 'ram', 'drive', 'graphics'] as const;
export type Space = (typeof spaces)[number];

/** Whether a space is read-only data, which is loaded from a file. */
export function isRom(space: Space): space is 'drive' | 'graphics' {
  return space === 'drive' || space === 'graphics';
}

/** How many of a section's `words` each address takes. An instruction's are its first byte and its operands. */
export const wordsPerAddress: Readonly<Record<Space, number>> = { code: 3, ram: 0, drive: 1, graphics: 1 };

/** `first` marks the section that has the source's first instruction. The others are attributes of `.section`. */
export const sectionFlags = ['entry', 'keep', 'rest', 'first'] as const;
export type SectionFlag = (typeof sectionFlags)[number];

/** What the linker places, or drops, as a whole. Offsets count instructions or cells from its start. */
export interface Section {
  readonly name: string;
  readonly space: Space;
  readonly size: number;
  readonly flags: readonly SectionFlag[];
  readonly at?: number;
  readonly align: number;
  readonly location?: DebugLocation;
  readonly words: readonly number[];
  readonly patches: readonly Patch[];
  /** The offsets of the instructions that `.inst` gave, which nothing questions. */
  readonly verbatim: readonly number[];
  /** Their addresses are offsets. */
  readonly lines: readonly DebugLine[];
  readonly notes: readonly ObjectNote[];
}

/** A node of the object's expressions. An operation's operands are the indices of earlier terms. */
export type Term =
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'address'; readonly section: number; readonly offset: number }
  /** The address after a section, which for one that takes the rest of RAM only the linker knows. */
  | { readonly kind: 'end'; readonly section: number }
  | { readonly kind: 'import'; readonly name: string }
  | { readonly kind: 'operation'; readonly operator: Operator; readonly left: number; readonly right: number };

/**
 * Where a value goes. `branch` is the target of `jz`, and `distance` that of a `skpz` or `skmz`. A pooled operand gets
 * the address of a drive cell that holds the value.
 */
export const codeFields = ['first', 'second', 'branch', 'distance', 'pooled-first', 'pooled-second'] as const;
export const dataFields = ['word', 'byte'] as const;
export type Field = (typeof codeFields | typeof dataFields)[number];

export interface Patch {
  readonly offset: number;
  readonly field: Field;
  readonly term: number;
}

export interface ObjectSymbol {
  readonly name: string;
  readonly term: number;
  readonly exported: boolean;
  /** Recorded for those that are exported. */
  readonly location?: DebugLocation;
}

export interface Assertion {
  readonly term: number;
  readonly message: string;
  readonly location?: DebugLocation;
}

export interface ObjectNote {
  readonly offset: number;
  readonly kind: string;
  /** A number is the index of a term. */
  readonly operands: readonly (number | string)[];
}
