/** Compiles the evaluators of HLisp and PREVSL while the commands are bundled, so that no run of `h5elqc` has to. */
import type { Plugin } from 'esbuild';
import { mkdirSync, writeFileSync } from 'node:fs';
import { compiledEvaluators } from '../../src/frontends/symbolic/compiled-evaluators.js';
import { compile } from '../../src/pipeline/compile.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { renderDiagnostics } from '../../src/source/render.js';
import { SourceFile } from '../../src/source/source-file.js';

/** They are in a file of their own, which a build of Eloquent never reads. */
const loader = `
  import { readFileSync } from 'node:fs';
  let compiled;
  export function compiledEvaluators() {
    return (compiled ??= new Map(JSON.parse(readFileSync(new URL('../lib/evaluators.json', import.meta.url), 'utf8'))));
  }`;

export const precompileEvaluators: Plugin = {
  name: 'precompile-evaluators',
  setup(bundler) {
    bundler.onLoad({ filter: /compiled-evaluators\.ts$/ }, () => {
      for (const language of ['hlisp', 'prevsl'] as const) {
        const diagnostics = new Diagnostics();
        compile(new SourceFile('empty', ''), { language }, diagnostics);
        if (diagnostics.all.length > 0) throw new Error(renderDiagnostics(diagnostics.all));
      }
      mkdirSync('dist/lib', { recursive: true });
      writeFileSync('dist/lib/evaluators.json', JSON.stringify([...compiledEvaluators()]));
      return { contents: loader };
    });
  },
};
