/** Writes a command's files: all of them or none, each one whole, and never over an input. */
import {
  accessSync,
  type BigIntStats,
  closeSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import type { Diagnostics } from '../source/diagnostics.js';
import { identityAt, type NodeHost } from './node-host.js';
import { ClosedPipe, writeAll, writeStandardOutput } from './streams.js';
import { describeError, errorCode } from './system-errors.js';

const STANDARD_STREAMS = ['/dev/stdin', '/dev/stdout', '/dev/stderr'];

/** As many symbolic links in a row as Linux follows. */
const MAX_LINKS = 40;

export interface Output {
  /** `-` is standard output. */
  readonly path: string;
  /** Absent for a file that an earlier build may have left, and that must now go. */
  readonly contents?: string | Uint8Array;
}

export function withEnding(path: string, ending: string): string {
  return path.slice(0, path.length - extname(path).length) + ending;
}

/** Whether `path` is an open descriptor, a device or a pipe: something to write into, with no files beside it. */
export function isStream(path: string): boolean {
  const status = statusOf(path);
  return path === '-' || descriptorAt(path) !== undefined || (status !== undefined && !status.isFile());
}

/**
 * Every file is first written in full under a scratch name. They then take their places in order, so the one that Make
 * looks at should come last. Returns whether all went well.
 */
export function writeOutputs(outputs: readonly Output[], host: NodeHost, diagnostics: Diagnostics): boolean {
  const inputs = new Map([...host.filesRead].map(([path, identity]) => [identity, path]));
  const inputAt = (path: string): string | undefined => {
    const identity = isStream(path) ? undefined : identityAt(path);
    return identity === undefined ? undefined : inputs.get(identity);
  };

  const staged = new Map<string, { readonly path: string; readonly scratch: string }>();
  const attempt = (path: string, action: () => void): boolean => {
    try {
      action();
      return true;
    } catch (error) {
      if (errorCode(error) === 'EPIPE') throw new ClosedPipe();
      diagnostics.error('unwritable-file', undefined, `cannot write ${path}: ${describeError(error)}`);
      return false;
    }
  };

  const stage = ({ path, contents }: Output): boolean =>
    attempt(path, () => {
      if (contents === undefined || isStream(path)) return;
      const input = inputAt(path);
      if (input !== undefined) throw new Error(`that would overwrite the input ${input}`);
      const destination = followLinks(path);
      if (staged.has(destination)) throw new Error('two outputs have that name');
      const scratch = join(dirname(destination), `.h5elq-${process.pid}-${staged.size}.tmp`);
      rmSync(scratch, { force: true });
      staged.set(destination, { path, scratch });
      writeFileSync(scratch, contents, { flag: 'wx' });
    });

  const send = ({ path, contents }: Output): boolean => {
    if (contents === undefined || !isStream(path)) return true;
    if (path !== '-') return attempt(path, () => writeInto(path, contents));
    writeStandardOutput(contents);
    return true;
  };

  const remove = ({ path, contents }: Output): boolean =>
    contents !== undefined ||
    !statusOf(path)?.isFile() ||
    inputAt(path) !== undefined ||
    attempt(path, () => rmSync(path));

  try {
    return (
      outputs.every(stage) &&
      outputs.every(send) &&
      outputs.every(remove) &&
      [...staged].every(([destination, { path, scratch }]) => attempt(path, () => renameSync(scratch, destination)))
    );
  } finally {
    for (const { scratch } of staged.values()) if (statusOf(scratch)) rmSync(scratch);
  }
}

function statusOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

/** The file to replace, so that a symbolic link stays one, even while nothing is at its end. */
export function followLinks(path: string): string {
  if (/[/\\]$/.test(path)) throw new Error('it is the name of a folder');
  if (statSync(path, { throwIfNoEntry: false })) return realpathSync.native(path);
  const folder = realpathSync.native(dirname(path));
  const isLink = lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  return isLink ? followLinks(resolve(folder, readlinkSync(path))) : join(folder, basename(path));
}

/** The descriptor that `path` names, as `/dev/stdout` and `/dev/fd/3` do, through any links. */
function descriptorAt(path: string): { readonly number: number; readonly isOurs: boolean } | undefined {
  try {
    for (let links = 0; links <= MAX_LINKS; links++) {
      const folder = realpathSync.native(dirname(path));
      const name = join(folder, basename(path));
      const standard = STANDARD_STREAMS.indexOf(name);
      if (standard >= 0) return { number: standard, isOurs: true };
      const [, owner, number] = /^\/(?:dev|(proc\/\d+)(?:\/task\/\d+)?)\/fd\/(\d+)$/.exec(name) ?? [];
      if (number)
        return { number: Number(number), isOurs: !owner || realpathSync.native('/proc/self') === `/${owner}` };
      path = resolve(folder, readlinkSync(name));
    }
  } catch {
    // The path leads nowhere, or to something that is no link.
  }
  return undefined;
}

function writeInto(path: string, contents: string | Uint8Array): void {
  // Opened again, a file would have a position of its own, which the shell does not see. A socket cannot be opened.
  const [named, status] = [descriptorAt(path), statusOf(path)];
  if (named?.isOurs && (status?.isFile() || status?.isSocket())) return writeAll(named.number, contents);
  const descriptor = openSync(path, 'a');
  try {
    writeAll(descriptor, contents);
  } finally {
    closeSync(descriptor);
  }
}

/** It would be a pity to learn only after a long game that its recording cannot be saved. */
export function checkFolders(paths: readonly (string | undefined)[], diagnostics: Diagnostics): void {
  for (const path of paths.filter((each) => each !== undefined)) {
    try {
      accessSync(dirname(path));
    } catch (error) {
      diagnostics.error('unwritable-file', undefined, `cannot write ${path}: ${describeError(error)}`);
    }
  }
}
