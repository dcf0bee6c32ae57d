/** Bundles each command into dist/. Unbundled, loading the dependencies takes longer than compiling. */
import { build, type Plugin } from 'esbuild';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { addCodeCache } from './code-cache.js';
import { indexArrays } from './index-arrays.js';
import { licencesOf } from './licences.js';
import { precompileEvaluators } from './precompile.js';

/** yargs imports these to lay out help, which we do ourselves, and for two assertions. They are slow to load. */
const standIns = new Map([
  ['cliui', 'export default undefined;'],
  ['string-width', 'export default undefined;'],
  [
    'assert',
    `export const strictEqual = (a, b) => { if (!Object.is(a, b)) throw new Error(a + ' is not ' + b); };
     export const notStrictEqual = (a, b) => { if (Object.is(a, b)) throw new Error('unexpected ' + a); };`,
  ],
]);

const trimYargs: Plugin = {
  name: 'trim-yargs',
  setup(bundler) {
    bundler.onResolve({ filter: /^[\w-]+$/ }, ({ path, importer }) =>
      standIns.has(path) && /yargs.lib/.test(importer) ? { path, namespace: 'stand-in' } : undefined,
    );
    // For the same layout it asks how wide standard output is, and merely to ask loads Node's streams.
    bundler.onLoad({ filter: /yargs.lib.platform-shims.esm\.mjs$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll('process.stdout.columns', 'undefined'),
    }));
    bundler.onLoad({ filter: /./, namespace: 'stand-in' }, ({ path }) => ({ contents: standIns.get(path) }));
  },
};

const commands = readdirSync('src/cli/bin').map((name) => name.replace(/\.ts$/, ''));

const entryPoints = commands.map((name) => `src/cli/bin/${name}.ts`);

const { metafile } = await build({
  entryPoints,
  outdir: 'dist/bin',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  minify: true,
  lineLimit: 500,
  banner: { js: '#!/usr/bin/env node\nconst moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
  define: { 'import.meta.url': 'moduleUrl' },
  plugins: [trimYargs, precompileEvaluators, indexArrays(entryPoints)],
  metafile: true,
  logLevel: 'warning',
});
writeFileSync('dist/bin/licences.txt', licencesOf([metafile]));
// Most of h5elqc is for other languages and modes, so it keeps only the bytecode of a typical build.
const rehearsal = ['examples/calculator.h5elq', '-o', 'dist/rehearsal/program.h5bin'];
mkdirSync('dist/rehearsal', { recursive: true });
for (const name of commands) addCodeCache(name, name === 'h5elqc' ? rehearsal : undefined);
rmSync('dist/rehearsal', { recursive: true });
