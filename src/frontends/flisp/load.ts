/** From a file, and those that it imports, to the AST of a program. */
import type { Diagnostics } from '../../source/diagnostics.js';
import { decodeSource, findInclude, identityOf, includeCandidates, includedName } from '../../source/load.js';
import type { SourceFile } from '../../source/source-file.js';
import type { FrontEndOptions } from '../front-end.js';
import type { Expression, Module, Name } from './ast.js';
import { readFile } from './read.js';

export const ENDING = '.fl';
export const CONSOLE = 'console';
const MAX_IMPORT_DEPTH = 200;

export interface Loaded {
  readonly program: Module;
  /** Names that may be undefined only because of an error that has been reported. */
  readonly doubtful: ReadonlySet<string>;
}

/** Unless `tolerant`, gives nothing if a whole file or form is missing: any name might have been declared there. */
export function loadProgram(
  file: SourceFile,
  options: FrontEndOptions,
  diagnostics: Diagnostics,
  tolerant = false,
): Loaded | undefined {
  const { host, includePaths } = options;
  const doubtful = new Set<string>();
  const seen = new Set([identityOf(file)]);
  let isWhole = true;

  function load(source: SourceFile, depth: number): Module {
    const reading = readFile(source, diagnostics, tolerant);
    isWhole &&= reading !== undefined;
    const { forms = [], libraries = [] } = reading ?? {};
    for (const name of reading?.doubtful ?? []) doubtful.add(name);
    const body: Expression[] = [];
    let next = 0;
    for (const form of forms) {
      for (; next < libraries.length && libraries[next].span.start < form.span.end; next++) {
        const library = open(libraries[next], depth);
        if (library === undefined) isWhole = false;
        else if (library !== 'loaded') body.push(load(library, depth + 1));
      }
      body.push(form);
    }
    return { kind: 'module', body, span: source.span(0, source.text.length) };
  }

  function open({ text, span }: Name, depth: number): SourceFile | 'loaded' | undefined {
    if (text === CONSOLE) return 'loaded';
    if (text === 'gint') {
      const message = "the library 'gint' is unavailable: the specification of fLisp has yet to say what is in it";
      return void diagnostics.error('unavailable-library', span, message);
    }
    if (depth >= MAX_IMPORT_DEPTH) {
      const message = `this is over the limit of ${MAX_IMPORT_DEPTH} imports within each other`;
      return void diagnostics.error('includes-too-deep', span, message);
    }
    const found = findInclude(host, includeCandidates(text + ENDING, span.file.name, includePaths), span, diagnostics);
    if (!found) return undefined;
    if (seen.size === seen.add(found.identity).size) return 'loaded';
    return decodeSource(found, span, diagnostics, includedName(text + ENDING, span.file, found));
  }

  const program = load(file, 0);
  return isWhole || tolerant ? { program, doubtful } : undefined;
}
