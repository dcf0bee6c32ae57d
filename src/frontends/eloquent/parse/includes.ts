/** From a file, and those that it includes, to the AST of a program. */
import { bundledLibrary, isPredefined, type Library, LIBRARY_FOLDER } from '../../../library/library.js';
import { Diagnostics } from '../../../source/diagnostics.js';
import type { Host } from '../../../source/host.js';
import { decodeSource, findInclude, identityOf, includeCandidates, includedName } from '../../../source/load.js';
import { folderOf } from '../../../source/paths.js';
import { SourceFile } from '../../../source/source-file.js';
import type { Expression, Program } from '../ast.js';
import type { Inclusion } from './expression-visitor.js';
import { readForms } from './read.js';

export { isUnfinished } from './read.js';

export const MAX_INCLUDE_DEPTH = 200;

export interface ParseOptions {
  readonly host: Host;
  readonly includePaths: readonly string[];
  readonly strict: boolean;
  readonly library?: Library;
  /** For a program that comes in parts, as in the REPL: its included files. Even a parse that fails adds its own. */
  readonly included?: Set<string>;
}

/** A program in which each malformed form counts as `%`. */
export interface Draft {
  readonly program: Program;
  /** Names that may be undefined only because of an error that has been reported. */
  readonly doubtful: ReadonlySet<string>;
}

export function parseEloquent(file: SourceFile, options: ParseOptions, diagnostics: Diagnostics): Program | undefined {
  const found = new Diagnostics();
  const draft = draftProgram(file, options, found);
  diagnostics.addInSourceOrder(found.all);
  return found.errorCount === 0 ? draft?.program : undefined;
}

/** Gives nothing if a whole file or form is missing, since any name might have been defined there. */
export function draftProgram(file: SourceFile, options: ParseOptions, diagnostics: Diagnostics): Draft | undefined {
  const reader = new ProgramReader(file, options, diagnostics);
  const program: Program = { kind: 'program', forms: reader.read(file, 0, 0), span: file.span(0, file.text.length) };
  return reader.isWhole ? { program, doubtful: reader.doubtful } : undefined;
}

class ProgramReader {
  readonly doubtful = new Set<string>();
  isWhole = true;
  private readonly included: Set<string>;

  constructor(
    private readonly main: SourceFile,
    private readonly options: ParseOptions,
    private readonly diagnostics: Diagnostics,
  ) {
    this.included = options.included ?? new Set();
  }

  read(file: SourceFile, depth: number, includeDepth: number): readonly Expression[] {
    const reading = readForms(file.span(0, file.text.length), this.options.strict, depth, this.diagnostics);
    if (!reading?.whole) this.isWhole = false;
    if (!reading) return [];
    for (const name of reading.doubtful) this.doubtful.add(name);
    for (const inclusion of reading.inclusions) {
      const source = this.open(inclusion, includeDepth);
      if (source === undefined) this.isWhole = false;
      else if (source !== 'seen') inclusion.node.forms = this.read(source, inclusion.depth, includeDepth + 1);
    }
    return reading.forms;
  }

  private open({ path, place }: Inclusion, includeDepth: number): SourceFile | 'seen' | undefined {
    const { host, includePaths, library = bundledLibrary } = this.options;
    if (includeDepth >= MAX_INCLUDE_DEPTH) {
      const message = `this is over the limit of ${MAX_INCLUDE_DEPTH} includes within each other`;
      return void this.diagnostics.error('includes-too-deep', place, message);
    }
    if (path === '' || path.includes('\0')) {
      return void this.diagnostics.error('missing-file', place, 'this is not the name of a file');
    }

    // A bundled file finds its own kind first, so that no file of the user's can stand in for one.
    const { name, bundled } = place.file;
    const sibling = bundled ? library.file(folderOf(name.slice(LIBRARY_FOLDER.length)) + path) : undefined;
    const found =
      (bundled ? (sibling ?? library.file(path)) : undefined) ??
      findInclude(host, includeCandidates(path, name, includePaths), place, this.diagnostics, () => library.file(path));
    if (!found) return undefined;
    if (found instanceof SourceFile) return !isPredefined(found.name) && this.isNew(found.name) ? found : 'seen';
    if (!this.isNew(found.identity)) return 'seen';
    return decodeSource(found, place, this.diagnostics, includedName(path, place.file, found));
  }

  private isNew(identity: string): boolean {
    this.included.add(identityOf(this.main));
    if (this.included.has(identity)) return false;
    this.included.add(identity);
    return true;
  }
}
