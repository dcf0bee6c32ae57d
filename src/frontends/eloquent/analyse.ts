/** The whole front end up to translation, with the mistakes of syntax and of scope reported in one run. */
import { Diagnostics } from '../../source/diagnostics.js';
import type { SourceFile } from '../../source/source-file.js';
import type { Program } from './ast.js';
import type { Macro } from './macros/expander.js';
import { giveAdvice } from './messages/advice.js';
import { checkConstants } from './messages/constants.js';
import { warnOfUnused } from './messages/name-errors.js';
import { type IncludeOptions, ProgramReader } from './parse/includes.js';
import { type Parsed, unparsed } from './parse/parsed.js';
import { ScopeAnalyser } from './scopes/analyser.js';
import { findEarlyUses } from './scopes/early-use.js';
import type { EarlierEntries, ScopeOptions } from './scopes/predefined.js';
import type { Resolution, Variable } from './scopes/resolution.js';

export interface AnalyseOptions extends IncludeOptions, ScopeOptions {
  /** The user's forms that are to stand before the last of a bundled program. */
  readonly inserted?: readonly Parsed[];
  /** Shows an editor the program, whatever errors it has. */
  readonly onAnalysed?: (program: Program, analyser: ScopeAnalyser) => void;
}

export interface Analysed {
  readonly program: Program;
  readonly resolution: Resolution;
  /** The variables and macros of the top level. */
  readonly defined: readonly Variable[];
  /** For the next entry of the REPL. */
  readonly leaves: Omit<EarlierEntries, 'variables'>;
}

export function analyseEloquent(
  file: SourceFile,
  options: AnalyseOptions,
  diagnostics: Diagnostics,
): Analysed | undefined {
  const found = new Diagnostics();
  const reader = new ProgramReader(file, options, found);
  const forms = reader
    .readMain(options.session?.isDecimal)
    .map(unparsed)
    .toSpliced(-1, 0, ...(options.inserted ?? []));
  const analyser = new ScopeAnalyser(options, reader, found);
  const program = analyser.analyse({ kind: 'program', forms, span: file.span(0, file.text.length) });
  options.onAnalysed?.(program, analyser);
  const analysed = found.errorCount === 0 ? complete(program, analyser, found) : undefined;
  diagnostics.addInSourceOrder(found.all);
  if (!analysed || found.errorCount > 0) return undefined;

  const { topLevel, markCount } = analyser.environment;
  const macros = new Map<string, Macro>(options.session?.macros);
  for (const [key, { macro }] of topLevel.bindings) {
    if (macro) macros.set(key, macro);
    else macros.delete(key);
  }
  return {
    program,
    resolution: analysed,
    defined: [...topLevel.bindings.values()],
    leaves: { macros, marks: markCount, isDecimal: reader.isDecimal },
  };
}

/** What needs a program without errors: after one, a use that seems to be missing is most likely misspelt. */
function complete(program: Program, analyser: ScopeAnalyser, diagnostics: Diagnostics): Resolution {
  const { environment, selves, definitions, earlyBound } = analyser;
  const library = findEarlyUses(program, environment, analyser.libraryDefinitions);
  const resolution = { variables: environment.variables, selves, definitions, library, earlyBound };
  for (const variable of [...definitions.values()].flat()) {
    // An included file and a macro offer more than any one user takes.
    const { declaration, scope, marks, read } = variable;
    const { file } = declaration!.span;
    if (!read && !marks && file === scope.file && !file.bundled) warnOfUnused(variable, diagnostics);
  }
  giveAdvice(program, resolution, diagnostics);
  checkConstants(program, resolution, analyser.pictures, diagnostics);
  return resolution;
}
