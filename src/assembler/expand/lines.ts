/** Lines as the assembler meets them, each of which knows how it came from the text of a file. */
import type { SourceFile, Span } from '../../source/source-file.js';
import type { Range } from '../parse/ast.js';

/** One reading of a file, or one expansion of a macro or of a repetition. */
export interface Frame {
  readonly kind: 'file' | 'macro' | 'repetition';
  /** The name of the macro or directive, or the file's name in the debug file. */
  readonly name: string;
  /** The include or the use that opened this frame. Only the main file has none. */
  readonly caller?: Site;
}

/** A line of a file. */
export interface Origin {
  readonly file: SourceFile;
  /** What the debug file calls the file. */
  readonly fileName: string;
  readonly number: number;
  readonly offset: number;
}

export interface Line {
  readonly text: string;
  readonly origin: Origin;
  readonly frame: Frame;
  /** The line that `edits` turned into this one. */
  readonly from?: Line;
  readonly edits?: readonly Edit[];
}

export interface Site extends Range {
  readonly line: Line;
}

/** `text` takes the place of a range. */
export interface Replacement extends Range {
  readonly text: string;
  /** Where the text was written, if it is a macro's argument. */
  readonly argument?: Site;
}

interface Edit extends Replacement {
  /** Where the text stands in the new line. */
  readonly at: number;
}

export function siteOf(line: Line, { start, end }: Range): Site {
  return { line, start, end };
}

/** All that is on the line. */
export function wholeOf(line: Line): Site {
  return { line, start: Math.max(0, line.text.search(/\S/)), end: line.text.trimEnd().length };
}

export function lengthAfter(line: Line, replacements: readonly Replacement[]): number {
  return replacements.reduce((length, { start, end, text }) => length + text.length - (end - start), line.text.length);
}

/** The replacements are in order, and do not overlap. */
export function rewrite(from: Line, replacements: readonly Replacement[], frame = from.frame): Line {
  const edits: Edit[] = [];
  let result = '';
  let done = 0;
  for (const { start, end, text, argument } of replacements) {
    result += from.text.slice(done, start);
    edits.push({ start, end, text, argument, at: result.length });
    result += text;
    done = end;
  }
  return { text: result + from.text.slice(done), origin: from.origin, frame, from, edits };
}

export function slice(line: Line, start: number, end: number): Line {
  return rewrite(line, [
    { start: 0, end: start, text: '' },
    { start: end, end: line.text.length, text: '' },
  ]);
}

/** The index of the last edit that starts at or before `offset`, or -1. */
function editBefore(edits: readonly Edit[], offset: number): number {
  let low = -1;
  for (let high = edits.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (edits[middle].at <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** What the character at `offset` was before the edits. */
function undo(edits: readonly Edit[], offset: number): Range {
  const index = editBefore(edits, offset);
  const edit = index < 0 ? undefined : edits[index];
  const past = edit ? offset - (edit.at + edit.text.length) : offset;
  if (edit && past < 0) return edit;
  const start = (edit?.end ?? 0) + past;
  return { start, end: start + 1 };
}

/** The stretch of its file that a site came from. */
export function spanOf(site: Site): Span {
  let { line, start, end } = site;
  for (; line.from && line.edits; line = line.from) {
    [start, end] = [undo(line.edits, start).start, undo(line.edits, Math.max(start, end - 1)).end];
  }
  const { file, offset } = line.origin;
  return file.span(offset + Math.min(start, line.text.length), offset + Math.min(end, line.text.length));
}

/** Follows a text back through the arguments that passed it on. One that was pasted together was written nowhere. */
export function whereWritten(site: Site): Site | undefined {
  let written = site;
  let { line, start, end } = site;
  while (line.from && line.edits) {
    const { edits } = line;
    const touched = edits.slice(Math.max(0, editBefore(edits, start)), editBefore(edits, end - 1) + 1);
    const edit = touched.find(({ at, text, argument }) => argument && at < end && start < at + text.length);
    if (!edit?.argument) {
      [line, start, end] = [line.from, undo(edits, start).start, undo(edits, end - 1).end];
    } else if (edit.at <= start && end <= edit.at + edit.text.length) {
      const shift = edit.argument.start - edit.at;
      written = { line: edit.argument.line, start: start + shift, end: end + shift };
      ({ line, start, end } = written);
    } else return undefined;
  }
  return written;
}

/** The frame that a name belongs to: for an argument the caller's, not the macro's. */
export function homeOf(site: Site): Frame | undefined {
  return whereWritten(site)?.line.frame;
}

/** The frames that led to a line, the innermost first, without the main file. */
export function* callersOf(line: Line): Generator<{ readonly frame: Frame; readonly caller: Site }> {
  for (let { frame } = line; frame.caller; frame = frame.caller.line.frame) yield { frame, caller: frame.caller };
}
