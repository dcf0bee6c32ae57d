/** The formatter. It changes only the white space within lines, so each line keeps its number and its ending. */
import type { Diagnostics } from '../../source/diagnostics.js';
import { SourceFile } from '../../source/source-file.js';
import type { SourceLanguage } from '../languages.js';
import { formatAssembly } from './assembly.js';
import { dialects } from './dialects.js';
import { formatLisp } from './lisp.js';

/** Gives nothing once it has reported why `text`, which messages call `name`, cannot be formatted. */
export function format(
  name: string,
  text: string,
  language: SourceLanguage,
  diagnostics: Diagnostics,
): string | undefined {
  const file = new SourceFile(name, text);
  const lines =
    language === 'assembly' ? formatAssembly(file, diagnostics) : formatLisp(file, dialects[language], diagnostics);
  if (!lines) return undefined;
  const endings = text.match(/\r\n?|\n/g) ?? [];
  const mark = text.startsWith('\uFEFF') ? '\uFEFF' : '';
  // A last line without an ending gets the file's usual one.
  const ended = lines.map((line, at) => line + (endings[at] ?? (line && (endings[0] ?? '\n'))));
  // A line that is now empty must not join the carriage return before it with its own line feed.
  return mark + ended.map((line, at) => (line === '\n' && endings[at - 1] === '\r' ? ' \n' : line)).join('');
}
