/** What the rest of the compiler knows of a language. */
import type { Program, Site } from '../core/core.js';
import type { IoMode, TargetName } from '../machine/targets.js';
import type { Diagnostics } from '../source/diagnostics.js';
import type { Host } from '../source/host.js';
import type { SourceFile } from '../source/source-file.js';

export interface FrontEndOptions {
  readonly host: Host;
  readonly includePaths: readonly string[];
  readonly strict: boolean;
  readonly target: TargetName;
  /** Set if the program's own cells leave room for fewer symbols than usual. */
  readonly mostSymbols?: number;
}

export interface Translation {
  /** For `--emit ast`. */
  readonly tree: unknown;
  /** For `--emit expanded`, in a language whose macros the compiler expands. */
  readonly expanded?: () => string;
  readonly program: Program;
  /** Set if `program` is an evaluator: all translations with this name have the same, and differ in their `scriptData`. */
  readonly sharedAs?: string;
  /** Assembly that is to follow that of `program`. */
  readonly scriptData?: string;
  readonly io: IoMode;
  /** Whether it has no use for cells of its own, so that by default the heap gets them. */
  readonly needsNoUserRam?: boolean;
  /** For the debugger: each a kind and operands, as `.note` takes them. */
  readonly notes?: readonly string[];
  /** For the debugger: the procedures that are not in `program`, since nothing calls them. */
  readonly untranslated?: readonly Site[];
}

export interface FrontEnd {
  /** Of its files' names, with the dot. */
  readonly ending: string;
  /** Gives nothing once it has reported an error. */
  translate(file: SourceFile, options: FrontEndOptions, diagnostics: Diagnostics): Translation | undefined;
  /** Takes several files, in order, as one program. Only a language with no include of its own has this. */
  translateAll?(
    files: readonly SourceFile[],
    options: FrontEndOptions,
    diagnostics: Diagnostics,
  ): Translation | undefined;
}
