/** Bundles each command, and the API, into dist/. Unbundled, loading the dependencies takes longer than compiling. */
import { build, type Plugin } from 'esbuild';
import { readdirSync } from 'node:fs';
import { addCodeCache } from './code-cache.js';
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
    bundler.onLoad({ filter: /./, namespace: 'stand-in' }, ({ path }) => ({ contents: standIns.get(path) }));
  },
};

const commands = readdirSync('src/cli/bin').map((name) => name.replace(/\.ts$/, ''));

await build({
  entryPoints: commands.map((name) => `src/cli/bin/${name}.ts`),
  outdir: 'dist/bin',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  banner: { js: '#!/usr/bin/env node\nconst moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
  define: { 'import.meta.url': 'moduleUrl' },
  plugins: [trimYargs, precompileEvaluators],
  logLevel: 'warning',
});
for (const name of commands) addCodeCache(name);
