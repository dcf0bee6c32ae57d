/** Reads the machine of HLisp or PREVSL, whose evaluator says itself what went wrong, and in which form. */
import type { DebugFile, DebugNote } from '../../machine/formats/debug-info.js';
import { trapNamed } from '../../machine/traps.js';
import { Mailbox } from '../../runtime/evaluators/mailbox.js';
import type { Location } from '../../source/diagnostics.js';
import type { Dialect } from './dialect.js';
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
  const scripts = map.notes('script');
  const notes = map.notes('form');
  const form = engine.cells[Mailbox.FORM] - 1;
  const script = scripts.findLast((note) => numberIn(note, 1) <= form);
  const index = form - numberIn(scripts[0], 1);
  const [, line, column] = /^(\d+):(\d+)$/.exec(textIn(notes[index], 0)) ?? [];
  if (!line) return undefined;
  const withText = notes.slice(0, index + 1).findLast(({ operands }) => operands.length > 1);
  const text = textIn(withText, 1);
  const file = map.sources.nameOfOther(fileOf(script, scripts, notes));
  return { file, line: +line, column: +column, text: +column <= text.length ? text : undefined };
}

/** A `script` note, with the lines on which its forms start. */
function fileOf(script: DebugNote | undefined, scripts: readonly DebugNote[], forms: readonly DebugNote[]): DebugFile {
  const startOf = (note: DebugNote | undefined): number | undefined =>
    note && numberIn(note, 1) - numberIn(scripts[0], 1);
  const own = forms.slice(startOf(script), startOf(scripts[scripts.findIndex((note) => note === script) + 1]));
  const withText = own.filter(({ operands }) => operands.length > 1);
  const lines = new Map(withText.map((note) => [parseInt(textIn(note, 0)), textIn(note, 1)]));
  return { name: textIn(script, 0), bundled: false, lines };
}
