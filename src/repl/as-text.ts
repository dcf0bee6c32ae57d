/** Nothing tells a string from another list of scalars, so this is a guess. */
import { quoteBytes } from '../debugger/inspect/formats.js';
import { bytesOf, type Subject } from '../debugger/inspect/values.js';

/** A list as a string, if it is UTF-8 of several characters, with a letter and with no control code but white space. */
export function asText(subject: Subject, value: number): string | undefined {
  const bytes = bytesOf(subject, value) ?? [];
  const text = new TextDecoder().decode(Uint8Array.from(bytes));
  const looksLikeText = text.length > 1 && /\p{L}/u.test(text) && !/[^\P{Cc}\t\n\r]|\uFFFD/u.test(text);
  return looksLikeText ? quoteBytes(bytes) : undefined;
}
