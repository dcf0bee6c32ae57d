/** Runs the front ends on whole programs, and keeps each result until a file that it read has changed. */
import { prepareCore } from '../core/optimise.js';
import type { FrontEndOptions } from '../frontends/front-end.js';
import { assemble } from '../pipeline/assembly.js';
import { languages } from '../pipeline/languages.js';
import { type Diagnostic, Diagnostics } from '../source/diagnostics.js';
import type { Host, ReadResult } from '../source/host.js';
import { surveyAssembly } from './assembly/survey.js';
import { surveyEloquent } from './eloquent/survey.js';
import { surveyFlisp } from './flisp/survey.js';
import { keyOfFile, type Survey } from './survey.js';
import type { Source, Workspace } from './workspace.js';

/** The Gear's library is all that tells the targets apart in Eloquent's front end, and to use it implies the Gear. */
function optionsFor({ language }: Source, host: Host, includePaths: readonly string[]): FrontEndOptions {
  return { host, includePaths, strict: false, target: language === 'eloquent' ? 'gear' : 'h5vm' };
}

export function survey(main: Source, host: Host, includePaths: readonly string[]): Survey {
  const surveyor = { eloquent: surveyEloquent, flisp: surveyFlisp, assembly: surveyAssembly };
  const { file, language } = main;
  if (language === 'hlisp' || language === 'prevsl') return { mentions: [] };
  return surveyor[language](file, optionsFor(main, host, includePaths));
}

/** All that the compiler says before it optimises, or the assembler before linking. */
export function check(main: Source, host: Host, includePaths: readonly string[]): readonly Diagnostic[] {
  const { file, language } = main;
  const diagnostics = new Diagnostics();
  try {
    if (language === 'assembly') assemble(file, { host, includePaths }, diagnostics);
    else {
      const translation = languages[language].translate(file, optionsFor(main, host, includePaths), diagnostics);
      if (translation && translation.sharedAs === undefined) prepareCore(translation.program, 0, diagnostics);
    }
  } catch (error) {
    diagnostics.error('internal', undefined, `internal error: ${error instanceof Error ? error.message : error}`, {
      fix: 'this is a fault in h5elq; please report it, with the program',
    });
  }
  return diagnostics.all;
}

interface Entry<Result> {
  readonly main: Source;
  readonly includePaths: readonly string[];
  readonly reads: ReadonlyMap<string, ReadResult>;
  readonly result: Result;
}

const MOST_KEPT = 50;

export class ProgramCache<Result> {
  private readonly entries = new Map<string, Entry<Result>>();

  constructor(
    private readonly workspace: Workspace,
    private readonly compute: (main: Source, host: Host, includePaths: readonly string[]) => Result,
  ) {}

  of(main: Source): Result {
    const { workspace, entries } = this;
    const key = keyOfFile(main.file);
    const known = entries.get(key);
    if (known && this.isCurrent(known, main)) return known.result;

    const reads = new Map<string, ReadResult>();
    const host: Host = { read: (path) => reads.set(path, workspace.read(path)).get(path)! };
    const result = this.compute(main, host, workspace.includePaths);
    entries.delete(key);
    entries.set(key, { main, includePaths: workspace.includePaths, reads, result });
    if (entries.size > MOST_KEPT) entries.delete(entries.keys().next().value!);
    return result;
  }

  private isCurrent({ main, includePaths, reads }: Entry<Result>, { file, language }: Source): boolean {
    const { workspace } = this;
    if (main.file.text !== file.text || main.language !== language) return false;
    return (
      includePaths === workspace.includePaths && [...reads].every(([path, old]) => isSame(old, workspace.read(path)))
    );
  }
}

function isSame(a: ReadResult, b: ReadResult): boolean {
  if (a.kind !== 'file' || b.kind !== 'file') return a.kind === b.kind;
  return (
    a.bytes === b.bytes || (a.bytes.length === b.bytes.length && a.bytes.every((byte, at) => byte === b.bytes[at]))
  );
}
