/** Runs the front ends on whole programs, and keeps each result until a file that it read has changed. */
import { entryOf } from '../algorithms/maps.js';
import { checkForMistakes } from '../core/optimise.js';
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
function check(
  main: Source,
  { translate }: Survey,
  host: Host,
  includePaths: readonly string[],
): readonly Diagnostic[] {
  const { file, language } = main;
  const diagnostics = new Diagnostics();
  try {
    if (language === 'assembly') assemble(file, { host, includePaths }, diagnostics);
    else {
      const options = optionsFor(main, host, includePaths);
      const translation = translate
        ? translate(diagnostics)
        : languages[language].translate(file, options, diagnostics);
      if (translation && translation.sharedAs === undefined) checkForMistakes(translation.program, diagnostics);
    }
  } catch (error) {
    diagnostics.error('internal', undefined, `internal error: ${error instanceof Error ? error.message : error}`, {
      fix: 'this is a fault in h5elq; please report it, with the program',
    });
  }
  return diagnostics.all;
}

/** What is known of one version of a program. Each part is worked out when it is first asked for. */
export class Analysis implements Host {
  private readonly includePaths: readonly string[];
  private readonly reads = new Map<string, ReadResult>();
  private surveyed: Survey | undefined;
  private checked: readonly Diagnostic[] | undefined;

  constructor(
    readonly main: Source,
    private readonly workspace: Workspace,
  ) {
    this.includePaths = workspace.includePaths;
  }

  get survey(): Survey {
    return (this.surveyed ??= survey(this.main, this, this.includePaths));
  }

  get diagnostics(): readonly Diagnostic[] {
    return (this.checked ??= check(this.main, this.survey, this, this.includePaths));
  }

  read(path: string): ReadResult {
    return entryOf(this.reads, path, () => this.workspace.read(path));
  }

  /** Whether all that it has read is as it was, with `main` now the main file. */
  isCurrent({ file, language }: Source): boolean {
    const { main, workspace, includePaths, reads } = this;
    if (main.file.text !== file.text || main.language !== language || includePaths !== workspace.includePaths)
      return false;
    return [...reads].every(([path, old]) => isSame(old, workspace.read(path)));
  }
}

const MOST_KEPT = 50;

export class Analyses {
  private readonly byMain = new Map<string, Analysis>();

  constructor(private readonly workspace: Workspace) {}

  of(main: Source): Analysis {
    const { byMain } = this;
    const known = this.lastOf(main);
    if (known?.isCurrent(main)) return known;
    const analysis = new Analysis(main, this.workspace);
    byMain.delete(keyOfFile(main.file));
    byMain.set(keyOfFile(main.file), analysis);
    if (byMain.size > MOST_KEPT) byMain.delete(byMain.keys().next().value!);
    return analysis;
  }

  /** The last analysis that was made, which may be out of date. */
  lastOf({ file }: Source): Analysis | undefined {
    return this.byMain.get(keyOfFile(file));
  }
}

function isSame(a: ReadResult, b: ReadResult): boolean {
  if (a.kind !== 'file' || b.kind !== 'file') return a.kind === b.kind;
  return (
    a.bytes === b.bytes || (a.bytes.length === b.bytes.length && a.bytes.every((byte, at) => byte === b.bytes[at]))
  );
}
