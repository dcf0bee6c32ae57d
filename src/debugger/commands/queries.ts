/** The debugger's commands that only look. */
import { screenPixels } from '../../emulator/gear.js';
import { mnemonicAt } from '../../emulator/opcodes.js';
import { hex } from '../../machine/hex.js';
import { CODE_CAPACITY } from '../../machine/instructions.js';
import { harmless } from '../../source/excerpt.js';
import { CommandError, decimal } from '../command-error.js';
import type { Debuggee } from '../control/debuggee.js';
import { codeAddress, codeNames, findCode, parseLine, type SourceLine } from '../control/locations.js';
import { parseAddress } from '../expressions/addresses.js';
import { registerNames } from '../expressions/parse.js';
import { formatValue, wordOf } from '../expressions/value.js';
import { globalsIn, localsIn, type Scope, variableNames } from '../expressions/variables.js';
import { proceduresWithoutCode, refuseIfEvaluated } from '../inspect/availability.js';
import { counted, formatBacktrace } from '../inspect/backtrace.js';
import type { ProgramMap } from '../inspect/program-map.js';
import { listCells, listCode, listSource } from './listings.js';
import type { DebugSession, Display } from './session.js';

const LISTED_LINES = 10;
/** How much is disassembled of code that belongs to no procedure or label. */
const LISTED_INSTRUCTIONS = 16;

/** Splits `/F EXPRESSION`. */
export function formatted(operand: string): Display {
  const [, letter, text] = /^(?:\/([^\s(]*)\s*)?(.*)$/s.exec(operand) ?? [];
  return { letter, text };
}

export function print(session: DebugSession, operand: string): void {
  session.print(session.describe(formatted(operand)));
}

export function examine(session: DebugSession, operand: string): void {
  const { debuggee } = session;
  const [, digits = '', letter = 'x', text] = /^(?:\/(\d*)(\S+)?\s*)?(.*)$/s.exec(operand) ?? [];
  if (text === '') throw new CommandError('expected an address', 'as in x/8 C000');
  const count = decimal(digits, 1);
  const { map, frame } = debuggee;
  const isValue = /^[$*(]/.test(text) || variableNames(frame.activation, map).includes(text);
  const address = isValue ? hex(wordOf(debuggee, debuggee.evaluate(text))) : text;
  const show = (number: number): string => formatValue(debuggee, { kind: 'word', number }, letter);
  if (letter !== 'i') return session.print(listCells(debuggee, parseAddress(address, map), count, show));
  const start = codeAddress(address, map);
  session.print(listCode(debuggee, start, Math.min(start + count, CODE_CAPACITY)));
}

export function backtrace(session: DebugSession, operand: string): void {
  const { debuggee } = session;
  debuggee.requireStarted();
  const frames = debuggee.frames.slice(0, decimal(operand, Infinity));
  session.print(formatBacktrace(frames, debuggee.map, true));
  if (frames.length < debuggee.frames.length)
    session.print(`    ... ${counted(debuggee.frames.length - frames.length, 'more frame')}`);
}

export function requireGear({ engine }: Debuggee): void {
  if (engine.target.name !== 'gear')
    throw new CommandError('only the Gear has a screen and frames', 'build with --target gear');
}

export function screen(session: DebugSession): void {
  requireGear(session.debuggee);
  session.print(session.console.picture(screenPixels(session.debuggee.engine.cells)));
}

/** A place that is in several files is listed in each, under the file's name. */
export function list(session: DebugSession, operand: string): void {
  const { debuggee } = session;
  const { map, currentFile, frame } = debuggee;
  if (currentFile === undefined) {
    refuseIfEvaluated(map);
    throw new CommandError('the image has no source lines', "try 'disassemble'");
  }
  const around = ({ file, line }: SourceLine): SourceLine => ({ file, line: Math.max(1, line - LISTED_LINES / 2) });
  const [, from, to] = /^(.+?)\s*,\s*(\d+)$/.exec(operand) ?? [];
  const here = (debuggee.hasStarted && frame.location) || { file: currentFile, line: 1 };
  const places = operand ? linesAt(debuggee, from ?? operand) : [];
  const firsts = from ? places : operand ? places.map(around) : [session.nextListed ?? around(here)];
  const listings = firsts.map(({ file, line: first }) => {
    const last = from ? Number(to) : first + LISTED_LINES - 1;
    return { file, first, last, name: map.sources.nameOf(file), lines: listSource(map, file, first, last) };
  });
  const shown = listings.filter(({ lines }) => lines.length > 0);
  const { file, first, last, name } = shown.at(-1) ?? listings[0];
  session.nextListed = { file, line: last + 1 };
  if (shown.length === 0) throw new CommandError(`${name} has no lines ${first} to ${last}`);
  for (const { name, lines } of shown) session.print(listings.length > 1 ? [`${harmless(name)}:`, ...lines] : lines);
}

/** The first line that a place has in each file. Even a procedure without code has one. */
function linesAt(debuggee: Debuggee, text: string): SourceLine[] {
  const { map, currentFile } = debuggee;
  const unused = codeNames(map).includes(text) ? [] : proceduresWithoutCode(map).filter(({ name }) => name === text);
  const given = [...parseLine(text, currentFile, map), ...unused.map(({ file, first }) => ({ file, line: first }))];
  const lines = given.length > 0 ? given : [...findCode(text, currentFile, debuggee).values()];
  const firsts = firstInEachFile(lines, map);
  if (firsts.length === 0) throw new CommandError(`'${text}' has no source`, "try 'disassemble'");
  return firsts;
}

export function firstInEachFile(lines: readonly (SourceLine | undefined)[], { sources }: ProgramMap): SourceLine[] {
  const firsts = new Map<string, SourceLine>();
  for (const line of lines)
    if (line && !firsts.has(sources.nameOf(line.file))) firsts.set(sources.nameOf(line.file), line);
  return [...firsts.values()];
}

export function disassemble(session: DebugSession, operand: string): void {
  const { debuggee } = session;
  const { map, engine } = debuggee;
  const [from, to] = operand
    .split(/\s*,\s*/)
    .map((part) => part.replace(/^\*/, '').replace('$pc', hex(engine.counter)));
  if (to !== undefined) {
    const start = codeAddress(from, map);
    const end = to.startsWith('+') ? start + parseAddress(to.slice(1), map) : parseAddress(to, map);
    return session.print(listCode(debuggee, start, Math.min(end, CODE_CAPACITY)));
  }
  const isNumber = /^(0x[\da-fA-F]+|[\dA-F]+)$/.test(from);
  const [address] = from
    ? findCode(isNumber ? `*${from}` : from, debuggee.currentFile, debuggee).keys()
    : [debuggee.frame.activation.address];
  const owner = map.ownerAt(address);
  const start = owner ? owner.address : Math.max(0, address - (from ? 0 : LISTED_INSTRUCTIONS / 4));
  const belongs = (at: number): boolean =>
    owner ? map.ownerAt(at)?.address === start : at < start + LISTED_INSTRUCTIONS;
  let end = start + 1;
  while (end < CODE_CAPACITY && belongs(end)) end++;
  // The rest of the code space is all `halt`.
  while (end > address + 1 && end > start + 1 && [1, 2].every((back) => mnemonicAt(engine.code, end - back) === 'halt'))
    end--;
  session.print(listCode(debuggee, start, end));
}

function showScope(session: DebugSession, { variables, missing }: Scope): void {
  const rows = variables.map(
    ({ name, value, isEclipsed }) =>
      `${harmless(name)} = ${formatValue(session.debuggee, value)}${isEclipsed ? ' (eclipsed)' : ''}`,
  );
  if (missing) rows.push(missing);
  session.print(rows.length > 0 ? rows : 'There are none.');
}

export function showLocals(session: DebugSession): void {
  session.debuggee.requireStarted();
  showScope(session, localsIn(session.debuggee, session.debuggee.frame));
}

export function showGlobals(session: DebugSession): void {
  session.debuggee.requireStarted();
  showScope(session, globalsIn(session.debuggee));
}

export function showRegisters(session: DebugSession): void {
  for (const name of registerNames(session.debuggee.map)) print(session, name);
}
