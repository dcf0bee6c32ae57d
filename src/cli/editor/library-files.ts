/** The copy of the bundled library that the package has for editors to open. */
import { sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { LIBRARY_FOLDER } from '../../editor/workspace.js';

export const INSTALLED_LIBRARY = fileURLToPath(new URL('../library/', import.meta.url)).replaceAll(sep, '/');

/** The path of the bundled file that messages call `name`. */
export function installedPath(name: string): string | undefined {
  return name.startsWith(LIBRARY_FOLDER) ? INSTALLED_LIBRARY + name.slice(LIBRARY_FOLDER.length) : undefined;
}
