/** Writes the `*.generated.ts` files: CST types from the grammars, and the texts that ship inside the compiler. */
import { type BaseParser, generateCstDts } from 'chevrotain';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

const banner = '// Written by tools/package/generate.ts. Do not edit.\n';

function write(path: string, text: string): void {
  if (!existsSync(path) || readFileSync(path, 'utf8') !== banner + text) writeFileSync(path, banner + text);
}

/** Every file below `folder` that is not TypeScript becomes an entry of a map, so that a browser has it too. */
function embed(folder: string): void {
  const entries = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.(?!ts$)\w+$/.test(name))
    .map((name) => [name.replaceAll('\\', '/'), readFileSync(`${folder}/${name}`, 'utf8').replaceAll('\r\n', '\n')])
    .sort(([a], [b]) => (a < b ? -1 : 1));
  const map = `new Map(${JSON.stringify(entries, null, 2)})`;
  write(`${folder}/texts.generated.ts`, `export const texts: ReadonlyMap<string, string> = ${map};\n`);
}

embed('src/runtime');
embed('src/library');

for (const language of readdirSync('grammar').filter((name) => existsSync(`grammar/${name}/parser.ts`))) {
  const { Parser }: { Parser: new () => BaseParser } = await import(`../../grammar/${language}/parser.js`);
  write(`grammar/${language}/cst.generated.ts`, generateCstDts(new Parser().getGAstProductions()));
}
