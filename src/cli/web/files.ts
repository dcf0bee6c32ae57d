/** What tools/package/bundle-web.ts has built. It stays out of the commands' bundles, which then start sooner. */
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Linked } from '../../pipeline/assembly.js';
import { makefilePath } from '../toolchain/makefile.js';

export function builtPath(name: string): string {
  return join(dirname(makefilePath()), 'dist', name);
}

/** The exports of src/playground/player/page.ts. */
interface PageWriter {
  playerPage(program: Linked, title: string): string;
  livePage(title: string): string;
  liveProgram(program: Linked): string;
}

export function pageWriter(): PageWriter {
  return createRequire(import.meta.url)(builtPath('page.cjs'));
}
