/** The debugger's commands that only look. */
import { mnemonicAt } from '../emulator/opcodes.js';
import { hex } from '../machine/hex.js';
import { CODE_CAPACITY } from '../machine/instructions.js';
import { harmless } from '../source/excerpt.js';
import { counted, formatBacktrace } from './backtrace.js';
import { CommandError, decimal } from './command-error.js';
import { type Expression, formatValue, parseAddress, parseExpression, registerNames } from './expressions.js';
import { listCells, listCode } from './listings.js';
import { codeAddress, findCode, parseLine, type SourceLine } from './locations.js';
import type { Session } from './session.js';
import { globalsOf, localsOf, valueOf, type Variable } from './variables.js';

const LISTED_LINES = 10;
/** How much is disassembled of code that belongs to no procedure or label. */
const LISTED_INSTRUCTIONS = 16;

const numberFormats = new Map<string, (value: number) => string>([
  ['x', (value) => hex(value, 4)],
  ['d', String],
  ['t', (value) => value.toString(2).padStart(16, '0')],
  ['c', (value) => (value >= 0x20 && value < 0x7f ? `'${String.fromCharCode(value)}'` : hex(value, 4))],
]);

/** `v` shows a word as a Lisp value. */
function formatter(session: Session, letter: string): (value: number) => string {
  const format =
    letter === 'v' ? (value: number) => formatValue(session, { kind: 'global' }, value) : numberFormats.get(letter);
  if (format) return format;
  throw new CommandError(`there is no format '${letter}'`, `choose from ${[...numberFormats.keys()].join(', ')}, v`);
}

function requireStarted(session: Session): void {
  if (!session.hasStarted) throw new CommandError('the program is not running', "start it with 'run' or 'start'");
}

export function expressionIn(session: Session, text: string): Expression {
  return parseExpression(text, session.frame.activation, session.map);
}

export function print(session: Session, operand: string): void {
  const [, letter, text] = /^(?:\/(\S*)\s*)?(.*)$/s.exec(operand) ?? [];
  const expression = expressionIn(session, text);
  if (expression.kind === 'global') requireStarted(session);
  const value = expression.read(session, session.frame.activation);
  const isPlain = letter === undefined || value === undefined;
  session.print(
    `${harmless(text)} = ${isPlain ? formatValue(session, expression, value) : formatter(session, letter)(value)}`,
  );
}

export function examine(session: Session, operand: string): void {
  const [, digits = '', letter, text] = /^(?:\/(\d*)(\S+)?\s*)?(.*)$/s.exec(operand) ?? [];
  if (text === '') throw new CommandError('expected an address', 'as in x/8 C000');
  const count = decimal(digits, 1);
  const { map, frame } = session;
  const variables = [...localsOf(frame.activation, map), ...globalsOf(map)];
  const isValue = /^[$*]/.test(text) || variables.some(({ name }) => name === text);
  const address = isValue ? hex(expressionIn(session, text).read(session, frame.activation) ?? 0) : text;
  if (letter !== 'i')
    return session.print(listCells(session, parseAddress(address, map), count, formatter(session, letter ?? 'x')));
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

export function list(session: Session, operand: string): void {
  const { map, currentFile, frame } = session;
  if (currentFile === undefined) throw new CommandError('the image has no source lines', "try 'disassemble'");
  const around = ({ file, line }: SourceLine): SourceLine => ({ file, line: Math.max(1, line - LISTED_LINES / 2) });
  const lineOf = (text: string): SourceLine => {
    const line = parseLine(text, currentFile, map) ?? map.locationAt(findCode(text, currentFile, session)[0]);
    if (!line) throw new CommandError(`'${text}' has no source`, "try 'disassemble'");
    return line;
  };
  const [, from, to] = /^(.+?)\s*,\s*(\d+)$/.exec(operand) ?? [];
  const here = (session.hasStarted && frame.location) || { file: currentFile, line: 1 };
  const first = from ? lineOf(from) : operand ? around(lineOf(operand)) : (session.nextListed ?? around(here));
  const last = from ? Number(to) : first.line + LISTED_LINES - 1;
  const lines = session.sources.lines(first.file, first.line, last);
  session.nextListed = { file: first.file, line: last + 1 };
  if (lines.length === 0)
    throw new CommandError(`${map.debug.files[first.file].name} has no lines ${first.line} to ${last}`);
  session.print(lines);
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
    ? findCode(isNumber ? `*${from}` : from, session.currentFile, session)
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

function showVariables(session: Session, variables: readonly Variable[]): void {
  requireStarted(session);
  const rows = variables.map((variable, index) => {
    const value = formatValue(session, { kind: 'local' }, valueOf(session, variable, session.frame.activation));
    const isEclipsed = variables.findLastIndex(({ name }) => name === variable.name) > index;
    return `${harmless(variable.name)} = ${value}${isEclipsed ? ' (eclipsed)' : ''}`;
  });
  if (rows.length === 0) rows.push(session.map.hasVariables ? 'There are none.' : 'Only -O0 describes variables.');
  session.print(rows);
}

function showBreakpoints(session: Session): void {
  const rows = [...session.breakpoints].map(([number, each]) => {
    const what =
      each.kind === 'watchpoint'
        ? `on ${harmless(each.watchpoint.expression.text)}`
        : describeCode(session, each.addresses);
    return `${String(number).padEnd(3)} ${each.kind} ${what}, hit ${counted(each.hits, 'time')}`;
  });
  session.print(rows.length === 0 ? 'There are no breakpoints or watchpoints.' : rows);
}

/** As `at fib.h5elq:3 (2 places)`. */
export function describeCode({ map }: Session, addresses: readonly number[]): string {
  const location = map.locationAt(addresses[0]);
  const where = location ? `${map.place(location).file}:${location.line}` : map.describeAddress(addresses[0]);
  return `at ${harmless(where)}${addresses.length > 1 ? ` (${addresses.length} places)` : ''}`;
}

export const infoTopics = new Map<string, (session: Session) => void>([
  ['breakpoints', showBreakpoints],
  ['locals', (session) => showVariables(session, localsOf(session.frame.activation, session.map))],
  ['globals', (session) => showVariables(session, globalsOf(session.map))],
  ['registers', (session) => registerNames.forEach((name) => print(session, name))],
]);
