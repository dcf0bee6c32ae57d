/** The licences of the packages that go into a bundle, which ask to be shipped with it. */
import type { Metafile } from 'esbuild';
import { readdirSync, readFileSync } from 'node:fs';

export function licencesOf(metafiles: readonly Metafile[]): string {
  const inputs = metafiles.flatMap(({ inputs }) => Object.keys(inputs));
  const folders = new Set(inputs.flatMap((input) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
  return [...folders].sort().map(licenceOf).join('\n');
}

function licenceOf(folder: string): string {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (!file) throw new Error(`${folder} is bundled, but has no licence file`);
  return `== ${folder.replace(/.*node_modules\//, '')} ==\n\n${readFileSync(`${folder}/${file}`, 'utf8').trim()}\n`;
}
