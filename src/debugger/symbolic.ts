/** Reads the machine of HLisp or PREVSL, whose evaluator says itself what went wrong, and in which form. */
import type { DebugNote } from '../machine/debug-info.js';
import { trapNamed } from '../machine/traps.js';
import { Mailbox } from '../runtime/mailbox.js';
import type { Location } from '../source/diagnostics.js';
import type { Dialect } from './dialects.js';
import { numberIn, textIn } from './program-map.js';
import type { Subject } from './values.js';

/** `host` is the dialect of the evaluator's own code, and of the user's extensions to it. */
export function symbolicDialect(host: Dialect): Dialect {
  return {
    ...host,
    printsOwnValues: true,
    formAt,
    describeTrap(subject, trap, expected) {
      const name = trapNamed(trap.value);
      if (name === 'out-of-memory') return 'out of memory: the heap is full';
      if (name === 'stack-overflow') return 'stack overflow: the recursion is too deep';
      return messageOf(subject) ?? host.describeTrap(subject, trap, expected);
    },
  };
}

function messageOf({ engine: { cells } }: Subject): string | undefined {
  const end = cells[Mailbox.MESSAGE_END];
  if (end === 0) return undefined;
  const isCut = end >= Mailbox.MESSAGE_LIMIT;
  // As a stream, the decoder holds back a character that was cut in two.
  const text = new TextDecoder().decode(Uint8Array.from(cells.subarray(Mailbox.MESSAGE, end)), { stream: true });
  return isCut ? `${text}...` : text;
}

/** The prelude's forms come first, and have no notes. */
function formAt({ engine, map }: Subject): Location | undefined {
  const [script] = map.notes('script');
  const notes = map.notes('form');
  const index = engine.cells[Mailbox.FORM] - 1 - numberIn(script, 1);
  const [, line, column] = /^(\d+):(\d+)$/.exec(textIn(notes[index], 0)) ?? [];
  if (!line) return undefined;
  const withText = notes.slice(0, index + 1).findLast(({ operands }) => operands.length > 1);
  const text = textIn(withText, 1);
  const file = map.sources.nameOfOther({ name: textIn(script, 0), bundled: false, lines: scriptLines(notes) });
  return { file, line: +line, column: +column, text: +column <= text.length ? text : undefined };
}

function scriptLines(forms: readonly DebugNote[]): Map<number, string> {
  const withText = forms.filter(({ operands }) => operands.length > 1);
  return new Map(withText.map((note) => [parseInt(textIn(note, 0)), textIn(note, 1)]));
}
