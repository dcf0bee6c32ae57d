/** The languages and the examples that the page was built with. */
import { files, pictures, programs } from 'embedded:examples';
import { lexicons } from 'embedded:lexicons';
import { fromBase64 } from '../base64.js';
import { type Endings, takenIn, workFromFiles } from '../work/project.js';
import type { Language, ProjectFile, Work } from '../work/work.js';

export const languages = Object.keys(lexicons) as readonly Language[];
export const endings: Endings = new Map(languages.map((language) => [language, lexicons[language].ending]));

export function fileNameOf({ name, language }: Work): string {
  return name + lexicons[language].ending;
}

/** The main source first. */
export function allFilesOf(work: Work): ProjectFile[] {
  return [{ name: fileNameOf(work), contents: work.text }, ...(work.files ?? [])];
}

const exampleFiles: readonly ProjectFile[] = [
  ...Object.entries(files).map(([name, contents]) => ({ name, contents })),
  ...Object.entries(pictures).map(([name, packed]) => ({ name, contents: fromBase64(packed) })),
];

/** By path. */
export const examples: ReadonlyMap<string, Work> = new Map(
  exampleFiles
    .filter(({ name }) => programs.includes(name))
    .map((main) => [main.name, workFromFiles(takenIn(main, exampleFiles), endings)!]),
);
