import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Where the package's `h5elq.mk` is: above this module, whether it has been bundled or not. */
export function makefilePath(): string {
  for (let folder = dirname(fileURLToPath(import.meta.url)); folder !== dirname(folder); folder = dirname(folder)) {
    const path = join(folder, 'h5elq.mk');
    if (existsSync(path)) return path;
  }
  throw new Error('h5elq.mk is missing from the package');
}
