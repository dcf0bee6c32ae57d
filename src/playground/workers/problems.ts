import type { Diagnostic, Place } from '../../source/diagnostics.js';
import { normalisePath } from '../../source/paths.js';
import { describePlace } from '../../source/render.js';
import { SourceFile } from '../../source/source-file.js';
import type { ProjectFile } from '../work/work.js';

export interface Range {
  /** One of the project's. */
  readonly file: string;
  readonly from: number;
  readonly to: number;
}

/** A diagnostic as plain data, which can leave a worker. */
export interface Problem {
  readonly severity: Diagnostic['severity'];
  readonly message: string;
  /** The fix, and the notes. */
  readonly details: readonly string[];
  /** As `3:7`, after the name of the file unless that is the project's only one. */
  readonly where?: string;
  readonly range?: Range;
}

const LONGEST_MESSAGE = 500;

/** What speaks of a command's options, and how the playground puts it. */
const rewordings: readonly (readonly [RegExp, string])[] = [
  [/give the folder that holds the file with -I/, 'add the file to the project with Add file'],
  [/(?:compile|build it|say so) with --target (\w+)/, 'choose the target $1 above the source'],
  [/build them all with the same --target/, 'choose the target Auto above the source'],
  [/, by --target/, ', by the choice above the source'],
  [/--target asks for/, 'the choice above the source is'],
  [/--target (\w+)/, 'the target $1'],
  [/compile with (-O\w)/, 'choose $1 above the source'],
  [/, or set another range with --user-ram.*/, ''],
  [/.*--user-ram.*/, "the program's own cells are 0000-0FFF here"],
  [/palette, gear\.gpl/, "palette, which the manual's page on games has as gear.gpl"],
];

export function abridged(text: string, longest = LONGEST_MESSAGE): string {
  return text.length > longest ? `${text.slice(0, longest)}…` : text;
}

function reworded(text: string): string {
  return abridged(rewordings.reduce((result, [pattern, wording]) => result.replace(pattern, wording), text));
}

/** `files` are the project's. */
export function problemOf(
  { severity, message, place, fix, notes = [] }: Diagnostic,
  files: readonly ProjectFile[],
): Problem {
  const where = (at: Place): string =>
    describePlace(at).slice(files.length === 1 && rangeOf(at, files) ? files[0].name.length + 1 : 0);
  const details = [
    ...(fix === undefined ? [] : [`fix: ${fix}`]),
    ...notes.map((note) => `note: ${note.message}${note.place ? ` (${where(note.place)})` : ''}`),
  ];
  return {
    severity,
    message: reworded(message),
    details: details.map(reworded),
    where: place && where(place),
    // A mistake outside the project is marked where a note says that the project led to it.
    range: [place, ...notes.map((note) => note.place)].map((at) => rangeOf(at, files)).find(Boolean),
  };
}

function rangeOf(place: Place | undefined, files: readonly ProjectFile[]): Range | undefined {
  if (typeof place !== 'object') return undefined;
  const path = normalisePath('start' in place ? place.file.name : place.file);
  const { name, contents } = files.find((file) => file.name === path) ?? {};
  if (name === undefined || typeof contents !== 'string') return undefined;
  if ('start' in place) return { file: name, from: place.start, to: place.end };
  const file = new SourceFile(name, contents);
  if (place.line > file.lineCount) return undefined;
  let from = 0;
  for (let line = 1; line < place.line; line++) from += file.line(line).length + 1;
  from += [...file.line(place.line)].slice(0, place.column - 1).join('').length;
  return { file: name, from, to: from + (/^\(?[^\s()]*/.exec(file.text.slice(from))?.[0].length ?? 0) };
}
