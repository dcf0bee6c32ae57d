/**
 * What `dist/bin/NAME.cjs` is bundled from: it checks the version of Node, and starts `dist/lib/NAME.cjs` from saved
 * bytecode where that is safe. It must run on Nodes far older than those that it admits.
 */
import { readFileSync } from 'fs';
import nodeModule from 'module';
import { basename, join } from 'path';
import { loadWithBytecode, nodeStamp } from './bytecode.js';
import { refusalOf } from './node-versions.js';

const name = basename(__filename, '.cjs');
const bundle = join(__dirname, '..', 'lib', `${name}.cjs`);

/** V8 accepts bytecode from another patch release of Node and then crashes, so only its very maker may use it. */
function savedBytecode(): Buffer | undefined {
  try {
    const saved = readFileSync(`${bundle}.cache`);
    const stamp = Buffer.from(nodeStamp());
    return stamp.equals(saved.subarray(0, stamp.length)) ? saved.subarray(stamp.length) : undefined;
  } catch {
    return undefined;
  }
}

const refusal = refusalOf(process.versions.node);
const bytecode = refusal ? undefined : savedBytecode();
if (refusal) {
  console.error(`${name}: error: ${refusal}`);
  process.exitCode = 1;
} else if (bytecode) {
  loadWithBytecode(bundle, bytecode).run();
} else {
  (nodeModule as { enableCompileCache?: () => void }).enableCompileCache?.();
  nodeModule.createRequire(__filename)(bundle);
}
