/** Reads a file, and those that it includes, as far as bracketed tokens. */
import { listAt } from '../../../../grammar/brackets.js';
import { Include, Text } from '../../../../grammar/eloquent/tokens.js';
import { bundledLibrary, isPredefined, type Library, LIBRARY_FOLDER } from '../../../library/library.js';
import type { Diagnostics } from '../../../source/diagnostics.js';
import type { Host } from '../../../source/host.js';
import { decodeSource, findInclude, identityOf, includeCandidates, includedName } from '../../../source/load.js';
import { folderOf } from '../../../source/paths.js';
import { SourceFile, type Span } from '../../../source/source-file.js';
import { readForms } from './read.js';
import { stringText } from './strings.js';
import { formsWithin, itemsOf, spanOf, type Token } from './token.js';

export const MAX_INCLUDE_DEPTH = 200;

export interface IncludeOptions {
  readonly host: Host;
  readonly includePaths: readonly string[];
  readonly strict: boolean;
  readonly library?: Library;
  /** As in `ReadOptions`. */
  readonly tolerant?: boolean;
  /** For a program that comes in parts, as in the REPL: its included files. Even a parse that fails adds its own. */
  readonly included?: Set<string>;
}

export class ProgramReader {
  /** Names that may be undefined only because of an error that has been reported. */
  readonly doubtful = new Set<string>();
  /** False if a whole file or form is missing, in which any name might have been defined. */
  isWhole = true;
  /** Whether `(#decimal)` holds at the end of the main file. */
  isDecimal = false;
  private readonly included: Set<string>;

  constructor(
    private readonly main: SourceFile,
    readonly options: IncludeOptions,
    private readonly diagnostics: Diagnostics,
  ) {
    this.included = options.included ?? new Set();
  }

  readMain(isDecimal = false): readonly Token[] {
    return this.read(this.main, 0, 0, isDecimal);
  }

  /** The forms of the file that a string names, or none if the program has taken that file already. */
  include(path: Token, depth = 0, includeDepth = 0): readonly Token[] {
    const source = this.open(stringText(path.image), spanOf(path), includeDepth);
    if (source === undefined) this.isWhole = false;
    return source instanceof SourceFile ? this.read(source, depth, includeDepth + 1, false) : [];
  }

  /** A file goes to its first `#include` in the text, which the scope analyser may reach after others. */
  private read(file: SourceFile, depth: number, includeDepth: number, isDecimal: boolean): readonly Token[] {
    const { strict, tolerant } = this.options;
    const reading = readForms(file.span(0, file.text.length), { strict, depth, isDecimal, tolerant }, this.diagnostics);
    if (!reading?.whole) this.isWhole = false;
    if (!reading) return [];
    if (includeDepth === 0) this.isDecimal = reading.isDecimal;
    for (const name of reading.doubtful) this.doubtful.add(name);
    for (const form of file.text.includes('#include') ? [...formsWithin(reading.forms)] : []) {
      const items = itemsOf(form);
      if (items?.length !== 2 || items[0].tokenType !== Include || items[1].tokenType !== Text) continue;
      Object.assign(items[1], { included: this.include(items[1], listAt(form)!.depth, includeDepth) });
    }
    return reading.forms;
  }

  private open(path: string, place: Span, includeDepth: number): SourceFile | 'seen' | undefined {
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
