/** Reads files through a host. Whatever returns nothing here has reported why, at `place`. */
import { decode } from './decode.js';
import type { Diagnostics, Place } from './diagnostics.js';
import type { Host } from './host.js';
import { baseName, folderOf, isAbsolute, joinPath, normalisePath } from './paths.js';
import { SourceFile } from './source-file.js';

const MEBIBYTE = 1024 * 1024;
export const MAX_SOURCE_BYTES = 16 * MEBIBYTE;

export interface FoundFile {
  readonly path: string;
  readonly bytes: Uint8Array;
  /** A key that is equal for two paths exactly when they lead to the same file. */
  readonly identity: string;
}

export function loadSource(
  host: Host,
  path: string,
  place: Place | undefined,
  diagnostics: Diagnostics,
): SourceFile | undefined {
  const found = loadBytes(host, path, place, diagnostics);
  return found && decodeSource(found, place, diagnostics);
}

export function loadBytes(
  host: Host,
  path: string,
  place: Place | undefined,
  diagnostics: Diagnostics,
): FoundFile | undefined {
  const result = host.read(path);
  if (result.kind === 'file') return { path, bytes: result.bytes, identity: result.identity };
  if (result.kind === 'missing') diagnostics.error('missing-file', place, `cannot read ${path}: there is no such file`);
  else reportUnreadable(path, result.reason, place, diagnostics);
  return undefined;
}

export function decodeSource(
  { path, bytes, identity }: Pick<FoundFile, 'path' | 'bytes'> & Partial<FoundFile>,
  place: Place | undefined,
  diagnostics: Diagnostics,
  portableName?: string,
): SourceFile | undefined {
  if (bytes.length > MAX_SOURCE_BYTES) {
    const limit = `${MAX_SOURCE_BYTES / MEBIBYTE} MiB`;
    diagnostics.error('file-too-large', place, `cannot read ${path}: it is over the limit of ${limit} for a source`);
    return undefined;
  }
  const decoded = decode(bytes);
  if (decoded.kind === 'text') return new SourceFile(path, decoded.text, false, identity, portableName);
  reportUnreadable(path, decoded.reason, place, diagnostics);
  return undefined;
}

/** The result of a file's including itself. No host is asked, since a stream cannot be read twice. */
export function identityOf({ identity, name }: SourceFile): string {
  return identity ?? normalisePath(name);
}

/** Where an include of `name` is looked for, in order: beside the includer, then on the `-I` paths. */
export function includeCandidates(name: string, includer: string, includePaths: readonly string[]): string[] {
  return [...new Set([folderOf(includer), ...includePaths].map((folder) => joinPath(folder, name)))];
}

/** The portable name of an include: its path from the main source's folder, or from the `-I` folder that has it. */
export function includedName(name: string, includer: SourceFile, { path }: FoundFile): string {
  if (isAbsolute(name)) return baseName(name);
  const isBeside = path === joinPath(folderOf(includer.name), name);
  return normalisePath(joinPath(isBeside ? folderOf(includer.portableName) : '', name));
}

/**
 * The first of the `candidates` that is there. `fallback` is asked only if none is, so a file that cannot be read never
 * gives way to another silently.
 */
export function findInclude<Fallback = never>(
  host: Host,
  candidates: readonly string[],
  place: Place,
  diagnostics: Diagnostics,
  fallback?: () => Fallback | undefined,
): FoundFile | Fallback | undefined {
  for (const path of candidates) {
    const result = host.read(path);
    if (result.kind === 'file') return { path, bytes: result.bytes, identity: result.identity };
    if (result.kind === 'unreadable') {
      reportUnreadable(path, result.reason, place, diagnostics);
      return undefined;
    }
  }
  const found = fallback?.();
  if (found !== undefined) return found;

  const [first, ...others] = candidates;
  diagnostics.error('missing-file', place, `cannot read ${first}: there is no such file`, {
    notes: others.map((path) => ({ message: `nor is there ${path}` })),
    fix: 'check the name, or give the folder that holds the file with -I',
  });
  return undefined;
}

function reportUnreadable(path: string, reason: string, place: Place | undefined, diagnostics: Diagnostics): void {
  diagnostics.error('unreadable-file', place, `cannot read ${path}: ${reason}`);
}
