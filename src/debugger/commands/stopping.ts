/** The debugger's commands on breakpoints, watchpoints and displays. */
import { harmless } from '../../source/excerpt.js';
import { CommandError, decimal } from '../command-error.js';
import type { Breakpoint } from '../control/breakpoints.js';
import { findCode, type Stops } from '../control/locations.js';
import { counted } from '../inspect/backtrace.js';
import type { ProgramMap } from '../inspect/program-map.js';
import { firstInEachFile, formatted } from './queries.js';
import type { DebugSession } from './session.js';

/** Splits `WHAT if CONDITION`. An `if` that follows a bracket is Eloquent's own. */
function withCondition(operand: string): [string, string | undefined] {
  const [, what, condition] = /^(|.*?[^\s(]\s+)if(?=[\s(]|$)\s*(.*)$/s.exec(operand) ?? [];
  if (condition === '') throw new CommandError("expected an expression after 'if'", 'as in break 12 if (same? y 13)');
  return [(what ?? operand).trim(), condition];
}

export function setBreakpoint(session: DebugSession, operand: string, isTemporary: boolean): void {
  const { debuggee } = session;
  const { currentFile, frame, map } = debuggee;
  const [place, condition] = withCondition(operand);
  const stops = place ? findCode(place, currentFile, debuggee) : new Map([[frame.activation.address, frame.location]]);
  const { number } = debuggee.breakpoints.add({ kind: 'breakpoint', stops, isTemporary }, condition);
  session.print(`${isTemporary ? 'Temporary breakpoint' : 'Breakpoint'} ${number} ${describeStops(map, stops)}`);
}

export function watch(session: DebugSession, operand: string): void {
  const [what, condition] = withCondition(operand);
  // Watching a number would be pointless, so it is taken for a cell.
  const text = /^(0x[\da-fA-F]+|[\dA-F]+)$/.test(what) ? `*${what}` : what;
  session.print(`Watchpoint ${session.debuggee.watch(text, condition).number}: ${harmless(text)}`);
}

/** No numbers mean all. */
function numbered({ debuggee: { breakpoints } }: DebugSession, operand: string): readonly Breakpoint[] {
  return operand ? operand.split(/\s+/).map((word) => breakpoints.numbered(decimal(word))) : breakpoints.all;
}

export function remove(session: DebugSession, operand: string): void {
  for (const each of numbered(session, operand)) session.debuggee.breakpoints.remove(each);
}

export function enable(session: DebugSession, operand: string, isEnabled: boolean): void {
  for (const each of numbered(session, operand)) session.debuggee.enable(each, isEnabled);
}

/** Splits `N REST`. */
function breakpointAnd({ debuggee }: DebugSession, operand: string): [Breakpoint, string] {
  const [, number, rest] = /^(\S*)\s*(.*)$/s.exec(operand) ?? [];
  return [debuggee.breakpoints.numbered(decimal(number)), rest];
}

export function condition(session: DebugSession, operand: string): void {
  const [breakpoint, text] = breakpointAnd(session, operand);
  session.debuggee.breakpoints.setCondition(breakpoint, text);
  if (!text) session.print(`Breakpoint ${breakpoint.number} now unconditional.`);
}

export function ignore(session: DebugSession, operand: string): void {
  const [breakpoint, text] = breakpointAnd(session, operand);
  const { number, ignored } = Object.assign(breakpoint, { ignored: decimal(text) });
  if (ignored === 0) session.print(`Will stop next time breakpoint ${number} is reached.`);
  else session.print(`Will ignore next ${counted(ignored, 'crossing')} of breakpoint ${number}.`);
}

export function showBreakpoints(session: DebugSession): void {
  const { breakpoints, map } = session.debuggee;
  const rows = breakpoints.all.map(({ number, trigger, condition, hits, ignored, isEnabled }) => {
    const what =
      trigger.kind === 'watchpoint'
        ? `on ${harmless(trigger.watchpoint.expression.text)}`
        : describeStops(map, trigger.stops);
    return [
      `${String(number).padEnd(3)} ${trigger.kind} ${what}${condition ? ` if ${harmless(condition.text)}` : ''}`,
      `hit ${counted(hits, 'time')}`,
      ...(ignored > 0 ? [`ignoring the next ${ignored}`] : []),
      ...(isEnabled ? [] : ['disabled']),
    ].join(', ');
  });
  session.print(rows.length === 0 ? 'There are no breakpoints or watchpoints.' : rows);
}

/** As `at fib.h5elq:3 (2 places)`, with each file that has one of the places. */
function describeStops(map: ProgramMap, stops: Stops): string {
  const lines = firstInEachFile([...stops.values()], map).map(
    ({ file, line }) => `${map.sources.nameOf(file)}:${line}`,
  );
  const where = lines.join(' and ') || map.describeAddress([...stops.keys()][0]);
  return `at ${harmless(where)}${stops.size > 1 ? ` (${stops.size} places)` : ''}`;
}

export function display(session: DebugSession, operand: string): void {
  if (operand) session.addDisplay(formatted(operand));
  else session.showDisplays();
}

export function undisplay({ displays }: DebugSession, operand: string): void {
  const numbers = operand ? operand.split(/\s+/).map((word) => decimal(word)) : [...displays.keys()];
  const missing = numbers.find((number) => !displays.has(number));
  if (missing !== undefined) throw new CommandError(`there is no display ${missing}`, "see 'info display'");
  for (const number of numbers) displays.delete(number);
}

export function listDisplays(session: DebugSession): void {
  const rows = [...session.displays].map(
    ([number, { text, letter }]) => `${number}: ${letter ? `/${letter} ` : ''}${harmless(text)}`,
  );
  session.print(rows.length === 0 ? 'There are no displays.' : rows);
}
