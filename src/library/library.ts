/**
 * The Eloquent that ships inside the compiler. The files at the top of this folder and in gear/ are predefined: each of their forms
 * is a `define`, a `define-syntax` or `(#extern NAME …)`, and only those start a line with a bracket. So a search indexes
 * the library, and a program pays for parsing only what it uses. The other files are for `#include`.
 */
import type { TargetName } from '../machine/targets.js';
import { normalisePath } from '../source/paths.js';
import { SourceFile, type Span } from '../source/source-file.js';
import { texts } from './texts.generated.js';

/** What the names of bundled files start with, in messages and debug files. */
export const LIBRARY_FOLDER = '<library>/';

export interface LibraryEntry {
  /** Its form, and any comments up to the next. */
  readonly span: Span;
  /** Set if it works on one target only. */
  readonly target?: TargetName;
  readonly isMacro: boolean;
}

export class Library {
  private readonly files = new Map<string, SourceFile>();
  private index: Map<string, LibraryEntry> | undefined;

  /** `texts` holds each file by its path below the library's folder. */
  constructor(private readonly texts: ReadonlyMap<string, string>) {}

  file(path: string): SourceFile | undefined {
    const key = currentPath(normalisePath(path));
    const text = this.texts.get(key);
    if (text !== undefined && !this.files.has(key))
      this.files.set(key, new SourceFile(LIBRARY_FOLDER + key, text, true));
    return this.files.get(key);
  }

  get entries(): ReadonlyMap<string, LibraryEntry> {
    this.index ??= new Map(
      [...this.texts.keys()].flatMap((path) => {
        const file = isPredefined(LIBRARY_FOLDER + path) ? this.file(path) : undefined;
        return file ? indexFile(file, path.startsWith('gear') ? 'gear' : undefined) : [];
      }),
    );
    return this.index;
  }
}

export const bundledLibrary = new Library(texts);

/** Whether the definitions of the bundled file of this name are there without an `#include`. */
export function isPredefined(fileName: string): boolean {
  return /^(gear\/)?[^/]+\.h5elq$/.test(fileName.slice(LIBRARY_FOLDER.length));
}

/** Programs may include a bundled file by the path that it had in the first release. */
function currentPath(path: string): string {
  return path.replace(/^gear-/, 'gear/').replace(/^(hlisp|prevsl|symbolic)\//, 'evaluators/$&');
}

function indexFile(file: SourceFile, target: TargetName | undefined): [string, LibraryEntry][] {
  const heads = [...file.text.matchAll(/^\((define|define-syntax|#extern)\s+\(?([^\s()]+)/gm)];
  return heads.map((head, at) => [
    head[2],
    {
      span: file.span(head.index, heads.at(at + 1)?.index ?? file.text.length),
      target,
      isMacro: head[1] === 'define-syntax',
    },
  ]);
}
