/** Bundles each command into dist/. Unbundled, loading the dependencies takes longer than compiling. */
import { build, type Plugin } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { indexArrays } from '../index-arrays.js';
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

for (const folder of ['dist/bin', 'dist/lib']) rmSync(folder, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints,
  outdir: 'dist/lib',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  minify: true,
  lineLimit: 500,
  banner: { js: 'const moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
  define: { 'import.meta.url': 'moduleUrl' },
  plugins: [trimYargs, precompileEvaluators, indexArrays(entryPoints)],
  metafile: true,
  logLevel: 'warning',
});
writeFileSync('dist/lib/licences.txt', licencesOf([metafile]));

await build({
  entryPoints: commands.map((name) => ({ in: 'src/cli/start.ts', out: name })),
  outdir: 'dist/bin',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node8',
  banner: { js: '#!/usr/bin/env node' },
  logLevel: 'warning',
});

// Most of h5elqc is for other languages and modes, so it keeps only the bytecode of a typical build.
const rehearsal = ['examples/calculator.h5elq', '-o', 'dist/rehearsal/program.h5bin'];
mkdirSync('dist/rehearsal', { recursive: true });
for (const name of commands) {
  const bundle = `dist/lib/${name}.cjs`;
  // ASCII needs no decoding. esbuild has escaped all but what is in regular expressions.
  const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(bundle, readFileSync(bundle, 'utf8').replace(/[^\0-~]/g, escaped));
  const operands = ['--import', 'tsx', 'tools/package/code-cache.ts', bundle, ...(name === 'h5elqc' ? rehearsal : [])];
  execFileSync(process.execPath, operands, { env: { ...process.env, NODE_OPTIONS: undefined } });
}
rmSync('dist/rehearsal', { recursive: true });
