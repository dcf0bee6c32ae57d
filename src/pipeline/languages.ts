/** The languages that `compile` takes, each as the way from its source to Core. */
import { eloquent } from '../frontends/eloquent/front-end.js';
import { flisp } from '../frontends/flisp/front-end.js';
import type { FrontEnd } from '../frontends/front-end.js';
import { hlisp } from '../frontends/hlisp/language.js';
import { prevsl } from '../frontends/prevsl/language.js';
import { frontEndOf } from '../frontends/symbolic/front-end.js';

const table = { eloquent, hlisp: frontEndOf(hlisp), prevsl: frontEndOf(prevsl), flisp } satisfies Record<
  string,
  FrontEnd
>;

export type LanguageName = keyof typeof table;
export const languages: Readonly<Record<LanguageName, FrontEnd>> = table;
export const languageNames = Object.keys(table) as readonly LanguageName[];

/** The language whose ending a path has. */
export function languageOf(path: string): LanguageName | undefined {
  return languageNames.find((name) => path.toLowerCase().endsWith(languages[name].ending));
}
