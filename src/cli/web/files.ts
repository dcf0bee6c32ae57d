/** What tools/package/bundle-web.ts has built. It stays out of the commands' bundles, which then start sooner. */
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Linked } from '../../pipeline/assembly.js';
import { makefilePath } from '../toolchain/makefile.js';

export function builtPath(name: string): string {
  return join(dirname(makefilePath()), 'dist', name);
}

export function formatPage(program: Linked, title: string): string {
  const writer: { playerPage: typeof formatPage } = createRequire(import.meta.url)(builtPath('page.cjs'));
  return writer.playerPage(program, title);
}
