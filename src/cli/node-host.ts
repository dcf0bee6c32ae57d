import { type BigIntStats, closeSync, fstatSync, openSync } from 'node:fs';
import type { Host, ReadResult } from '../source/host.js';
import { Descriptor, readSome } from './streams.js';
import { describeError, errorCode } from './system-errors.js';

/** The path that stands for standard input, in the host and in messages. */
export const STANDARD_INPUT = '<stdin>';

/** Above every limit for a kind of file. It only keeps a device or a pipe without end from filling the memory. */
const MAX_FILE_MEBIBYTES = 64;

/** The host's path for an input that the command line names. */
export function inputPath(argument: string): string {
  return argument === '-' ? STANDARD_INPUT : argument;
}

/** The identity that reading the regular file at `path` would give, if it can be read. */
export function identityAt(path: string): string | undefined {
  try {
    return withOpenFile(path, (descriptor) => identityOf(fstatSync(descriptor, { bigint: true })));
  } catch {
    return undefined;
  }
}

/** The status has to come from `fstat`: on Windows, `stat` can give the same file another `dev`. */
function identityOf({ dev, ino }: BigIntStats): string {
  return `${dev}:${ino}`;
}

function withOpenFile<Result>(path: string, use: (descriptor: number) => Result): Result {
  const descriptor = openSync(path, 'r');
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Reads from the disk, each path once, and remembers what it read: for dependency files, and to protect inputs. */
export class NodeHost implements Host {
  private readonly results = new Map<string, ReadResult>();

  read(path: string): ReadResult {
    const result = this.results.get(path) ?? readPath(path);
    this.results.set(path, result);
    return result;
  }

  /** The identity of each file that was read, by path, in order. */
  get filesRead(): ReadonlyMap<string, string> {
    return new Map([...this.results].flatMap(([path, read]) => (read.kind === 'file' ? [[path, read.identity]] : [])));
  }
}

function readPath(path: string): ReadResult {
  try {
    return path === STANDARD_INPUT ? readDescriptor(Descriptor.INPUT) : withOpenFile(path, readDescriptor);
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return { kind: 'missing' };
    return { kind: 'unreadable', reason: describeError(error) };
  }
}

function readDescriptor(descriptor: number): ReadResult {
  const status = fstatSync(descriptor, { bigint: true });
  const most = MAX_FILE_MEBIBYTES * 1024 * 1024;
  // Only a regular file's size is its length: on macOS a pipe's is what it holds just now.
  const size = status.isFile() ? Number(status.size) : 0;
  // Pages that are never touched cost nothing, so a stream of unknown length gets all the room at once.
  const buffer = Buffer.allocUnsafe(Math.min(size || (status.isFile() ? 0xffff : most), most) + 1);
  let length = 0;
  while (size <= most && length < buffer.length) {
    const count = readSome(descriptor, buffer.subarray(length));
    if (count === 0) return { kind: 'file', bytes: buffer.subarray(0, length), identity: identityOf(status) };
    length += count;
  }
  const tooLarge = size > most || length > most;
  const reason = tooLarge ? `it is over the limit of ${MAX_FILE_MEBIBYTES} MiB` : 'it grew while it was being read';
  return { kind: 'unreadable', reason };
}
