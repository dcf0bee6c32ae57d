/** The languages and the examples that the page was built with. */
import { files, programs } from 'embedded:examples';
import { lexicons } from 'embedded:lexicons';
import { type Language, newWork, type Work } from '../work/work.js';

export const languages = Object.keys(lexicons) as readonly Language[];

export function fileNameOf({ name, language }: Work): string {
  return name + lexicons[language].ending;
}

/** A file whose ending is not known is taken for Eloquent, as by `h5elqc`. */
export function workFromFile(path: string, text: string): Work {
  const language = languages.find((each) => path.toLowerCase().endsWith(lexicons[each].ending));
  return newWork(path.replace(/^.*\/|\.[^./]*$/g, ''), language ?? 'eloquent', text);
}

/** By path. */
export const examples: ReadonlyMap<string, Work> = new Map(
  programs.map((path) => [path, workFromFile(path, files[path])]),
);
