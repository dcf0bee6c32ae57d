/** A program with its settings: what is saved, and what a link holds. docs/playground.md describes both formats. */
import * as v from 'valibot';
import type { Level } from '../../pipeline/compile.js';
import type { LanguageName } from '../../pipeline/languages.js';
import { type ContainerFormat, type Decoded, seal, unseal } from '../../machine/formats/container.js';
import { type TargetName, targetNames } from '../../machine/targets.js';

export type Language = LanguageName | 'assembly';

export interface Work {
  /** Without a file's ending. */
  readonly name: string;
  readonly language: Language;
  /** `auto` is the Gear just if the program asks for it. */
  readonly target: TargetName | 'auto';
  readonly level: Level;
  readonly text: string;
}

const format: ContainerFormat = { magic: 'h5work', version: 1, description: 'a program from the playground' };

const LONGEST_NAME = 60;

export const targetChoices = ['auto', ...targetNames] as const;
export const levels = [0, 1, 2] as const;

export function newWork(name: string, language: Language, text: string): Work {
  return { name: tidyName(name), language, target: 'auto', level: 2, text };
}

/** A name that can also be a file's. */
export function tidyName(name: string): string {
  const characters = [...name.replace(/[/\\\p{Cc}\p{Cs}]/gu, '-').trim()];
  return characters.slice(0, LONGEST_NAME).join('').trim() || 'untitled';
}

export function encodeWork({ name, language, target, level, text }: Work): Uint8Array {
  return seal(format, { name, language, target, level, text });
}

export function decodeWork(bytes: Uint8Array, languages: readonly Language[]): Decoded<Work> {
  const schema = v.object({
    name: v.pipe(v.string(), v.transform(tidyName)),
    language: v.picklist(languages),
    target: v.picklist(targetChoices),
    level: v.picklist(levels),
    text: v.string(),
  });
  return unseal(format, bytes, schema);
}

export function isSameProgram(a: Work, b: Work): boolean {
  return a.text === b.text && a.language === b.language && a.target === b.target && a.level === b.level;
}
