/** Bundles the API into dist/index.js, for Node and browsers alike. It takes the evaluators that bundle.ts compiled. */
import { build, type Plugin } from 'esbuild';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { licencesOf } from './licences.js';

const embedEvaluators: Plugin = {
  name: 'embed-evaluators',
  setup(bundler) {
    bundler.onLoad({ filter: /compiled-evaluators\.ts$/ }, () => ({
      contents: `const compiled = new Map(${readFileSync('dist/lib/evaluators.json', 'utf8')});
        export const compiledEvaluators = () => compiled;`,
    }));
  },
};

/** Writes the declarations of a file, and of just those that they mention. */
function declare(path: string, done = new Set<string>()): void {
  if (done.has(path)) return;
  done.add(path);
  const { outputText, diagnostics = [] } = ts.transpileDeclaration(readFileSync(path, 'utf8'), { fileName: path });
  for (const { messageText } of diagnostics) {
    throw new Error(`${path}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`);
  }
  const output = join('dist/types', path.replace(/ts$/, 'd.ts'));
  mkdirSync(dirname(output), { recursive: true });
  writeFileSync(output, outputText);
  for (const { fileName } of ts.preProcessFile(outputText).importedFiles) {
    declare(join(dirname(path), fileName.replace(/js$/, 'ts')), done);
  }
}

const { metafile } = await build({
  entryPoints: ['src/index.ts'],
  outfile: 'dist/index.js',
  bundle: true,
  minify: true,
  lineLimit: 500,
  format: 'esm',
  target: ['node20', 'chrome111', 'firefox115', 'safari16.4'],
  banner: { js: '/* For what this bundles, see licences.txt. */' },
  legalComments: 'none',
  plugins: [embedEvaluators],
  metafile: true,
  logLevel: 'warning',
});
writeFileSync('dist/licences.txt', licencesOf([metafile]));
rmSync('dist/types', { recursive: true, force: true });
declare('src/index.ts');
