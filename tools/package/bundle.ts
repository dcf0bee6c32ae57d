/** Bundles each command into dist/. Unbundled, loading the dependencies takes longer than compiling. */
import { build, type Plugin } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { licencesOf } from './licences.js';
import { precompileEvaluators } from './precompile.js';

/** yargs needs these two packages only to lay out help, and they are slow to load: load each at its first call. */
const deferHelpLayout: Plugin = {
  name: 'defer-help-layout',
  setup(bundler) {
    bundler.onResolve({ filter: /^(cliui|string-width)$/ }, ({ path, importer, resolveDir }) =>
      /yargs.lib/.test(importer) ? { path, namespace: 'deferred', pluginData: resolveDir } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'deferred' }, async ({ path, pluginData: resolveDir }) => {
      const real = await bundler.resolve(path, { kind: 'import-statement', resolveDir });
      const contents = `export default (...operands) => require(${JSON.stringify(real.path)}).default(...operands);`;
      return { contents, resolveDir };
    });
  },
};

const commands = readdirSync('src/cli/bin').map((name) => name.replace(/\.ts$/, ''));

for (const folder of ['dist/bin', 'dist/lib', 'dist/library']) rmSync(folder, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: commands.map((name) => `src/cli/bin/${name}.ts`),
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
  plugins: [deferHelpLayout, precompileEvaluators],
  metafile: true,
  logLevel: 'warning',
});
writeFileSync('dist/lib/licences.txt', licencesOf([metafile]));

// An editor that goes to a definition in the library needs a file to open.
cpSync('src/library', 'dist/library', { recursive: true, filter: (path) => !path.endsWith('.ts') });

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

// Most of h5elqc is for other languages and modes, and most of h5run for the debugger. So each keeps only the bytecode of
// a typical use.
const rehearsals: Record<string, string[]> = {
  h5elqc: ['examples/breakout.h5elq', '--target', 'gear', '-o', 'dist/rehearsal/program.h5bin'],
  h5run: ['dist/rehearsal/primes.h5bin'],
};
mkdirSync('dist/rehearsal', { recursive: true });
execFileSync(process.execPath, ['dist/lib/h5elqc.cjs', 'examples/primes.h5elq', '-o', ...rehearsals.h5run]);
for (const name of commands) {
  const bundle = `dist/lib/${name}.cjs`;
  // ASCII needs no decoding. esbuild has escaped all but what is in regular expressions.
  const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(bundle, readFileSync(bundle, 'utf8').replace(/[^\0-~]/g, escaped));
  const operands = ['--import', 'tsx', 'tools/package/code-cache.ts', bundle, ...(rehearsals[name] ?? [])];
  execFileSync(process.execPath, operands, { env: { ...process.env, NODE_OPTIONS: undefined } });
}
rmSync('dist/rehearsal', { recursive: true });
