/** The debugger's commands that only look. */
import { mnemonicAt } from '../../emulator/opcodes.js';
import { hex } from '../../machine/hex.js';
import { CODE_CAPACITY } from '../../machine/instructions.js';
import { harmless } from '../../source/excerpt.js';
import {
  globalsWithoutCell,
  OPTIMISED,
  proceduresWithoutCode,
  type Reason,
  refuseIfEvaluated,
  whyNoLocals,
  whyNoVariables,
} from '../inspect/availability.js';
import { counted, formatBacktrace } from '../inspect/backtrace.js';
import { CommandError, decimal } from '../command-error.js';
import { dialectOf, eloquent } from '../inspect/dialects.js';
import { type Expression, formatValue, parseAddress, parseExpression, registerNames } from '../inspect/expressions.js';
import { listCells, listCode, listSource } from '../inspect/listings.js';
import { codeAddress, codeNames, findCode, parseLine, type SourceLine, type Stops } from './locations.js';
import type { ProgramMap } from '../inspect/program-map.js';
import type { Session } from './debuggee.js';
import { numberOf } from '../inspect/values.js';
import { globalsOf, localsOf, valueOf, type Variable } from '../inspect/variables.js';

const LISTED_LINES = 10;
/** How much is disassembled of code that belongs to no procedure or label. */
const LISTED_INSTRUCTIONS = 16;

function requireStarted(session: Session): void {
  if (!session.hasStarted) throw new CommandError('the program is not running', "start it with 'run' or 'start'");
}

export function expressionIn(session: Session, text: string): Expression {
  return parseExpression(text, session.frame, session.map);
}

export function print(session: Session, operand: string): void {
  const [, letter, text] = /^(?:\/(\S*)\s*)?(.*)$/s.exec(operand) ?? [];
  const expression = expressionIn(session, text);
  if (expression.kind === 'global') requireStarted(session);
  const value = expression.read(session, session.frame.activation);
  session.print(`${harmless(text)} = ${formatValue(session, expression, value, letter)}`);
}

/** An Eloquent number is an address as it is to `peek`. Any other value stands for the cells that hold it. */
function addressIn(session: Session, text: string): number {
  const expression = expressionIn(session, text);
  const value = expression.read(session, session.frame.activation) ?? 0;
  const isEloquent =
    (expression.kind === 'local' || expression.kind === 'global') && dialectOf(session.map) === eloquent;
  return (isEloquent ? numberOf(session, value) : undefined) ?? value;
}

export function examine(session: Session, operand: string): void {
  const [, digits = '', letter = 'x', text] = /^(?:\/(\d*)(\S+)?\s*)?(.*)$/s.exec(operand) ?? [];
  if (text === '') throw new CommandError('expected an address', 'as in x/8 C000');
  const count = decimal(digits, 1);
  const { map, frame } = session;
  const variables = [...localsOf(frame.activation, map), ...globalsOf(map)];
  const isValue = /^[$*]/.test(text) || variables.some(({ name }) => name === text);
  const address = isValue || globalsWithoutCell(map).includes(text) ? hex(addressIn(session, text)) : text;
  const show = (cell: number): string => formatValue(session, { text, kind: 'word' }, cell, letter);
  if (letter !== 'i') return session.print(listCells(session, parseAddress(address, map), count, show));
  const start = codeAddress(address, map);
  session.print(listCode(session, start, Math.min(start + count, CODE_CAPACITY)));
}

export function backtrace(session: Session, operand: string): void {
  requireStarted(session);
  const frames = session.frames.slice(0, decimal(operand, Infinity));
  session.print(formatBacktrace(frames, session.map, true));
  if (frames.length < session.frames.length)
    session.print(`    ... ${counted(session.frames.length - frames.length, 'more frame')}`);
}

/** A place that is in several files is listed in each, under the file's name. */
export function list(session: Session, operand: string): void {
  const { map, currentFile, frame } = session;
  if (currentFile === undefined) {
    refuseIfEvaluated(map);
    throw new CommandError('the image has no source lines', "try 'disassemble'");
  }
  const around = ({ file, line }: SourceLine): SourceLine => ({ file, line: Math.max(1, line - LISTED_LINES / 2) });
  const [, from, to] = /^(.+?)\s*,\s*(\d+)$/.exec(operand) ?? [];
  const here = (session.hasStarted && frame.location) || { file: currentFile, line: 1 };
  const places = operand ? linesAt(session, from ?? operand) : [];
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
function linesAt(session: Session, text: string): SourceLine[] {
  const { map, currentFile } = session;
  const unused = codeNames(map).includes(text) ? [] : proceduresWithoutCode(map).filter(({ name }) => name === text);
  const given = [...parseLine(text, currentFile, map), ...unused.map(({ file, first }) => ({ file, line: first }))];
  const lines = given.length > 0 ? given : [...findCode(text, currentFile, session).values()];
  const firsts = firstInEachFile(lines, map);
  if (firsts.length === 0) throw new CommandError(`'${text}' has no source`, "try 'disassemble'");
  return firsts;
}

function firstInEachFile(lines: readonly (SourceLine | undefined)[], { sources }: ProgramMap): SourceLine[] {
  const firsts = new Map<string, SourceLine>();
  for (const line of lines)
    if (line && !firsts.has(sources.nameOf(line.file))) firsts.set(sources.nameOf(line.file), line);
  return [...firsts.values()];
}

export function disassemble(session: Session, operand: string): void {
  const { map, engine } = session;
  const [from, to] = operand
    .split(/\s*,\s*/)
    .map((part) => part.replace(/^\*/, '').replace('$pc', hex(engine.counter)));
  if (to !== undefined) {
    const start = codeAddress(from, map);
    const end = to.startsWith('+') ? start + parseAddress(to.slice(1), map) : parseAddress(to, map);
    return session.print(listCode(session, start, Math.min(end, CODE_CAPACITY)));
  }
  const isNumber = /^(0x[\da-fA-F]+|[\dA-F]+)$/.test(from);
  const [address] = from
    ? findCode(isNumber ? `*${from}` : from, session.currentFile, session).keys()
    : [session.frame.activation.address];
  const owner = map.ownerAt(address);
  const start = owner ? owner.address : Math.max(0, address - (from ? 0 : LISTED_INSTRUCTIONS / 4));
  const belongs = (at: number): boolean =>
    owner ? map.ownerAt(at)?.address === start : at < start + LISTED_INSTRUCTIONS;
  let end = start + 1;
  while (end < CODE_CAPACITY && belongs(end)) end++;
  // The rest of the code space is all `halt`.
  while (end > address + 1 && end > start + 1 && [1, 2].every((back) => mnemonicAt(engine.code, end - back) === 'halt'))
    end--;
  session.print(listCode(session, start, end));
}

function describeVariables(session: Session, variables: readonly Variable[]): string[] {
  return variables.map((variable, index) => {
    const { name: text } = variable;
    const value = formatValue(session, { text, kind: 'local' }, valueOf(session, variable, session.frame.activation));
    const isEclipsed = variables.findLastIndex(({ name }) => name === text) > index;
    return `${harmless(text)} = ${value}${isEclipsed ? ' (eclipsed)' : ''}`;
  });
}

function unavailable(what: string, { cause, fix }: Reason): string {
  return `${what} are not available: ${cause}${fix ? `; ${fix}` : ''}.`;
}

function showLocals(session: Session): void {
  requireStarted(session);
  const { frame, map } = session;
  const reason = whyNoLocals(frame, map);
  if (reason) return session.print(unavailable('Locals', reason));
  const rows = describeVariables(session, localsOf(frame.activation, map));
  session.print(rows.length > 0 ? rows : 'There are none.');
}

function showGlobals(session: Session): void {
  requireStarted(session);
  const { map } = session;
  const reason = whyNoVariables(map);
  if (reason && reason !== OPTIMISED) return session.print(unavailable('Globals', reason));
  const lost = globalsWithoutCell(map).map((name) => `${harmless(name)} = <optimised out>`);
  const rows = [...describeVariables(session, globalsOf(map)), ...lost];
  // A debug file need not name what is lost, so an optimised program always gets the remark.
  if (reason) rows.push(unavailable('Globals without a cell of their own', reason));
  session.print(rows.length > 0 ? rows : 'There are none.');
}

function showBreakpoints(session: Session): void {
  const rows = [...session.breakpoints].map(([number, each]) => {
    const what =
      each.kind === 'watchpoint'
        ? `on ${harmless(each.watchpoint.expression.text)}`
        : describeStops(session, each.stops);
    return `${String(number).padEnd(3)} ${each.kind} ${what}, hit ${counted(each.hits, 'time')}`;
  });
  session.print(rows.length === 0 ? 'There are no breakpoints or watchpoints.' : rows);
}

/** As `at fib.h5elq:3 (2 places)`, with each file that has one of the places. */
export function describeStops({ map }: Session, stops: Stops): string {
  const lines = firstInEachFile([...stops.values()], map).map(
    ({ file, line }) => `${map.sources.nameOf(file)}:${line}`,
  );
  const where = lines.join(' and ') || map.describeAddress([...stops.keys()][0]);
  return `at ${harmless(where)}${stops.size > 1 ? ` (${stops.size} places)` : ''}`;
}

export const infoTopics = new Map<string, (session: Session) => void>([
  ['breakpoints', showBreakpoints],
  ['locals', showLocals],
  ['globals', showGlobals],
  ['registers', (session) => registerNames.forEach((name) => print(session, name))],
]);
