/** Diagnostics as text. Every result here ends in a line feed, unless it is empty. */
import type { Diagnostic, Location, Place } from './diagnostics.js';
import { type Excerpt, excerpt, harmless } from './excerpt.js';
import type { Span } from './source-file.js';

export interface RenderOptions {
  /** Whether to use a terminal's colours. */
  readonly colour?: boolean;
  /** What stands in front of a message that has no place: the name of the command. */
  readonly program?: string;
}

/** A screenful: how many diagnostics of a run are shown. */
export const MAX_SHOWN = 20;

/** Longer messages and words come only from quoting a user's endless name. */
const LONGEST_WORD = 300;
const LONGEST_MESSAGE = 2000;

/** Select Graphic Rendition codes. */
const styles = { error: '1;31', warning: '1;35', note: '1;36', fix: '1;32', marker: '32', place: '1' } as const;

/** A screenful at most, and a count of the rest. Warnings never crowd out an error. */
export function renderDiagnostics(diagnostics: readonly Diagnostic[], options: RenderOptions = {}): string {
  const groups = (['error', 'warning', 'note'] as const).map((noun) => ({
    noun,
    all: diagnostics.filter(({ severity }) => severity === noun),
  }));
  const shown = new Set(groups.flatMap(({ all }) => all).slice(0, MAX_SHOWN));
  const text = diagnostics
    .filter((diagnostic) => shown.has(diagnostic))
    .map((diagnostic) => renderDiagnostic(diagnostic, options))
    .join('');

  const rest = groups
    .map(({ noun, all }) => ({ noun, count: all.filter((diagnostic) => !shown.has(diagnostic)).length }))
    .filter(({ count }) => count > 0)
    .map(({ noun, count }) => `${count} more ${noun}${count === 1 ? '' : 's'}`);
  return rest.length === 0 ? text : `${text}${rest.join(' and ')} not shown\n`;
}

export function renderDiagnostic(diagnostic: Diagnostic, options: RenderOptions = {}): string {
  const paint = (style: keyof typeof styles, text: string): string =>
    options.colour ? `\x1B[${styles[style]}m${text}\x1B[0m` : text;

  const block = (label: keyof typeof styles, message: string, place: Place | undefined, unplaced: string): string => {
    const where = place === undefined ? unplaced : `${paint('place', `${describePlace(place)}:`)} `;
    const heading = `${where}${paint(label, `${label}:`)} ${tidy(message)}\n`;
    const source = excerptAt(place);
    return source ? `${heading}${source.line}\n${paint('marker', source.marker)}\n` : heading;
  };

  const { severity, message, place, notes = [], fix } = diagnostic;
  return [
    block(severity, message, place, options.program ? `${options.program}: ` : ''),
    fix === undefined ? '' : block('fix', fix, undefined, '  '),
    ...notes.map((note) => block('note', note.message, note.place, '  ')),
  ].join('');
}

/** `file:line:column`, or just the file. */
export function describePlace(place: Place): string {
  if (typeof place === 'string') return tidy(place);
  const { file, line, column } = 'start' in place ? locate(place) : place;
  return `${tidy(file)}:${line}:${column}`;
}

/** Where a span starts, in a form that needs no file. */
export function locate({ file, start }: Span): Location {
  const { line, column } = file.position(start);
  return { file: file.name, line, column, text: file.line(line) };
}

function excerptAt(place: Place | undefined): Excerpt | undefined {
  if (place === undefined || typeof place === 'string') return undefined;
  const { text, column } = 'start' in place ? locate(place) : place;
  if (text === undefined) return undefined;
  let start = 0;
  for (let at = 1; at < column && start < text.length; at++) start += (text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1;
  return excerpt(text, start, 'start' in place ? start + place.end - place.start : start);
}

function tidy(message: string): string {
  const cut = (text: string, longest: number): string =>
    text.length > longest ? `${text.slice(0, longest / 2)}...${text.slice(-longest / 10)}` : text;
  const words = message.replace(/\S+/g, (word) => cut(word, LONGEST_WORD));
  return harmless(cut(words, LONGEST_MESSAGE));
}
