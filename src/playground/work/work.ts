/** A program with its settings: what is saved, and what a link holds. docs/playground.md describes both formats. */
import * as v from 'valibot';
import { type ContainerFormat, type Decoded, seal, unseal } from '../../machine/formats/container.js';
import { type TargetName, targetNames } from '../../machine/targets.js';
import type { Level } from '../../pipeline/compile.js';
import type { LanguageName } from '../../pipeline/languages.js';
import { normalisePath } from '../../source/paths.js';
import { fromBase64, toBase64 } from '../base64.js';

export type Language = LanguageName | 'assembly';

export interface ProjectFile {
  /** Its path from the folder of the main source. */
  readonly name: string;
  readonly contents: string | Uint8Array;
}

export interface Work {
  /** Without a file's ending. */
  readonly name: string;
  readonly language: Language;
  /** `auto` is the Gear just if the program asks for it. */
  readonly target: TargetName | 'auto';
  readonly level: Level;
  /** The main source. */
  readonly text: string;
  /** The other files, if there are any. */
  readonly files?: readonly ProjectFile[];
}

const format: ContainerFormat = { magic: 'h5work', version: 2, description: 'a program from the playground' };

const LONGEST_NAME = 60;

export const targetChoices = ['auto', ...targetNames] as const;
export const levels = [0, 1, 2, 's'] as const;

export function newWork(name: string, language: Language, text: string): Work {
  return { name: tidyName(name), language, target: 'auto', level: 2, text };
}

/** A name that can also be a file's. */
export function tidyName(name: string): string {
  const characters = [...name.replace(/[/\\\p{Cc}\p{Cs}]/gu, '-').trim()];
  return characters.slice(0, LONGEST_NAME).join('').trim() || 'untitled';
}

/** The one spelling of a path within a project. */
export function tidyPath(path: string): string {
  return normalisePath(path.replace(/[\p{Cc}\p{Cs}]/gu, '-').trim()).replace(/^\//, '') || 'untitled';
}

export function encodeWork({ name, language, target, level, text, files = [] }: Work): Uint8Array {
  const main = { name, language, target, level, text };
  return files.length === 0 ? seal(format, main, 1) : seal(format, { ...main, files: files.map(stored) });
}

function stored({ name, contents }: ProjectFile): object {
  return typeof contents === 'string' ? { name, text: contents } : { name, bytes: toBase64(contents) };
}

function fileSchema(): v.GenericSchema<unknown, ProjectFile> {
  const name = v.pipe(v.string(), v.transform(tidyPath));
  const base64 = v.pipe(
    v.string(),
    v.check((text) => !/[^\w-]/.test(text) && text.length % 4 !== 1),
  );
  return v.pipe(
    v.union([v.object({ name, text: v.string() }), v.object({ name, bytes: base64 })]),
    v.transform((file) => ({ name: file.name, contents: 'text' in file ? file.text : fromBase64(file.bytes) })),
  );
}

export function decodeWork(bytes: Uint8Array, languages: readonly Language[]): Decoded<Work> {
  const schema = v.object({
    name: v.pipe(v.string(), v.transform(tidyName)),
    language: v.picklist(languages),
    target: v.picklist(targetChoices),
    level: v.picklist(levels),
    text: v.string(),
    files: v.optional(v.array(fileSchema())),
  });
  return unseal(format, bytes, schema);
}

export function isSameProgram(a: Work, b: Work): boolean {
  const [first, second] = [a, b].map((work) => new TextDecoder().decode(encodeWork({ ...work, name: '' })));
  return first === second;
}
