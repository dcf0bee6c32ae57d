/** Bundles each command, and the API, into dist/. Unbundled, loading the dependencies takes longer than compiling. */
import { build, type Plugin } from 'esbuild';
import { readdirSync } from 'node:fs';

/** yargs needs these only to lay out `--help`, and their tables of Unicode take as long to load as Node takes to start. */
const loadOnFirstCall: Plugin = {
  name: 'load-on-first-call',
  setup(bundler) {
    bundler.onResolve({ filter: /^(cliui|string-width)$/ }, ({ path, importer, resolveDir }) =>
      /yargs.lib/.test(importer) ? { path, namespace: 'lazy', pluginData: resolveDir } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'lazy' }, ({ path, pluginData }) => ({
      contents: `export default (...operands) => require('${path}').default(...operands);`,
      resolveDir: pluginData,
    }));
  },
};

await build({
  entryPoints: readdirSync('src/cli/bin').map((name) => `src/cli/bin/${name}`),
  outdir: 'dist/bin',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  banner: { js: '#!/usr/bin/env node\nconst moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
  define: { 'import.meta.url': 'moduleUrl' },
  plugins: [loadOnFirstCall],
  logLevel: 'warning',
});
