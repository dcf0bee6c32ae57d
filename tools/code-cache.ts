/**
 * Parsing a bundle takes about as long as all the rest of a short run. So this moves it to dist/lib, saves V8's
 * bytecode beside it, and leaves a loader in its place. Another version of Node refuses the bytecode, and parses as
 * usual.
 */
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

const loader = (name: string): string => `#!/usr/bin/env node
const { readFileSync } = require('node:fs');
const { Script } = require('node:vm');
const filename = __dirname + '/../lib/${name}.js';
const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData: readFileSync(filename + '.cache') });
script.runInThisContext()(require, __filename);
`;

/**
 * The bytecode records which functions V8's baseline compiler has taken up, and each later run would compile those at
 * their first call, which a short one never repays. It also records the flags, so they are reset before it is saved.
 */
const rehearsingLoader = (name: string): string =>
  loader(name).replace(
    'script.runInThisContext',
    `const { setFlagsFromString } = require('node:v8');
    setFlagsFromString('--no-sparkplug');
    process.on('exit', () => {
      setFlagsFromString('--sparkplug');
      require('node:fs').writeFileSync(filename + '.cache', script.createCachedData());
    });
    $&`,
  );

/**
 * With a `rehearsal`, only what the command does with those arguments is saved, and else all of it. The command must
 * not use `import()` on a module that is outside its bundle.
 */
export function addCodeCache(name: string, rehearsal?: readonly string[]): void {
  const [command, library] = [`dist/bin/${name}.cjs`, `dist/lib/${name}.js`];
  // ASCII needs no decoding. esbuild has escaped all but what is in regular expressions.
  const bundle = readFileSync(command, 'utf8')
    .replace(/^#!.*/, '')
    .replace(/[^\0-~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const source = `(function (require, __filename) {${bundle}\n})`;
  mkdirSync('dist/lib', { recursive: true });
  writeFileSync(library, source);
  writeFileSync(`${library}.cache`, rehearsal ? '' : wholeBytecode(source));
  if (rehearsal) {
    writeFileSync(command, rehearsingLoader(name));
    execFileSync(process.execPath, [command, ...rehearsal], { env: { ...process.env, NODE_OPTIONS: undefined } });
  }
  writeFileSync(command, loader(name));
}

function wholeBytecode(source: string): Buffer {
  // V8 would otherwise leave each function until its first call. The bytecode records the flags, so they must be reset.
  setFlagsFromString('--no-lazy');
  const script = new Script(source);
  setFlagsFromString('--lazy');
  return script.createCachedData();
}
