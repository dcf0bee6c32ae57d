/** Makes a project of files from outside, and files of a project. */
import { decode } from '../../source/decode.js';
import { baseName, folderOf, normalisePath } from '../../source/paths.js';
import { type Language, newWork, type ProjectFile, tidyPath, type Work } from './work.js';

/** The ending of each language's files, with its dot. */
export type Endings = ReadonlyMap<Language, string>;

/** Any other file is kept byte for byte, since assembly may take it in with `.incbin`. */
const OTHER_TEXTS = /\.(csv|txt|md|inc|h5inc|mk|gpl|buttons)$|(^|\/)[^./]+$/i;

export function languageOfFile(name: string, endings: Endings): Language | undefined {
  return [...endings].find(([, ending]) => name.toLowerCase().endsWith(ending))?.[0];
}

/** The text as the editor has it, or else why it is none. */
export function textOf(bytes: Uint8Array): { readonly text?: string; readonly reason?: string } {
  const decoded = decode(bytes);
  return decoded.kind === 'text' ? { text: decoded.text.replace(/\r\n?/g, '\n') } : decoded;
}

export function projectFile(name: string, bytes: Uint8Array, endings: Endings): ProjectFile {
  const mayBeText = languageOfFile(name, endings) !== undefined || OTHER_TEXTS.test(name);
  return { name: tidyPath(name), contents: (mayBeText ? textOf(bytes).text : undefined) ?? bytes };
}

/** What a source may take in: each of its strings, and each name after `import`, `source` or `#i`. Comments count too. */
function mentionsIn({ name, contents }: ProjectFile): string[] {
  if (typeof contents !== 'string') return [];
  const mentions = [...contents.matchAll(/"([^"\n]+)"|(?:\((?:import|source)|^\s*#i)\s+([^\s")]+)/gm)];
  return mentions.map(([, quoted, bare]) => normalisePath(folderOf(name) + (quoted ?? bare)));
}

/** An import leaves out the ending. */
const isMentioned = ({ name }: ProjectFile, mentions: readonly string[]): boolean =>
  mentions.includes(name) || (name.endsWith('.fl') && mentions.includes(name.slice(0, -'.fl'.length)));

/** `main`, and all of `files` that it takes in, directly or not. */
export function takenIn(main: ProjectFile, files: readonly ProjectFile[]): ProjectFile[] {
  const taken = new Set([main]);
  for (const file of taken) {
    const mentions = mentionsIn(file);
    for (const other of files) if (isMentioned(other, mentions)) taken.add(other);
  }
  return [...taken];
}

/** A browser tells no file's folder, so a file goes where the sources look for one of its name. */
export function placed(files: readonly ProjectFile[], others: readonly ProjectFile[] = []): ProjectFile[] {
  let result = [...files];
  // A source that has moved looks for its own files in its new folder.
  for (let round = 0; round < files.length; round++) {
    const mentions = [...others, ...result].flatMap(mentionsIn);
    const next = result.map((file, at) => {
      const { name } = files[at];
      const wanted = mentions.includes(name) ? name : mentions.find((path) => baseName(path) === name);
      return { ...file, name: tidyPath(wanted ?? name) };
    });
    if (next.every(({ name }, at) => name === result[at].name)) break;
    result = next;
  }
  return result;
}

/** The main source is the one that takes in the most, and Lisp rather than assembly. Without a source there is none. */
export function workFromFiles(given: readonly ProjectFile[], endings: Endings): Work | undefined {
  const files = placed(given);
  const candidates = files.flatMap((file) => {
    const [language, text] = [languageOfFile(file.name, endings), file.contents];
    if (!language || typeof text !== 'string') return [];
    return { file, language, text, weight: takenIn(file, files).length + (language === 'assembly' ? 0 : files.length) };
  });
  const main = candidates.sort((a, b) => b.weight - a.weight).at(0);
  if (!main) return undefined;
  const folder = folderOf(main.file.name);
  const others = files
    .filter((file) => file !== main.file)
    .map((file) => ({ ...file, name: pathFrom(folder, file.name) }));
  const work = newWork(baseName(main.file.name).replace(/\.[^.]*$/, ''), main.language, main.text);
  return withFiles(work, others);
}

function pathFrom(folder: string, path: string): string {
  if (path.startsWith(folder)) return path.slice(folder.length);
  return `../${pathFrom(folderOf(folder.slice(0, -1)), path)}`;
}

/** A file takes the place of one with its name. They are kept in order of their names. */
export function withFiles(work: Work, added: readonly ProjectFile[]): Work {
  const byName = new Map([...(work.files ?? []), ...added].map((file) => [file.name, file]));
  const files = [...byName.values()].sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
  return files.length > 0 ? { ...work, files } : work;
}
