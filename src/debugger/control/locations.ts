/** Finds the code that a user means by a line, a procedure, a label or `*address`. */
import { branchTarget } from '../../machine/disassemble.js';
import type { DebugLocation } from '../../machine/formats/debug-info.js';
import { hex } from '../../machine/hex.js';
import { CODE_CAPACITY, decodeInstruction } from '../../machine/instructions.js';
import { CommandError, didYouMean } from '../command-error.js';
import { parseAddress } from '../expressions/addresses.js';
import { explainNoCode, proceduresWithoutCode, refuseIfEvaluated } from '../inspect/availability.js';
import { type ProgramMap, textIn } from '../inspect/program-map.js';
import type { Subject } from '../inspect/values.js';

export interface SourceLine {
  readonly file: number;
  readonly line: number;
}

/** Addresses, each with the location that it stands for: in inlined code or a macro, that may be a caller's. */
export type Stops = ReadonlyMap<number, DebugLocation | undefined>;

type Stop = readonly [address: number, location: DebugLocation | undefined];

/** `LINE`, `FILE:LINE` or, as messages have it, `FILE:LINE:COLUMN`, in each file that is meant. Other text gives none. */
export function parseLine(text: string, currentFile: number | undefined, map: ProgramMap): SourceLine[] {
  const [, name, line] = /^(?:(.+?):)??(\d+)$/.exec(text.replace(/(.:\d+):\d+$/, '$1')) ?? [];
  if (line === undefined) return [];
  if (currentFile === undefined) {
    refuseIfEvaluated(map);
    throw new CommandError('the image has no source lines', 'give an address, as in *1F');
  }
  const files = name === undefined ? entriesOfFile(currentFile, map) : filesNamed(name, map);
  return files.map((file) => ({ file, line: Number(line) }));
}

/** A file has an entry for each object that includes it. */
function entriesOfFile(file: number, { debug, sources }: ProgramMap): number[] {
  return [...debug.files.keys()].filter((each) => sources.nameOf(each) === sources.nameOf(file));
}

function filesNamed(text: string, { debug, sources }: ProgramMap): number[] {
  const name = text.replace(/^(["'])(.+)\1$/, '$2');
  const files = sources.named(name);
  if (files.length > 0) return files;
  const names = debug.files.flatMap((file, index) => [sources.nameOf(index), file.name]);
  throw new CommandError(`no code comes from a file '${name}'`, didYouMean(name, names));
}

/** At least one stop, in order of address. */
export function findCode(text: string, currentFile: number | undefined, subject: Subject): Stops {
  const { map } = subject;
  if (text.startsWith('*')) {
    const address = codeAddress(text.slice(1).trim(), map);
    return new Map([[address, map.locationAt(address)]]);
  }
  const lines = parseLine(text, currentFile, map);
  const stops = lines.length > 0 ? startsOfLines(lines, map) : startsOfQualifiedName(text, subject);
  return new Map(stops.sort(([a], [b]) => a - b));
}

/** The stop at the start of a procedure or at a label, which is in none of the code that is inlined there. */
export function outermostAt(address: number, map: ProgramMap): Stop {
  return [address, map.withCallers(map.locationAt(address)).at(-1)];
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

/** A stretch of code that a line has, or that is inlined at it. */
interface Part {
  readonly address: number;
  /** In the table of lines. */
  readonly index: number;
  readonly location: DebugLocation;
  /** The scope that is inlined at the location, if the code is that scope's. */
  readonly callee: number | undefined;
}

/** It is enough that one of the files has code there. */
function startsOfLines(lines: readonly SourceLine[], map: ProgramMap): Stop[] {
  const found = lines.map((line) => partsFrom(line, map));
  const [failure] = found.filter((each) => each instanceof CommandError);
  const stops = found.flatMap((parts) => (parts instanceof CommandError ? [] : startsAmong(parts, map)));
  if (stops.length === 0) throw failure;
  return stops;
}

/** The parts of the first line with code from `line` on, unless a procedure that has none comes first. */
function partsFrom({ file, line }: SourceLine, map: ProgramMap): Part[] | CommandError {
  // An entry that only checks the arguments leads on to the procedure, which has the stop.
  const isCheck = (address: number): boolean => map.isPrologue(address) && !map.noteAfter(address, 'body');
  const parts = map.debug.lines.flatMap(({ address, location: innermost }, index) =>
    map
      .withCallers(isCheck(address) ? undefined : innermost)
      .flatMap((location, level, chain) =>
        location.file === file && location.line >= line
          ? [{ address, index, location, callee: chain[level - 1]?.scope }]
          : [],
      ),
  );
  const nearest = parts.reduce((least, { location }) => Math.min(least, location.line), Infinity);
  const passed = proceduresWithoutCode(map).find(
    (each) => each.file === file && each.last >= line && Math.max(each.first, line) < nearest,
  );
  if (passed) return explainNoCode(passed, map);
  if (nearest === Infinity) return new CommandError(`${map.sources.nameOf(file)} has no code from line ${line} on`);
  return parts.filter(({ location }) => location.line === nearest);
}

/** Where a line starts in each procedure that has a part or a copy of it, and in assembly, each time that it stands. */
function startsAmong(parts: readonly Part[], map: ProgramMap): Stop[] {
  const starts = new Map<string, Stop>();
  parts.forEach((part, at) => {
    const { address, location } = part;
    if (map.isAssembly(address)) {
      if (!continues(part, parts[at - 1])) starts.set(`at ${address}`, [address, location]);
      return;
    }
    const procedure = `${map.ownerAt(address)?.address} ${location.scope}`;
    const body = map.isPrologue(address) ? map.noteAfter(address, 'body') : undefined;
    if (!starts.has(procedure)) starts.set(procedure, body ? outermostAt(body.address, map) : [address, location]);
  });
  return [...starts.values()];
}

/** Whether a part is the next statement on a line of assembly, or more of a macro that the line uses. */
function continues({ index, location, callee }: Part, before: Part | undefined): boolean {
  if (!before || before.index !== index - 1 || before.location.scope !== location.scope) return false;
  return location.column > before.location.column || (callee !== undefined && callee === before.callee);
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

/** `NAME` or `FILE:NAME`. A name may itself hold a colon. */
function startsOfQualifiedName(text: string, subject: Subject): Stop[] {
  const { map } = subject;
  const missing = proceduresWithoutCode(map);
  const known = [...codeNames(map), ...missing.map(({ name }) => name)];
  const [, fileName, name = text] = (known.includes(text) ? undefined : /^(.+):([^:]+)$/.exec(text)) ?? [];
  const files = fileName === undefined ? undefined : filesNamed(fileName, map);
  const isMeant = (file = -1): boolean => files?.includes(file) ?? true;
  const stops = startsOfName(name, subject).filter(([, location]) => isMeant(location?.file));
  if (stops.length > 0) return stops;

  const procedure = missing.find((each) => each.name === name && isMeant(each.file));
  if (procedure) throw explainNoCode(procedure, map);
  if (files) throw new CommandError(`${fileName} has no procedure or label '${name}'`);
  refuseIfEvaluated(map);
  const hint = map.isCompiled
    ? "the library's procedures have code only if they are used, and the core's have none"
    : undefined;
  throw new CommandError(`there is no procedure or label '${name}'`, didYouMean(name, known) ?? hint);
}

function startsOfName(name: string, subject: Subject): Stop[] {
  const { map } = subject;
  const { lines, scopes, symbols } = map.debug;
  const named = (kind: string): number[] =>
    map.notes(kind).flatMap((note) => (textIn(note, 0) === name ? [note.address] : []));
  const outermost = (addresses: readonly number[]): Stop[] => addresses.map((address) => outermostAt(address, map));
  const inlined = new Map<number, Stop>();
  for (const { address, location: innermost } of lines) {
    for (const location of map.withCallers(innermost)) {
      const { scope = -1 } = location;
      if (scopes[scope]?.name === name && scopes[scope].inlinedAt && !inlined.has(scope))
        inlined.set(scope, [address, location]);
    }
  }
  const bodies = named('body');
  const entries = named('procedure').filter((entry, _, all) => !leadsOn(entry, all, subject));
  const found = [
    [...outermost(bodies.length > 0 ? bodies : entries), ...inlined.values()],
    outermost(named('routine').flatMap((start) => waysInto(start, subject))),
    outermost(symbols.flatMap((symbol) => (symbol.space === 'code' && symbol.name === name ? [symbol.value] : []))),
  ];
  return found.find((stops) => stops.length > 0) ?? [];
}
