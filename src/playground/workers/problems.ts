import type { Diagnostic, Place } from '../../source/diagnostics.js';
import { describePlace } from '../../source/render.js';
import type { SourceFile } from '../../source/source-file.js';

export interface Range {
  readonly from: number;
  readonly to: number;
}

/** A diagnostic as plain data, which can leave a worker. */
export interface Problem {
  readonly severity: Diagnostic['severity'];
  readonly message: string;
  /** The fix, and the notes. */
  readonly details: readonly string[];
  /** As `3:7`, after the name of the file if that is not the one in the editor. */
  readonly where?: string;
  readonly range?: Range;
}

const LONGEST_MESSAGE = 500;

export function abridged(text: string, longest = LONGEST_MESSAGE): string {
  return text.length > longest ? `${text.slice(0, longest)}…` : text;
}

export function problemOf({ severity, message, place, fix, notes = [] }: Diagnostic, file: SourceFile): Problem {
  const where = (at: Place): string => describePlace(at).slice(rangeOf(at, file) ? file.name.length + 1 : 0);
  const details = [
    ...(fix === undefined ? [] : [`fix: ${fix}`]),
    ...notes.map((note) => `note: ${note.message}${note.place ? ` (${where(note.place)})` : ''}`),
  ];
  return {
    severity,
    message: abridged(message),
    details: details.map((detail) => abridged(detail)),
    where: place && where(place),
    // A mistake in an included file is marked where the file is included, if a note says where that is.
    range: [place, ...notes.map((note) => note.place)].map((at) => rangeOf(at, file)).find(Boolean),
  };
}

function rangeOf(place: Place | undefined, file: SourceFile): Range | undefined {
  if (typeof place !== 'object') return undefined;
  if ('start' in place) return place.file === file ? { from: place.start, to: place.end } : undefined;
  if (place.file !== file.name || place.line > file.lineCount) return undefined;
  let from = 0;
  for (let line = 1; line < place.line; line++) from += file.line(line).length + 1;
  from += [...file.line(place.line)].slice(0, place.column - 1).join('').length;
  return { from, to: from + (/^\(?[^\s()]*/.exec(file.text.slice(from))?.[0].length ?? 0) };
}
