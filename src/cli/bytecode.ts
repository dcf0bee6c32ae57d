/** V8's bytecode for a command's bundle. It saves a tenth of a second of parsing in every run. */
import { readFileSync, statSync } from 'fs';
import { createRequire } from 'module';
import { Script } from 'vm';

/** A line that tells this build of Node from any other. It opens a file of saved bytecode. */
export function nodeStamp(): string {
  const { versions, platform, arch, execPath } = process;
  return `${JSON.stringify([versions, platform, arch, statSync(execPath).size])}\n`;
}

/** Compiles a CommonJS bundle that is all ASCII and exports nothing. */
export function loadWithBytecode(filename: string, cachedData?: Buffer): { script: Script; run(): void } {
  const source = `(function (require, __filename) {${readFileSync(filename, 'latin1')}\n})`;
  const script = new Script(source, { filename, cachedData });
  return { script, run: () => script.runInThisContext()(createRequire(filename), filename) };
}
