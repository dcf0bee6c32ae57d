/** The debugger's commands, under gdb's names. */
import { harmless } from '../../source/excerpt.js';
import { CommandError, decimal, didYouMean } from '../command-error.js';
import { registerNames } from '../inspect/expressions.js';
import * as inspect from './queries.js';
import { codeNames, findCode, outermostAt } from './locations.js';
import type { ProgramMap } from '../inspect/program-map.js';
import type { Debuggee } from './debuggee.js';
import { finishFrame, type Motion, nextInstruction, nextLine, stepInstruction, stepLine } from './stepping.js';
import { globalsOf, localsOf } from '../inspect/variables.js';
import { Watchpoint } from './watchpoint.js';

interface Command {
  /** Its name, and then short forms that need not be unique as prefixes. */
  readonly names: readonly string[];
  /** Empty if it takes none. */
  readonly operands: string;
  readonly summary: string;
  /** Whether an empty line on a terminal repeats it. */
  readonly repeats?: boolean;
  run(debuggee: Debuggee, operand: string): void | Promise<void>;
}

function setBreakpoint(isTemporary: boolean): Command['run'] {
  return (debuggee, operand) => {
    const { currentFile, frame } = debuggee;
    const stops = operand
      ? findCode(operand, currentFile, debuggee)
      : new Map([[frame.activation.address, frame.location]]);
    const number = debuggee.add({ kind: 'breakpoint', stops, isTemporary, hits: 0 });
    const title = isTemporary ? 'Temporary breakpoint' : 'Breakpoint';
    debuggee.print(`${title} ${number} ${inspect.describeStops(debuggee, stops)}`);
  };
}

function watch(debuggee: Debuggee, operand: string): void {
  // Watching a number would be pointless, so it is taken for a cell.
  const expression = inspect.expressionIn(
    debuggee,
    /^(0x[\da-fA-F]+|[\dA-F]+)$/.test(operand) ? `*${operand}` : operand,
  );
  const watchpoint = new Watchpoint(expression, debuggee, debuggee.frame.activation);
  debuggee.print(
    `Watchpoint ${debuggee.add({ kind: 'watchpoint', watchpoint, hits: 0 })}: ${harmless(expression.text)}`,
  );
}

function remove({ breakpoints }: Debuggee, operand: string): void {
  const numbers = operand ? operand.split(/\s+/).map((word) => decimal(word)) : [...breakpoints.keys()];
  const missing = numbers.find((number) => !breakpoints.has(number));
  if (missing !== undefined) throw new CommandError(`there is no breakpoint ${missing}`, "see 'info breakpoints'");
  for (const number of numbers) breakpoints.delete(number);
}

function stepping(names: string[], summary: string, motion: Motion): Command {
  const run: Command['run'] = (debuggee, operand) => {
    const times = decimal(operand, 1);
    return times === 0 ? undefined : debuggee.resume(motion, times);
  };
  return { names, operands: '[N]', summary, repeats: true, run };
}

function start(debuggee: Debuggee): Promise<void> {
  debuggee.rewind();
  if (debuggee.map.isUsers(debuggee.map.locationAt(0)) || debuggee.map.debug.lines.length === 0) {
    debuggee.add({ kind: 'breakpoint', stops: new Map([outermostAt(0, debuggee.map)]), isTemporary: true, hits: 0 });
    return debuggee.resume();
  }
  return debuggee.resume(stepLine);
}

function finish(debuggee: Debuggee): Promise<void> {
  if (debuggee.selected === debuggee.frames.length - 1) throw new CommandError('the outermost frame has no caller');
  return debuggee.resume(finishFrame);
}

function moveBy(direction: number): Command['run'] {
  return (debuggee, operand) => {
    const { selected, frames } = debuggee;
    const index = Math.max(0, Math.min(selected + direction * decimal(operand, 1), frames.length - 1));
    if (index === selected) throw new CommandError(`this is the ${direction > 0 ? 'outermost' : 'innermost'} frame`);
    debuggee.select(index);
  };
}

function info(debuggee: Debuggee, operand: string): void {
  const topics = [...inspect.infoTopics];
  const found = operand ? topics.find(([name]) => name.startsWith(operand)) : undefined;
  if (!found) throw new CommandError(`info takes one of ${topics.map(([name]) => name).join(', ')}`);
  found[1](debuggee);
}

function help(debuggee: Debuggee, operand: string): void {
  const row = ({ names: [name, ...others], operands, summary }: Command): string =>
    `${`${name} ${operands}`.padEnd(28)}${summary}${others.length > 0 ? ` (${others.join(', ')})` : ''}`;
  debuggee.print((operand ? [commandNamed(operand)] : commands).map(row));
}

const quit: Command = { names: ['quit', 'q', 'exit'], operands: '', summary: 'Leave the debugger', run: () => {} };

// prettier-ignore
const commands: readonly Command[] = [
  { names: ['break', 'b'], operands: '[PLACE]', run: setBreakpoint(false),
    summary: 'Stop at a LINE, FILE:LINE, procedure, label or *ADDRESS' },
  { names: ['tbreak'], operands: '[PLACE]', run: setBreakpoint(true), summary: 'Stop there once' },
  { names: ['watch'], operands: 'EXPRESSION', run: watch, summary: 'Stop when a variable or a cell changes' },
  { names: ['delete', 'd'], operands: '[N ...]', run: remove, summary: 'Remove breakpoints and watchpoints' },
  { names: ['run', 'r'], operands: '', run: (debuggee) => (debuggee.rewind(), debuggee.resume()),
    summary: 'Run from the start' },
  { names: ['start'], operands: '', run: start, summary: 'Run from the start to the first line' },
  { names: ['continue', 'c'], operands: '', run: (debuggee) => debuggee.resume(), repeats: true, summary: 'Go on' },
  stepping(['step', 's'], 'Run to another line, entering calls', stepLine),
  stepping(['next', 'n'], 'Run to another line, passing over calls', nextLine),
  stepping(['stepi', 'si'], 'Run one instruction', stepInstruction),
  stepping(['nexti', 'ni'], 'Run one instruction, or a whole call', nextInstruction),
  { names: ['finish'], operands: '', run: finish, repeats: true, summary: 'Run until the selected frame returns' },
  { names: ['backtrace', 'bt', 'where'], operands: '[N]', run: inspect.backtrace,
    summary: 'Show the calls that have not returned' },
  { names: ['frame', 'f'], operands: '[N]', run: (debuggee, text) => debuggee.select(decimal(text, debuggee.selected)),
    summary: 'Select a frame' },
  { names: ['up'], operands: '[N]', run: moveBy(1), repeats: true, summary: 'Select the caller' },
  { names: ['down'], operands: '[N]', run: moveBy(-1), repeats: true, summary: 'Select the frame that was called' },
  { names: ['print', 'p'], operands: '[/F] EXPRESSION', run: inspect.print,
    summary: 'Show a variable, a symbol, *ADDRESS, $pc, $zf, $cf or $steps' },
  { names: ['x'], operands: '[/NF] ADDRESS', run: inspect.examine,
    summary: 'Show N cells, as x (hex), d (decimal), t (binary), c (text), v (values) or i (code)' },
  { names: ['list', 'l'], operands: '[PLACE[,LINE]]', run: inspect.list, repeats: true, summary: 'Show the source' },
  { names: ['disassemble'], operands: '[PLACE[,END]]', run: inspect.disassemble, summary: 'Show the code' },
  { names: ['info', 'i'], operands: 'TOPIC', run: info, summary: 'Show breakpoints, locals, globals or registers' },
  { names: ['help', 'h'], operands: '[COMMAND]', run: help, summary: 'Show this list' },
  quit,
];

function commandNamed(word: string): Command {
  const exact = commands.find(({ names }) => names.includes(word));
  const matches = exact ? [exact] : commands.filter(({ names }) => names[0].startsWith(word));
  if (matches.length === 1) return matches[0];
  if (matches.length > 1) {
    throw new CommandError(`'${word}' may be ${matches.map(({ names }) => names[0]).join(' or ')}`);
  }
  const near = didYouMean(
    word,
    commands.map(({ names }) => names[0]),
  );
  throw new CommandError(`there is no command '${word}'`, near ?? "see 'help'");
}

export interface Outcome {
  readonly quits: boolean;
  /** What an empty line should mean next. */
  readonly repeat: string;
}

/** Carries out a line, or throws `CommandError`. */
export async function execute(debuggee: Debuggee, line: string): Promise<Outcome> {
  const [, word, operand] = /^(.?[^\s/]*)\s*(.*)$/s.exec(line.trim()) ?? [];
  if (word === '' || word.startsWith('#')) return { quits: false, repeat: '' };
  const command = commandNamed(word);
  const [name] = command.names;
  if (operand && !command.operands) {
    const fix = name === 'run' ? 'to give the program a file, start the debugger with --input' : undefined;
    throw new CommandError(`${name} takes nothing after it`, fix);
  }
  await command.run(debuggee, operand);
  return { quits: command === quit, repeat: !command.repeats ? '' : name === 'list' ? name : line };
}

function fileNames({ debug, sources }: ProgramMap): string[] {
  return debug.files.flatMap(({ bundled }, file) => (bundled ? [] : [`${sources.nameOf(file)}:`]));
}

/** The words that could finish the last one of `line`, and that word. */
export function complete(debuggee: Debuggee, line: string): [string[], string] {
  const { map, frame } = debuggee;
  const [first, ...others] = line.trimStart().split(/\s+/);
  const word = others.at(-1) ?? first;
  const operands = commands.find(({ names }) => names.includes(first.replace(/\/.*/, '')))?.operands ?? '';
  let candidates: string[];
  if (others.length === 0 || operands.includes('COMMAND')) candidates = commands.map(({ names }) => names[0]);
  else if (operands.includes('TOPIC')) candidates = [...inspect.infoTopics.keys()];
  else if (operands.includes('PLACE')) candidates = [...codeNames(map), ...fileNames(map)];
  else {
    const symbols = map.isCompiled ? [] : map.debug.symbols;
    const named = [...localsOf(frame.activation, map), ...globalsOf(map), ...symbols];
    candidates = [...named.map(({ name }) => name), ...registerNames];
  }
  return [[...new Set(candidates)].filter((each) => each.startsWith(word)).sort(), word];
}
