/**
 * A file that says which of the Gear's buttons are held when: `12 up 1` holds two, from frame 12 to the next line's.
 */
import type { Diagnostics } from '../source/diagnostics.js';
import type { SourceFile } from '../source/source-file.js';
import { Button } from './gear.js';

/** The buttons that are held once `frame` frames have ended. */
export type ButtonScript = (frame: number) => number;

const bits = new Map<string, number>([...Object.entries(Button), ['none', 0]]);

export function parseButtonScript(file: SourceFile, diagnostics: Diagnostics): ButtonScript | undefined {
  const errorsBefore = diagnostics.errorCount;
  const changes: { readonly frame: number; readonly buttons: number }[] = [];
  for (const line of file.text.matchAll(/^[^#;\n]+/gm)) {
    const [first, ...names] = line[0].matchAll(/[^\s,+]+/g);
    if (!first) continue;
    const refuse = (word: RegExpExecArray, message: string, fix: string): void => {
      const start = line.index + word.index;
      diagnostics.error('bad-button-script', file.span(start, start + word[0].length), message, { fix });
    };

    const frame = Number(first[0]);
    const previous = changes.at(-1)?.frame ?? -1;
    if (!/^\d{1,15}$/.test(first[0])) {
      refuse(first, `'${first[0]}' is not a frame number`, "write a decimal frame, then the buttons, as in '30 up 1'");
      continue;
    }
    if (frame <= previous) refuse(first, `frame ${frame} follows frame ${previous}`, 'give each frame once, in order');
    let buttons = 0;
    for (const name of names) {
      const bit = bits.get(name[0].toLowerCase());
      if (bit === undefined)
        refuse(name, `there is no button '${name[0]}'`, `choose from ${[...bits.keys()].join(', ')}`);
      buttons |= bit ?? 0;
    }
    changes.push({ frame, buttons });
  }
  if (diagnostics.errorCount > errorsBefore) return undefined;

  let passed = 0;
  return (frame) => {
    if (passed > 0 && changes[passed - 1].frame > frame) passed = 0;
    while (passed < changes.length && changes[passed].frame <= frame) passed++;
    return changes[passed - 1]?.buttons ?? 0;
  };
}
