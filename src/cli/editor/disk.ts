/** The disk as the language server sees it. */
import { type Dirent, readdirSync, statSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { sourceLanguageOf } from '../../editor/languages.js';
import type { Surroundings } from '../../editor/workspace.js';
import type { ReadResult } from '../../source/host.js';
import { NodeHost } from '../node-host.js';
import { INSTALLED_LIBRARY } from './library-files.js';

/** How far the search for related sources goes: in folders above a file, and in entries of folders. */
const MOST_ANCESTORS = 3;
const MOST_ENTRIES = 20_000;

/** The folder of the documents that are no files. */
export const NOWHERE = '/<unsaved>/';

export class Disk implements Surroundings {
  /** The editor's workspace folders. */
  folders: readonly string[] = [];
  readonly libraryFolder = INSTALLED_LIBRARY;
  readonly host = { read: readRegularFile };

  /** Those in the file's folder and below it, in its workspace folder, and directly in the folders above it. */
  sourcesNear(path: string): string[] {
    if (path.startsWith(NOWHERE)) return [];
    const home = dirname(path);
    const root = this.folders.find((folder) => !relative(folder, home).startsWith('..'));
    const sources = new Set<string>();
    const search = (folders: Set<string>, isDeep: boolean): void => {
      let entries = 0;
      for (const folder of folders) {
        for (const entry of entriesOf(folder)) {
          if (++entries > MOST_ENTRIES) return;
          const { name } = entry;
          if (!entry.isDirectory() && sourceLanguageOf(name)) sources.add(join(folder, name).replaceAll(sep, '/'));
          else if (isDeep && entry.isDirectory() && !/^(\.|node_modules$)/.test(name)) folders.add(join(folder, name));
        }
      }
    };
    const ancestors = Array.from({ length: MOST_ANCESTORS + 1 }, (_, up) => join(home, '../'.repeat(up)));
    search(new Set(ancestors), false);
    search(new Set([home]), true);
    if (root !== undefined) search(new Set([root]), true);
    return [...sources];
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch {
    return [];
  }
}

/** To read a pipe or a device could stall the server, or take its own input. */
function readRegularFile(path: string): ReadResult {
  try {
    const status = statSync(path);
    if (!status.isFile() && !status.isDirectory()) return { kind: 'unreadable', reason: 'it is not a regular file' };
  } catch {
    // Reading it gives the same error, in our words.
  }
  return new NodeHost().read(path);
}
