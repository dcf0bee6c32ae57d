import { compile } from '../../src/pipeline/compile.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { memoryHost } from '../../src/source/hosts.js';
import { SourceFile } from '../../src/source/source-file.js';
import { build, execute } from '../compiler/support.js';

const name = 'test.fl';

export const bytesOf = (text) => [...new TextEncoder().encode(text)];

/** With `console` imported on its first line. */
function buildFlisp(source, options = {}) {
  return build(`(import console) ${source}`, { name, ...options });
}

export function runFlisp(source, { input = '', ...options } = {}) {
  const linked = buildFlisp(source, options);
  return { ...execute(linked, { input: bytesOf(input) }), size: linked.size, assembly: linked.text };
}

export function diagnose(source, options = {}) {
  const diagnostics = new Diagnostics();
  const host = memoryHost(options.files ?? {});
  compile(new SourceFile(options.name ?? name, source), { host, ...options }, diagnostics);
  return diagnostics.all;
}
