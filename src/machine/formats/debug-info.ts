import type { IoMode, TargetName } from '../targets.js';

/** What a `.h5dbg` file says about an image. */
export interface DebugInfo {
  readonly target: TargetName;
  readonly io: IoMode;
  /** Of the image, so that a stale debug file can be told. */
  readonly hash: string;
  readonly files: readonly DebugFile[];
  readonly scopes: readonly DebugScope[];
  readonly symbols: readonly DebugSymbol[];
  /** Source locations in order of address. An entry applies up to the next one's address. */
  readonly lines: readonly DebugLine[];
  /** Notes in order of address, and those at one address in the order written. */
  readonly notes: readonly DebugNote[];
}

export interface DebugFile {
  readonly name: string;
  /** Whether it ships with the compiler, so that a report should rather point at the code that called it. */
  readonly bundled: boolean;
  /** The text of its lines by number. Those that no code came from may be left out. */
  readonly lines: ReadonlyMap<number, string>;
}

export interface DebugLocation {
  /** An index into `files`. */
  readonly file: number;
  readonly line: number;
  readonly column: number;
  /** An index into `scopes`. */
  readonly scope?: number;
}

/** A procedure of the source, or one copy of it inside another. */
export interface DebugScope {
  readonly name: string;
  readonly inlinedAt?: DebugLocation;
}

export interface DebugSymbol {
  readonly name: string;
  readonly space: 'code' | 'ram' | 'drive' | 'graphics' | 'constant';
  readonly value: number;
}

export interface DebugLine {
  readonly address: number;
  /** Absent for code without a source, such as the runtime. */
  readonly location?: DebugLocation;
}

/** A `.note`: a remark on an instruction that the assembler and linker pass on without knowing what it means. */
export interface DebugNote {
  readonly address: number;
  readonly kind: string;
  readonly operands: readonly (number | string)[];
}
