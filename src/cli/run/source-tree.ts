/** Where on the disk a program's sources are looked for. */
import { type Dirent, readdirSync, realpathSync, statSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { basename, dirname, join, normalize } from 'node:path';
import type { SourceTree } from '../../debugger/source-paths.js';
import { decode } from '../../source/decode.js';
import { SourceFile } from '../../source/source-file.js';
import { NodeHost } from '../node-host.js';

/** Bounds on the search: how far it goes up from the image, how far down from each start, and in all. */
const MOST_PARENTS = 2;
const DEEPEST = 4;
const MOST_FOLDERS = 1000;

type Contents = ReturnType<SourceTree['read']>;

export class DiskSourceTree implements SourceTree {
  private readonly host = new NodeHost();
  private readonly contents = new Map<string, Contents>();
  private nearby: readonly string[] | undefined;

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
    yield* (this.nearby ??= filesUnder([this.imageFolder, '.', ...parentsOf(this.imageFolder)])).filter(isNamed);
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

/** Those that may still be the project's, which the root, the home folder and the temporary one are not. */
function parentsOf(folder: string): string[] {
  const outside = [attempt(homedir), tmpdir()].map((path) => path && realPath(path));
  const isOutside = (path: string, real = realPath(path)): boolean =>
    real === undefined || real === dirname(real) || outside.includes(real);
  const parents: string[] = [];
  for (let at = folder; parents.length < MOST_PARENTS && !isOutside(at) && !isOutside(join(at, '..')); parents.push(at))
    at = join(at, '..');
  return parents;
}

/** Under each start in turn, the nearest first. Hidden folders, packages and links to folders are passed over. */
function filesUnder(starts: readonly string[]): string[] {
  const files: string[] = [];
  const seen = new Set<string | undefined>([undefined]);
  for (const start of starts) {
    const folders = [{ folder: start, depth: 0 }];
    for (const { folder, depth } of folders) {
      if (seen.size > MOST_FOLDERS) return files;
      if (seen.size === seen.add(realPath(folder)).size) continue;
      for (const entry of entriesOf(folder)) {
        const path = join(folder, entry.name);
        if (!entry.isDirectory()) files.push(path);
        else if (depth < DEEPEST && !/^(\.|node_modules$)/.test(entry.name))
          folders.push({ folder: path, depth: depth + 1 });
      }
    }
  }
  return files;
}

function entriesOf(folder: string): Dirent[] {
  const entries = attempt(() => readdirSync(folder, { withFileTypes: true })) ?? [];
  return entries.sort((a, b) => (a.name < b.name ? -1 : 1));
}
