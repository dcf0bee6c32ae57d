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
import type { Debuggee } from './debuggee.js';
import { numberOf } from '../inspect/values.js';
import { globalsOf, localsOf, valueOf, type Variable } from '../inspect/variables.js';

const LISTED_LINES = 10;
/** How much is disassembled of code that belongs to no procedure or label. */
const LISTED_INSTRUCTIONS = 16;

function requireStarted(debuggee: Debuggee): void {
  if (!debuggee.hasStarted) throw new CommandError('the program is not running', "start it with 'run' or 'start'");
}

export function expressionIn(debuggee: Debuggee, text: string): Expression {
  return parseExpression(text, debuggee.frame, debuggee.map);
}

export function print(debuggee: Debuggee, operand: string): void {
  const [, letter, text] = /^(?:\/(\S*)\s*)?(.*)$/s.exec(operand) ?? [];
  const expression = expressionIn(debuggee, text);
  if (expression.kind === 'global') requireStarted(debuggee);
  const value = expression.read(debuggee, debuggee.frame.activation);
  debuggee.print(`${harmless(text)} = ${formatValue(debuggee, expression, value, letter)}`);
}

/** An Eloquent number is an address as it is to `peek`. Any other value stands for the cells that hold it. */
function addressIn(debuggee: Debuggee, text: string): number {
  const expression = expressionIn(debuggee, text);
  const value = expression.read(debuggee, debuggee.frame.activation) ?? 0;
  const isEloquent =
    (expression.kind === 'local' || expression.kind === 'global') && dialectOf(debuggee.map) === eloquent;
  return (isEloquent ? numberOf(debuggee, value) : undefined) ?? value;
}

export function examine(debuggee: Debuggee, operand: string): void {
  const [, digits = '', letter = 'x', text] = /^(?:\/(\d*)(\S+)?\s*)?(.*)$/s.exec(operand) ?? [];
  if (text === '') throw new CommandError('expected an address', 'as in x/8 C000');
  const count = decimal(digits, 1);
  const { map, frame } = debuggee;
  const variables = [...localsOf(frame.activation, map), ...globalsOf(map)];
  const isValue = /^[$*]/.test(text) || variables.some(({ name }) => name === text);
  const address = isValue || globalsWithoutCell(map).includes(text) ? hex(addressIn(debuggee, text)) : text;
  const show = (cell: number): string => formatValue(debuggee, { text, kind: 'word' }, cell, letter);
  if (letter !== 'i') return debuggee.print(listCells(debuggee, parseAddress(address, map), count, show));
  const start = codeAddress(address, map);
  debuggee.print(listCode(debuggee, start, Math.min(start + count, CODE_CAPACITY)));
}

export function backtrace(debuggee: Debuggee, operand: string): void {
  requireStarted(debuggee);
  const frames = debuggee.frames.slice(0, decimal(operand, Infinity));
  debuggee.print(formatBacktrace(frames, debuggee.map, true));
  if (frames.length < debuggee.frames.length)
    debuggee.print(`    ... ${counted(debuggee.frames.length - frames.length, 'more frame')}`);
}

/** A place that is in several files is listed in each, under the file's name. */
export function list(debuggee: Debuggee, operand: string): void {
  const { map, currentFile, frame } = debuggee;
  if (currentFile === undefined) {
    refuseIfEvaluated(map);
    throw new CommandError('the image has no source lines', "try 'disassemble'");
  }
  const around = ({ file, line }: SourceLine): SourceLine => ({ file, line: Math.max(1, line - LISTED_LINES / 2) });
  const [, from, to] = /^(.+?)\s*,\s*(\d+)$/.exec(operand) ?? [];
  const here = (debuggee.hasStarted && frame.location) || { file: currentFile, line: 1 };
  const places = operand ? linesAt(debuggee, from ?? operand) : [];
  const firsts = from ? places : operand ? places.map(around) : [debuggee.nextListed ?? around(here)];
  const listings = firsts.map(({ file, line: first }) => {
    const last = from ? Number(to) : first + LISTED_LINES - 1;
    return { file, first, last, name: map.sources.nameOf(file), lines: listSource(map, file, first, last) };
  });
  const shown = listings.filter(({ lines }) => lines.length > 0);
  const { file, first, last, name } = shown.at(-1) ?? listings[0];
  debuggee.nextListed = { file, line: last + 1 };
  if (shown.length === 0) throw new CommandError(`${name} has no lines ${first} to ${last}`);
  for (const { name, lines } of shown) debuggee.print(listings.length > 1 ? [`${harmless(name)}:`, ...lines] : lines);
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

function firstInEachFile(lines: readonly (SourceLine | undefined)[], { sources }: ProgramMap): SourceLine[] {
  const firsts = new Map<string, SourceLine>();
  for (const line of lines)
    if (line && !firsts.has(sources.nameOf(line.file))) firsts.set(sources.nameOf(line.file), line);
  return [...firsts.values()];
}

export function disassemble(debuggee: Debuggee, operand: string): void {
  const { map, engine } = debuggee;
  const [from, to] = operand
    .split(/\s*,\s*/)
    .map((part) => part.replace(/^\*/, '').replace('$pc', hex(engine.counter)));
  if (to !== undefined) {
    const start = codeAddress(from, map);
    const end = to.startsWith('+') ? start + parseAddress(to.slice(1), map) : parseAddress(to, map);
    return debuggee.print(listCode(debuggee, start, Math.min(end, CODE_CAPACITY)));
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
  debuggee.print(listCode(debuggee, start, end));
}

function describeVariables(debuggee: Debuggee, variables: readonly Variable[]): string[] {
  return variables.map((variable, index) => {
    const { name: text } = variable;
    const value = formatValue(
      debuggee,
      { text, kind: 'local' },
      valueOf(debuggee, variable, debuggee.frame.activation),
    );
    const isEclipsed = variables.findLastIndex(({ name }) => name === text) > index;
    return `${harmless(text)} = ${value}${isEclipsed ? ' (eclipsed)' : ''}`;
  });
}

function unavailable(what: string, { cause, fix }: Reason): string {
  return `${what} are not available: ${cause}${fix ? `; ${fix}` : ''}.`;
}

function showLocals(debuggee: Debuggee): void {
  requireStarted(debuggee);
  const { frame, map } = debuggee;
  const reason = whyNoLocals(frame, map);
  if (reason) return debuggee.print(unavailable('Locals', reason));
  const rows = describeVariables(debuggee, localsOf(frame.activation, map));
  debuggee.print(rows.length > 0 ? rows : 'There are none.');
}

function showGlobals(debuggee: Debuggee): void {
  requireStarted(debuggee);
  const { map } = debuggee;
  const reason = whyNoVariables(map);
  if (reason && reason !== OPTIMISED) return debuggee.print(unavailable('Globals', reason));
  const lost = globalsWithoutCell(map).map((name) => `${harmless(name)} = <optimised out>`);
  const rows = [...describeVariables(debuggee, globalsOf(map)), ...lost];
  // A debug file need not name what is lost, so an optimised program always gets the remark.
  if (reason) rows.push(unavailable('Globals without a cell of their own', reason));
  debuggee.print(rows.length > 0 ? rows : 'There are none.');
}

function showBreakpoints(debuggee: Debuggee): void {
  const rows = [...debuggee.breakpoints].map(([number, each]) => {
    const what =
      each.kind === 'watchpoint'
        ? `on ${harmless(each.watchpoint.expression.text)}`
        : describeStops(debuggee, each.stops);
    return `${String(number).padEnd(3)} ${each.kind} ${what}, hit ${counted(each.hits, 'time')}`;
  });
  debuggee.print(rows.length === 0 ? 'There are no breakpoints or watchpoints.' : rows);
}

/** As `at fib.h5elq:3 (2 places)`, with each file that has one of the places. */
export function describeStops({ map }: Debuggee, stops: Stops): string {
  const lines = firstInEachFile([...stops.values()], map).map(
    ({ file, line }) => `${map.sources.nameOf(file)}:${line}`,
  );
  const where = lines.join(' and ') || map.describeAddress([...stops.keys()][0]);
  return `at ${harmless(where)}${stops.size > 1 ? ` (${stops.size} places)` : ''}`;
}

export const infoTopics = new Map<string, (debuggee: Debuggee) => void>([
  ['breakpoints', showBreakpoints],
  ['locals', showLocals],
  ['globals', showGlobals],
  ['registers', (debuggee) => registerNames.forEach((name) => print(debuggee, name))],
]);
