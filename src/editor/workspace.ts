/** The files that an editor has open, over those that it has not, and which programs each is a part of. */
import { entryOf } from '../algorithms/maps.js';
import { bundledLibrary, LIBRARY_FOLDER } from '../library/library.js';
import { Diagnostics } from '../source/diagnostics.js';
import type { Host, ReadResult } from '../source/host.js';
import { includeCandidates, loadSource } from '../source/load.js';
import { normalisePath } from '../source/paths.js';
import { SourceFile } from '../source/source-file.js';
import { type Include, includesIn } from './includes.js';
import { type SourceLanguage, sourceLanguageOf } from './languages.js';
import { distinct, keyOfFile } from './survey.js';

export { LIBRARY_FOLDER };

export interface Surroundings {
  readonly host: Host;
  /** The paths of the sources that might belong with this one, the nearest first. */
  sourcesNear(path: string): readonly string[];
  /** Where a copy of the bundled library lies, with its last slash. */
  readonly libraryFolder?: string;
}

export interface Source {
  readonly file: SourceFile;
  readonly language: SourceLanguage;
}

export interface Document extends Source {
  readonly path: string;
  /** As the editor has it, line endings and all. */
  readonly text: string;
  readonly bytes: Uint8Array;
}

export class Workspace implements Host {
  includePaths: readonly string[] = [];
  /** By path. */
  readonly documents = new Map<string, Document>();
  /** What is known of the files that are not open, until `forgetDisk`. */
  private readonly neighbours = new Map<string, readonly string[]>();
  private readonly closed = new Map<string, Source | undefined>();
  private included = new WeakMap<SourceFile, readonly string[]>();

  constructor(private readonly surroundings: Surroundings) {}

  /** Opens a document, or gives it a new text. */
  open(path: string, text: string, language: SourceLanguage): void {
    const { host, libraryFolder = LIBRARY_FOLDER } = this.surroundings;
    const identity = this.documents.get(path)?.file.identity ?? identityIn(host.read(path), path);
    // A space in the place of a byte order mark keeps the editor's columns.
    const plain = text.replace(/^\uFEFF/, ' ');
    const bundled = path.startsWith(libraryFolder) ? bundledLibrary.file(path.slice(libraryFolder.length)) : undefined;
    const file = bundled ?? new SourceFile(path, plain, false, identity);
    this.documents.set(path, { path, text, language, file, bytes: new TextEncoder().encode(plain) });
  }

  /** For when files may have been added, changed or removed. */
  forgetDisk(): void {
    this.neighbours.clear();
    this.closed.clear();
    this.included = new WeakMap();
  }

  read(path: string): ReadResult {
    const stored = this.documents.has(path) ? undefined : this.surroundings.host.read(path);
    const open = stored ? this.documentWith(identityIn(stored, path)) : this.documents.get(path);
    return open ? { kind: 'file', bytes: open.bytes, identity: keyOfFile(open.file) } : stored!;
  }

  /** The path by which the editor would know a file. */
  pathOf(file: SourceFile): string {
    const { libraryFolder = LIBRARY_FOLDER } = this.surroundings;
    if (file.bundled) return libraryFolder + file.name.slice(LIBRARY_FOLDER.length);
    return this.documentWith(keyOfFile(file))?.path ?? normalisePath(file.name);
  }

  /** The open documents and the sources near `file`, the nearest first. */
  sourcesNear(file: SourceFile): Source[] {
    const paths = entryOf(this.neighbours, file.name, () => this.surroundings.sourcesNear(file.name));
    const stored = paths.flatMap((path) => this.sourceAt(path) ?? []);
    const current = stored.map((source) => this.documentWith(keyOfFile(source.file)) ?? source);
    return distinct([...current, ...this.documents.values()], (source) => keyOfFile(source.file));
  }

  /** The main files of the programs that `source` is a part of, the open ones first. It may be its own. */
  programsOf(source: Source): Source[] {
    if (source.file.bundled) return [source];
    const others = this.sourcesNear(source.file).filter(({ file }) => !file.bundled);
    const includersOf = ({ file }: Source): Source[] =>
      others.filter((other) => other.file !== file && this.includedBy(other).includes(keyOfFile(file)));
    const reached = new Set([others.find(({ file }) => keyOfFile(file) === keyOfFile(source.file)) ?? source]);
    const mains: Source[] = [];
    for (const each of reached) {
      const includers = includersOf(each);
      if (includers.length === 0) mains.push(each);
      for (const includer of includers) reached.add(includer);
    }
    const isOpen = ({ file }: Source): number => Number(this.documentWith(keyOfFile(file)) !== undefined);
    // Where files include each other in a circle, any is as good as the rest.
    return mains.length > 0 ? mains.sort((a, b) => isOpen(b) - isOpen(a)) : [source];
  }

  /** The file that an include would bring in. */
  follow({ name, span }: Include): SourceFile | undefined {
    const candidates = includeCandidates(name, span.file.name, this.includePaths);
    const path = candidates.find((each) => this.read(each).kind !== 'missing');
    return path === undefined ? bundledLibrary.file(name) : loadSource(this, path, undefined, new Diagnostics());
  }

  private includedBy({ file, language }: Source): readonly string[] {
    const known = this.included.get(file);
    if (known) return known;
    const keys = includesIn(file, language).flatMap((include) => this.follow(include)?.identity ?? []);
    this.included.set(file, keys);
    return keys;
  }

  private sourceAt(path: string): Source | undefined {
    if (!this.closed.has(path)) {
      const language = sourceLanguageOf(path);
      const file = language && loadSource(this.surroundings.host, path, undefined, new Diagnostics());
      this.closed.set(path, file && { file, language });
    }
    return this.closed.get(path);
  }

  private documentWith(identity: string): Document | undefined {
    for (const document of this.documents.values()) if (keyOfFile(document.file) === identity) return document;
    return undefined;
  }
}

function identityIn(result: ReadResult, path: string): string {
  return result.kind === 'file' ? result.identity : normalisePath(path);
}
