/** The languages that an editor meets: the Lisps and assembly. */
import { type LanguageName, languageNames, languageOf } from '../pipeline/languages.js';

export type SourceLanguage = LanguageName | 'assembly';
export const sourceLanguages: readonly SourceLanguage[] = [...languageNames, 'assembly'];

export function sourceLanguageOf(path: string): SourceLanguage | undefined {
  return /\.(h5asm|inc)$/i.test(path) ? 'assembly' : languageOf(path);
}
