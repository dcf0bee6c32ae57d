/** `vsix.ts FILE` packs the extension for Visual Studio Code, from what is built in dist/. */
import { build } from 'esbuild';
import { zipSync } from 'fflate';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { licencesOf } from './licences.js';
import { contentTypes, extensionManifest, type Grammars, installerManifest } from './vscode/manifest.js';

const [destination] = process.argv.slice(2);
const files = new Map<string, Buffer>();
const add = (name: string, contents: string | Uint8Array): unknown => files.set(name, Buffer.from(contents));

function addFolder(from: string, to: string): void {
  for (const name of readdirSync(from, { recursive: true, encoding: 'utf8' })) {
    if (statSync(`${from}/${name}`).isFile())
      add(`${to}/${name.replaceAll('\\', '/')}`, readFileSync(`${from}/${name}`));
  }
}

const { outputFiles, metafile } = await build({
  entryPoints: ['tools/package/vscode/extension.ts'],
  bundle: true,
  minify: true,
  platform: 'node',
  target: 'node20',
  external: ['vscode'],
  metafile: true,
  write: false,
});
const grammars: Grammars = JSON.parse(readFileSync('dist/editor/package.json', 'utf8'));

addFolder('dist/editor', 'extension');
addFolder('dist/library', 'extension/library');
for (const name of ['h5lsp.cjs', 'h5run.cjs', 'licences.txt'])
  add(`extension/lib/${name}`, readFileSync(`dist/lib/${name}`));
add('extension/extension.cjs', outputFiles[0].contents);
add('extension/licences.txt', licencesOf([metafile]));
add('extension/LICENSE.txt', readFileSync('LICENSE'));
add('extension/package.json', JSON.stringify(extensionManifest(grammars), null, 2));
add('extension.vsixmanifest', installerManifest(grammars));
add('[Content_Types].xml', contentTypes([...files.keys()]));

mkdirSync(dirname(destination), { recursive: true });
writeFileSync(destination, zipSync(Object.fromEntries(files)));
