/**
 * What a definition says of itself. The manual, the REPL and the editors all read it here, for the user's definitions as
 * for the library's.
 */
import type { TargetName } from '../machine/targets.js';
import type { SourceFile } from '../source/source-file.js';
import { coreReference } from './core-reference.js';
import { bundledLibrary } from './library.js';

export interface Reference {
  /** As `(map change items)`. For a variable it is the name alone. */
  readonly call: string;
  /** The comment without its semicolons, as Markdown. It may be empty. */
  readonly text: string;
  /** A variable's value as it is written, if that is a single word. */
  readonly value?: string;
  /** Set if it works on one target only. */
  readonly target?: TargetName;
}

/** For any predefined name, the forms and the core procedures too. Nothing for a name that a program cannot use. */
export function libraryReference(name: string): Reference | undefined {
  const entry = name.startsWith('%') ? undefined : bundledLibrary.entries.get(name);
  return entry
    ? { ...referenceAt(entry.span.file, entry.span.start, name), target: entry.target }
    : coreReference(name);
}

/**
 * For the definition of `name` whose bracket is at `start`. The text is the lines of comment right above it. If the first
 * of those is a call of the name, it takes the place of the call that the definition shows.
 */
export function referenceAt({ text: source }: SourceFile, start: number, name: string): Reference {
  const lines = commentAbove(source, start);
  const spelt = /^\((\S+?)(\s.*)?\)$/.exec(lines[0] ?? '')?.[1] === name ? lines.shift() : undefined;
  const head = source
    .slice(start, start + LONGEST_HEAD)
    .replace(/;.*/g, '')
    .replace(/\s+/g, ' ');
  const operands = operandsIn(head)?.trim();
  const call = spelt ?? (operands === undefined ? name : `(${operands ? `${name} ${operands}` : name})`);
  const value = /^\( ?define [^\s()]+ ([^\s()]+) ?\)/.exec(head)?.[1];
  return { call, text: lines.join('\n').trim(), ...(value === undefined ? {} : { value }) };
}

/** How much of a definition is searched for its parameters. */
const LONGEST_HEAD = 1000;

/** The lines of comment right above what starts its line at `start`, without their `mark`s. */
export function commentAbove(source: string, start: number, mark: ';' | '#' = ';'): string[] {
  const startOfLine = (offset: number): number => (offset === 0 ? 0 : source.lastIndexOf('\n', offset - 1) + 1);
  const marks = new RegExp(`^\\s*${mark}+ ?`);
  const lines: string[] = [];
  let below = startOfLine(start);
  if (source.slice(below, start).trim()) return [];
  for (; below > 0; below = startOfLine(below - 1)) {
    const line = source.slice(startOfLine(below - 1), below - 1);
    if (!marks.test(line)) break;
    lines.push(line.replace(marks, '').trimEnd());
  }
  return lines.reverse();
}

/** A procedure's parameters, or what follows the name in a macro's first pattern. */
function operandsIn(head: string): string | undefined {
  const pattern = /^\( ?define-syntax \S+ \( ?syntax-rules ?\([^()]*\) ?\( ?\( ?[^\s()]+(.*)/.exec(head)?.[1];
  if (pattern !== undefined) return upToClosingBracket(pattern);
  const [, short, listed, all] =
    /^\( ?define ?(?:\( ?[^\s()]+([^()]*)\)|\S+ \( ?lambda ?(?:\(([^()]*)\)|([^\s()]+)))/.exec(head) ?? [];
  if (all !== undefined) return all === '%' ? '' : `${all} ...`;
  return (short ?? listed)?.replace(/\. (\S+) ?$/, '$1 ...');
}

function upToClosingBracket(text: string): string | undefined {
  let depth = 0;
  for (const { 0: bracket, index } of text.matchAll(/[()]/g)) {
    depth += bracket === '(' ? 1 : -1;
    if (depth < 0) return text.slice(0, index);
  }
  return undefined;
}
