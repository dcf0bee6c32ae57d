/**
 * Builds what runs in a browser or an editor: the playground, the manual and the syntax diagrams in dist/playground, the writer of
 * `--format html` as dist/page.cjs, and the TextMate grammars in dist/editor.
 */
import { build, type BuildOptions, type Metafile, type Plugin } from 'esbuild';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { licencesOf } from './licences.js';
import { diagramPage } from './web/diagrams.js';
import { readExamples } from './web/examples.js';
import { readLexicons } from './web/lexicons.js';
import { manualFiles } from './web/manual.js';
import { editorFiles } from './web/textmate.js';

/** The exports of each module of src/playground/embedded.d.ts. */
const embedded = new Map<string, object>();
/** What has gone into each bundle. */
const metafiles: Metafile[] = [];

const embed: Plugin = {
  name: 'embed',
  setup(bundler) {
    bundler.onResolve({ filter: /^embedded:/ }, ({ path }) => ({ path: path.split(':')[1], namespace: 'embedded' }));
    bundler.onLoad({ filter: /./, namespace: 'embedded' }, ({ path }) => ({
      contents: JSON.stringify(embedded.get(path)),
      loader: 'json',
    }));
  },
};

/** esbuild never writes `</script` or `</style`, so the text can stand inside a page. */
async function bundle(entry: string, options: BuildOptions = {}): Promise<string> {
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    target: ['chrome111', 'firefox115', 'safari16.4'],
    legalComments: 'none',
    plugins: [embed],
    logLevel: 'warning',
    ...options,
    write: false,
    metafile: true,
  });
  metafiles.push(metafile);
  return outputFiles[0].text;
}

function write(path: string, text: string): void {
  mkdirSync(dirname(`dist/${path}`), { recursive: true });
  writeFileSync(`dist/${path}`, text);
}

const lexicons = await readLexicons();
embedded.set('lexicons', { lexicons: Object.fromEntries(lexicons) });
embedded.set('examples', readExamples([...lexicons.values()].map(({ ending }) => ending)));

const [
  playerScript,
  loaderScript,
  liveScript,
  playerStyle,
  compilerScript,
  machineScript,
  style,
  diagramStyle,
  manualStyle,
] = await Promise.all([
  bundle('src/playground/player/main.ts'),
  bundle('src/playground/player/loader.ts'),
  bundle('src/playground/player/live.ts'),
  bundle('src/playground/player/player.css'),
  bundle('src/playground/workers/compiler.ts'),
  bundle('src/playground/workers/machine.ts'),
  bundle('src/playground/app/playground.css'),
  bundle('tools/package/web/diagrams.css'),
  bundle('tools/package/web/manual.css'),
]);
embedded.set('player', { playerScript, loaderScript, liveScript, playerStyle });
embedded.set('scripts', { compilerScript, machineScript });

const [script, pageWriter, diagrams] = await Promise.all([
  bundle('src/playground/app/main.ts', { banner: { js: '/* For what this bundles, see licences.txt. */' } }),
  bundle('src/playground/player/page.ts', { format: 'cjs' }),
  diagramPage(lexicons, diagramStyle),
]);

write('page.cjs', pageWriter);
write('playground/index.html', readFileSync('src/playground/app/index.html', 'utf8'));
write('playground/playground.js', script);
write('playground/playground.css', style);
write('playground/syntax.html', diagrams);
for (const [name, text] of manualFiles(manualStyle)) write(`playground/${name}`, text);
write('playground/licences.txt', licencesOf(metafiles));
for (const [name, text] of editorFiles(lexicons)) write(`editor/${name}`, text);
