/** The licences of the packages that go into a bundle, which ask to be shipped with it. */
import type { Metafile } from 'esbuild';
import { readdirSync, readFileSync } from 'node:fs';

export function licencesOf(metafiles: readonly Metafile[]): string {
  const inputs = metafiles.flatMap(({ inputs }) => Object.keys(inputs));
  const folders = new Set(inputs.flatMap((input) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
  return [...folders]
    .sort()
    .map((folder) => `== ${folder.replace(/.*node_modules\//, '')} ==\n\n${licenceOf(folder).trim()}\n`)
    .join('\n');
}

/** A package without a file for it may have it in the comment that its script starts with. */
function licenceOf(folder: string): string {
  const read = (name: string): string => readFileSync(`${folder}/${name}`, 'utf8');
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (file) return read(file);
  const [comment] = /^(\/\/.*\n)*/.exec(read(JSON.parse(read('package.json')).main ?? 'index.js'))!;
  if (!comment.includes('Permission is hereby granted')) throw new Error(`${folder} is bundled, but has no licence`);
  return comment.replace(/^\/\/ ?/gm, '');
}
