/** Where on the disk a program's sources are looked for. */
import { type Dirent, readdirSync, realpathSync, statSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { basename, dirname, join, normalize } from 'node:path';
import type { SourceTree } from '../../debugger/inspect/source-paths.js';
import { decode } from '../../source/decode.js';
import { SourceFile } from '../../source/source-file.js';
import { NodeHost } from '../node-host.js';

/** Bounds on the search: how far it goes up from the image, and how far down and wide from each start. */
const MOST_PARENTS = 2;
const DEEPEST = 4;
const MOST_FOLDERS = 500;

type Contents = ReturnType<SourceTree['read']>;

export class DiskSourceTree implements SourceTree {
  private readonly host = new NodeHost();
  private readonly contents = new Map<string, Contents>();
  private readonly listings = new Map<string, readonly string[]>();
  private readonly searched = new Set<string | undefined>([undefined]);

  /** `known` are the paths that the command has read, which are the sources themselves if it built the program. */
  constructor(
    private readonly imageFolder: string,
    private readonly known: readonly string[] = [],
  ) {}

  *candidates(name: string): Generator<string> {
    const isNamed = (path: string): boolean => basename(path) === basename(name);
    yield* this.known.filter(isNamed).map(tidied);
    yield join(this.imageFolder, name);
    yield normalize(name);
    const starts = [this.imageFolder, '.', ...parentsOf(this.imageFolder)];
    for (const start of starts.sort((a, b) => Number(isShared(a)) - Number(isShared(b)))) {
      const files = this.listings.get(start) ?? filesUnder(start, this.searched);
      this.listings.set(start, files);
      yield* files.filter(isNamed);
    }
  }

  read(path: string): Contents {
    if (!this.contents.has(path)) this.contents.set(path, this.load(path));
    return this.contents.get(path);
  }

  /** Reading anything but a regular file, at the word of a debug file, could wait for ever. */
  private load(path: string): Contents {
    const read = attempt(() => statSync(path).isFile()) ? this.host.read(path) : undefined;
    const decoded = read?.kind === 'file' ? decode(read.bytes) : undefined;
    if (read?.kind !== 'file' || decoded?.kind !== 'text') return undefined;
    return { lines: new SourceFile(path, decoded.text).text.replace(/\n$/, '').split('\n'), identity: read.identity };
  }
}

/** A file or a folder that cannot be reached is only one place less to look. */
function attempt<Value>(look: () => Value): Value | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}

function realPath(path: string): string | undefined {
  return attempt(() => realpathSync.native(path));
}

/** Without its `..`, unless a link gives that another meaning. */
function tidied(path: string): string {
  return realPath(normalize(path)) === realPath(path) ? normalize(path) : path;
}

/** Whether a folder is no single project's: the root, the home folder or the temporary one. */
function isShared(folder: string): boolean {
  const real = realPath(folder) ?? '';
  return real === dirname(real) || [attempt(homedir), tmpdir()].some((path) => path && realPath(path) === real);
}

/** Those that may still be the project's. */
function parentsOf(folder: string): string[] {
  const parent = (of: string): string => join(of, '..');
  const parents: string[] = [];
  for (let at = folder; parents.length < MOST_PARENTS && !isShared(at) && !isShared(parent(at)); at = parent(at))
    parents.push(parent(at));
  return parents;
}

/** The nearest first. It passes over hidden folders, packages, links to folders, and the real paths in `searched`. */
function filesUnder(start: string, searched: Set<string | undefined>): string[] {
  const files: string[] = [];
  const folders = [{ folder: start, depth: 0 }];
  for (const { folder, depth } of folders) {
    if (searched.size === searched.add(realPath(folder)).size) continue;
    for (const entry of entriesOf(folder)) {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) files.push(path);
      else if (depth < DEEPEST && folders.length < MOST_FOLDERS && !/^(\.|node_modules$)/.test(entry.name))
        folders.push({ folder: path, depth: depth + 1 });
    }
  }
  return files;
}

function entriesOf(folder: string): Dirent[] {
  const entries = attempt(() => readdirSync(folder, { withFileTypes: true })) ?? [];
  return entries.sort((a, b) => (a.name < b.name ? -1 : 1));
}
