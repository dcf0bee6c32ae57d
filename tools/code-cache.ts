/**
 * Parsing a bundle takes about as long as all the rest of a short run. So this moves it to dist/lib, saves V8's
 * bytecode beside it, and leaves a loader in its place. Another version of Node refuses the bytecode, and parses as
 * usual.
 */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

const loader = (name: string): string => `#!/usr/bin/env node
const { readFileSync } = require('node:fs');
const { Script } = require('node:vm');
const filename = __dirname + '/../lib/${name}.js';
const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData: readFileSync(filename + '.cache') });
script.runInThisContext()(require, __filename);
`;

/** The command must not use `import()` on a module that is outside its bundle. */
export function addCodeCache(name: string): void {
  const command = `dist/bin/${name}.cjs`;
  const source = `(function (require, __filename) {${readFileSync(command, 'utf8').replace(/^#!.*/, '')}\n})`;
  // V8 would otherwise leave each function until its first call. The bytecode records the flags, so they must be reset.
  setFlagsFromString('--no-lazy');
  const script = new Script(source);
  setFlagsFromString('--lazy');
  mkdirSync('dist/lib', { recursive: true });
  writeFileSync(`dist/lib/${name}.js`, source);
  writeFileSync(`dist/lib/${name}.js.cache`, script.createCachedData());
  writeFileSync(command, loader(name));
}
