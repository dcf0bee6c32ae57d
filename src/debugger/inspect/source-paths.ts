/**
 * Finds the sources of a debug file. Its names do not say where the build ran, so they need not open from here, and two
 * files may have the same. But it holds the text of their lines, by which a file is recognised wherever it is.
 */
import type { DebugFile } from '../../machine/formats/debug-info.js';
import { baseName, normalisePath } from '../../source/paths.js';

/** The files that may be a program's sources. */
export interface SourceTree {
  /** The paths of the files that have this base name, the likeliest first. They are looked for only as needed. */
  candidates(name: string): Iterable<string>;
  /** `identity` is equal for two paths just when they lead to the same file. */
  read(path: string): { readonly lines: readonly string[]; readonly identity: string } | undefined;
}

const NO_TREE: SourceTree = { candidates: () => [], read: () => undefined };

/** Files are given by their indices in the debug file. */
export class SourcePaths {
  private readonly found = new Map<number, string | undefined>();
  private readonly names = new Map<number, string>();

  constructor(
    private readonly files: readonly DebugFile[],
    private readonly tree = NO_TREE,
  ) {}

  /** A path that opens. Failing that it is the recorded name, as in `u.h5asm<2>` for a second file of that name. */
  nameOf(file: number): string {
    let name = this.names.get(file);
    if (name === undefined) this.names.set(file, (name = this.pathOf(file) ?? this.numberedName(file)));
    return name;
  }

  /** As `nameOf`, for a file that is not in the table. */
  nameOfOther(file: DebugFile): string {
    return new SourcePaths([file], this.tree).nameOf(0);
  }

  /** All of its lines, unless it has been edited since the build and would mislead. Else those that were recorded. */
  linesOf(file: number): ReadonlyMap<number, string> {
    const path = this.pathOf(file);
    if (path === undefined || !this.isUnchanged(file, path)) return this.files[file].lines;
    return new Map(this.tree.read(path)?.lines.map((text, index) => [index + 1, text]));
  }

  /** The files that a user may mean: by any path that leads to one, or by the last parts of its name. */
  named(text: string): number[] {
    const { files, tree } = this;
    const all = [...files.keys()];
    const identity = tree.read(text)?.identity;
    const isIt = (file: number): boolean => {
      const path = this.pathOf(file);
      return path !== undefined && tree.read(path)?.identity === identity;
    };
    const sure = all.filter(
      (file) =>
        endsWith(this.nameOf(file), text) || endsWith(files[file].name, text) || (identity !== undefined && isIt(file)),
    );
    if (sure.length > 0) return sure;
    // The path is that of a copy, or of a source that has not been found.
    return all.filter(
      (file) =>
        baseName(files[file].name) === baseName(text) &&
        (this.isUnchanged(file, text) ||
          (this.pathOf(file) === undefined && endsWith(normalisePath(text), files[file].name))),
    );
  }

  private pathOf(file: number): string | undefined {
    if (!this.found.has(file)) this.findAllLike(this.files[file]);
    return this.found.get(file);
  }

  /** Files with one base name are found together, so that one that was edited is not mistaken for another. */
  private findAllLike({ name }: DebugFile): void {
    const { files, tree, found } = this;
    const group = [...files.keys()].filter((file) => baseName(files[file].name) === baseName(name));
    for (const file of group) found.set(file, undefined);
    const onDisk = group.filter((file) => isOnDisk(files[file]));
    for (const file of onDisk) found.set(file, this.findUnchanged(file));
    for (const file of onDisk.filter((each) => found.get(each) === undefined)) {
      const taken = group.flatMap((other) => (differ(files[file], files[other]) ? [found.get(other)] : []));
      const [best] = [...tree.candidates(files[file].name)]
        .filter((path) => !taken.includes(path))
        .map((path) => ({ path, share: this.shareKept(file, path) }))
        .sort((a, b) => b.share - a.share);
      if (best?.share >= 0.5) found.set(file, best.path);
    }
  }

  private findUnchanged(file: number): string | undefined {
    const { name } = this.files[file];
    let other: string | undefined;
    for (const path of this.tree.candidates(name)) {
      if (!this.isUnchanged(file, path)) continue;
      if (endsWith(normalisePath(path), name.replace(/^(\.\.\/)+/, ''))) return path;
      other ??= path;
    }
    return other;
  }

  private isUnchanged(file: number, path: string): boolean {
    const current = this.tree.read(path)?.lines;
    return !!current && [...this.files[file].lines].every(([line, text]) => isRecordedAs(current[line - 1], text));
  }

  /** The share of a file's recorded lines that are still somewhere in the file at `path`. */
  private shareKept(file: number, path: string): number {
    const current = new Set(this.tree.read(path)?.lines);
    const recorded = [...this.files[file].lines.values()].filter((text) => text.trim() !== '');
    return recorded.filter((text) => current.has(text)).length / (recorded.length || 1);
  }

  private numberedName(file: number): string {
    const own = this.files[file];
    if (!isOnDisk(own)) return own.name;
    const distinct: DebugFile[] = [];
    for (const other of this.files) {
      if (other.name === own.name && distinct.every((each) => differ(each, other))) distinct.push(other);
    }
    const index = distinct.findIndex((each) => !differ(each, own));
    return index > 0 ? `${own.name}<${index + 1}>` : own.name;
  }
}

/** A recorded line of this length or more may be only the start of the line. */
const SHORTEST_CUT = 999;

function isRecordedAs(line = '', recorded: string): boolean {
  return recorded.length < SHORTEST_CUT ? line === recorded : line.startsWith(recorded);
}

function isOnDisk({ name, bundled }: DebugFile): boolean {
  return !bundled && !/^<.*>$/.test(name);
}

/** One file has several entries if several objects include it. */
function differ(a: DebugFile, b: DebugFile): boolean {
  return a.name !== b.name || [...a.lines].some(([line, text]) => (b.lines.get(line) ?? text) !== text);
}

function endsWith(path: string, parts: string): boolean {
  return `/${path}`.replaceAll('\\', '/').endsWith(`/${parts}`.replaceAll('\\', '/'));
}
