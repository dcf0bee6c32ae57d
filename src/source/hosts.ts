import type { Host, ReadResult } from './host.js';
import { normalisePath } from './paths.js';

type Contents = string | Uint8Array;

/** A host whose files are given by path. */
export function memoryHost(files: ReadonlyMap<string, Contents> | Readonly<Record<string, Contents>> = {}): Host {
  const entries: [string, Contents][] = files instanceof Map ? [...files] : Object.entries(files);
  const byIdentity = new Map(entries.map(([path, contents]) => [normalisePath(path), contents]));
  return {
    read(path) {
      const identity = normalisePath(path);
      const contents = byIdentity.get(identity);
      if (contents !== undefined) {
        const bytes = typeof contents === 'string' ? new TextEncoder().encode(contents) : contents;
        return { kind: 'file', bytes, identity };
      }
      const isFolder = [...byIdentity.keys()].some((other) => other.startsWith(`${identity}/`));
      return isFolder ? { kind: 'unreadable', reason: 'it is a folder' } : { kind: 'missing' };
    },
  };
}

/** Notes each file that is read through it: what an output depends on, and must not overwrite. */
export class RecordingHost implements Host {
  /** Every path that led to a file, in the order of first reading. */
  readonly paths = new Set<string>();

  constructor(private readonly host: Host) {}

  read(path: string): ReadResult {
    const result = this.host.read(path);
    if (result.kind === 'file') this.paths.add(path);
    return result;
  }
}
