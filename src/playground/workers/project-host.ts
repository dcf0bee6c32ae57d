import type { Host } from '../../source/host.js';
import { memoryHost } from '../../source/hosts.js';
import { folderOf } from '../../source/paths.js';
import type { ProjectFile } from '../work/work.js';

/** Finds a project's files, and failing that those of the examples, by their paths or by their names alone. */
export function projectHost(files: readonly ProjectFile[], examples: Readonly<Record<string, string>>): Host {
  const own = memoryHost(new Map(files.map(({ name, contents }) => [name, contents])));
  const shared = memoryHost(examples);
  const folders = [...new Set(['', ...Object.keys(examples).map(folderOf)])];
  return {
    read(path) {
      const result = own.read(path);
      if (result.kind !== 'missing') return result;
      const example = folders.map((folder) => shared.read(folder + path)).find(({ kind }) => kind === 'file');
      return example?.kind === 'file' ? { ...example, identity: `example:${example.identity}` } : result;
    },
  };
}
