/** Finds the code that a user means by a line, a procedure, a label or `*address`. */
import { branchTarget } from '../machine/disassemble.js';
import { hex } from '../machine/hex.js';
import { CODE_CAPACITY, decodeInstruction } from '../machine/instructions.js';
import { CommandError, didYouMean } from './command-error.js';
import { parseAddress } from './expressions.js';
import { type ProgramMap, textIn } from './program-map.js';
import type { Subject } from './values.js';

export interface SourceLine {
  readonly file: number;
  readonly line: number;
}

/** `LINE` or `FILE:LINE`, if that is what `text` is. */
export function parseLine(text: string, currentFile: number | undefined, map: ProgramMap): SourceLine | undefined {
  const [, name, line] = /^(?:(.+):)?(\d+)$/.exec(text) ?? [];
  if (line === undefined) return undefined;
  if (currentFile === undefined) throw new CommandError('the image has no source lines', 'give an address, as in *1F');
  if (name === undefined) return { file: currentFile, line: Number(line) };

  const names = map.debug.files.map((file) => file.name);
  const exact = names.indexOf(name);
  const file = exact >= 0 ? exact : names.findIndex((each) => each.replaceAll('\\', '/').endsWith(`/${name}`));
  if (file < 0) throw new CommandError(`no code comes from a file '${name}'`, didYouMean(name, names));
  return { file, line: Number(line) };
}

/** At least one address, in ascending order. */
export function findCode(text: string, currentFile: number | undefined, subject: Subject): number[] {
  const { map } = subject;
  if (text.startsWith('*')) return [codeAddress(text.slice(1).trim(), map)];
  const line = parseLine(text, currentFile, map);
  const addresses = line ? startsOfLine(line, map) : startsOfName(text, subject);
  return [...new Set(addresses)].sort((a, b) => a - b);
}

export function codeAddress(text: string, map: ProgramMap): number {
  const address = parseAddress(text, map);
  if (address < CODE_CAPACITY) return address;
  throw new CommandError(`${hex(address, 4)} is beyond the end of the code space`);
}

/** All that `findCode` knows by name. */
export function codeNames(map: ProgramMap): string[] {
  const procedures = map.notes('procedure', 'routine').map((note) => textIn(note, 0));
  const labels = map.debug.symbols.filter(({ space }) => space === 'code');
  return [...new Set([...procedures, ...[...map.debug.scopes, ...labels].map(({ name }) => name)])];
}

/** Where the first line with code, from `line` on, starts in each procedure that has a part or a copy of it. */
function startsOfLine({ file, line }: SourceLine, map: ProgramMap): number[] {
  const parts = map.debug.lines.flatMap(({ address: start, location }, index) => {
    const address = map.isPrologue(start) ? map.noteAfter(start, 'body')?.address : start;
    if (address === undefined) return [];
    return map
      .withCallers(location)
      .flatMap((at) => (at.file === file && at.line >= line ? [{ address, index, ...at }] : []));
  });
  const nearest = parts.reduce((least, part) => Math.min(least, part.line), Infinity);
  if (nearest === Infinity) throw new CommandError(`${map.debug.files[file].name} has no code from line ${line} on`);

  const starts = new Map<string, number>();
  let previous = NaN;
  for (const { address, index, scope } of parts.filter((part) => part.line === nearest)) {
    // Assembly has no procedures, so every stretch of the line counts: `.rept` makes several.
    const procedure = map.isAssembly(address) ? `at ${address}` : `${map.ownerAt(address)?.address} ${scope}`;
    const continues = map.isAssembly(address) && index === previous + 1;
    if (!continues && !starts.has(procedure)) starts.set(procedure, address);
    previous = index;
  }
  return [...starts.values()];
}

/**
 * Whether the code at `entry` only checks the arguments of a call through a closure, and goes on to one of `entries`.
 */
function leadsOn(entry: number, entries: readonly number[], { engine, map }: Subject): boolean {
  for (let address = entry; address < CODE_CAPACITY && map.ownerAt(address)?.address === entry; address++) {
    const target = branchTarget(decodeInstruction(engine.code, address), address) ?? entry;
    if (target !== entry && entries.includes(target))
      return map.locationAt(address)?.column === map.locationAt(entry)?.column;
  }
  return false;
}

/** A routine of the runtime may have several entries. */
function waysInto(start: number, { engine, map }: Subject): number[] {
  const isInside = (address: number): boolean => map.ownerAt(address)?.address === start;
  const entries: number[] = [];
  for (let address = 0; address < CODE_CAPACITY; address++) {
    const target = branchTarget(decodeInstruction(engine.code, address), address);
    if (target !== undefined && isInside(target) && !isInside(address)) entries.push(target);
  }
  return entries.length > 0 ? entries : [start];
}

function startsOfName(name: string, subject: Subject): number[] {
  const { map } = subject;
  const { lines, scopes, symbols } = map.debug;
  const named = (kind: string): number[] =>
    map.notes(kind).flatMap((note) => (textIn(note, 0) === name ? [note.address] : []));
  const inlined = new Map<number, number>();
  for (const { address, location } of lines) {
    for (const { scope = -1 } of map.withCallers(location)) {
      if (scopes[scope]?.name === name && scopes[scope].inlinedAt && !inlined.has(scope)) inlined.set(scope, address);
    }
  }
  const bodies = named('body');
  const entries = named('procedure').filter((entry, _, all) => !leadsOn(entry, all, subject));
  const found = [
    [...(bodies.length > 0 ? bodies : entries), ...inlined.values()],
    named('routine').flatMap((start) => waysInto(start, subject)),
    symbols.flatMap((symbol) => (symbol.space === 'code' && symbol.name === name ? [symbol.value] : [])),
  ].find((addresses) => addresses.length > 0);
  if (found) return found;

  const mayBeGone = map.isCompiled && !map.hasVariables;
  throw new CommandError(
    `there is no procedure or label '${name}'`,
    didYouMean(name, codeNames(map)) ?? (mayBeGone ? 'compile with -O0, which keeps every procedure' : undefined),
  );
}
