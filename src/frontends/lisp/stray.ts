/** Reports characters that cannot be seen, such as the escape that starts a terminal's colour code. */
import type { IToken } from 'chevrotain';
import type { Diagnostics } from '../../source/diagnostics.js';
import { codePointName } from '../../source/excerpt.js';
import type { SourceFile } from '../../source/source-file.js';

/** Controls and format characters, but for the joiners and tags with which some scripts and emoji are spelt. */
const STRAY = /(?![\p{Join_Control}\u{E0020}-\u{E007F}])[\p{Cc}\p{Cf}\p{Cs}]/u;

/** Reports the first stray character of a word, and gives whether it has one. */
export function reportStray(file: SourceFile, word: IToken, diagnostics: Diagnostics, pattern = STRAY): boolean {
  const stray = pattern.exec(word.image);
  if (!stray) return false;
  const [character, start] = [stray[0], word.startOffset + stray.index];
  const message = `stray character ${codePointName(character)}`;
  diagnostics.error('stray-character', file.span(start, start + character.length), message, { fix: 'remove it' });
  return true;
}
