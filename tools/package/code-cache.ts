/**
 * `code-cache.ts BUNDLE [ARGUMENT...]` saves V8's bytecode beside a command's bundle, for src/cli/start.ts. With
 * arguments the command is run, and only the functions that it calls are saved; without, all are.
 */
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { loadWithBytecode, nodeStamp } from '../../src/cli/bytecode.js';

const [bundle] = process.argv.splice(2, 1);
const isRehearsal = process.argv.length > 2;

// `lazy` leaves each function until its first call. `sparkplug` marks those that its compiler has taken up, which every
// later run would then compile. The bytecode records V8's flags, so the default is put back before it is saved.
const flag = isRehearsal ? 'sparkplug' : 'lazy';
setFlagsFromString(`--no-${flag}`);
const { script, run } = loadWithBytecode(resolve(bundle));
process.on('exit', () => {
  setFlagsFromString(`--${flag}`);
  writeFileSync(`${bundle}.cache`, Buffer.concat([Buffer.from(nodeStamp()), script.createCachedData()]));
});
if (isRehearsal) run();
