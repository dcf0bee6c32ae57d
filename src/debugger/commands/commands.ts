/** The debugger's commands, under gdb's names. */
import { CommandError, decimal, didYouMean } from '../command-error.js';
import { codeNames, findCode } from '../control/locations.js';
import * as motions from '../control/motions.js';
import { registerNames } from '../expressions/parse.js';
import { variableNames } from '../expressions/variables.js';
import type { ProgramMap } from '../inspect/program-map.js';
import * as inspect from './queries.js';
import type { DebugSession } from './session.js';
import * as stopping from './stopping.js';

interface Command {
  /** Its name, and then short forms that need not be unique as prefixes. */
  readonly names: readonly string[];
  /** Empty if it takes none. */
  readonly operands: string;
  readonly summary: string;
  /** Whether an empty line on a terminal repeats it. */
  readonly repeats?: boolean;
  run(session: DebugSession, operand: string): void | Promise<void>;
}

type Direction = 'resume' | 'reverse';

function stepping(names: string[], summary: string, direction: Direction, motion: motions.Motion): Command {
  const run: Command['run'] = (session, operand) => {
    const times = decimal(operand, 1);
    const showsInstruction = motion.selects === 'innermost';
    return times === 0 ? undefined : session.move((debuggee) => debuggee[direction](motion, times), showsInstruction);
  };
  return { names, operands: '[N]', summary, repeats: true, run };
}

function going(names: string[], summary: string, direction: Direction, motion?: motions.Motion): Command {
  const run: Command['run'] = (session) => session.move((debuggee) => debuggee[direction](motion));
  return { names, operands: '', summary, repeats: true, run };
}

function until(session: DebugSession, place: string): Promise<void> {
  const { debuggee } = session;
  const motion = place ? motions.runTo(findCode(place, debuggee.currentFile, debuggee)) : motions.laterLine;
  return session.move(() => debuggee.resume(motion));
}

async function frames(session: DebugSession, operand: string): Promise<void> {
  const { debuggee } = session;
  const times = decimal(operand, 1);
  inspect.requireGear(debuggee);
  const lead = (): string => `End of frame ${debuggee.framesEnded}, `;
  if (times > 0) await session.move(() => debuggee.resume(motions.endOfFrame, times), false, lead);
}

function set(session: DebugSession, operand: string): void {
  const [, name, text] = /^(?:var(?:iable)?\s+)?([^=]+?)\s*=\s*(.+)$/s.exec(operand) ?? [];
  if (!name) throw new CommandError('expected var NAME = EXPRESSION', 'as in set var lives = 3');
  const warning = session.debuggee.assign(name, text);
  if (warning) session.print(`Warning: ${warning}.`);
}

function moveBy(direction: number): Command['run'] {
  return (session, operand) => {
    const { selected, frames } = session.debuggee;
    const index = Math.max(0, Math.min(selected + direction * decimal(operand, 1), frames.length - 1));
    if (index === selected) throw new CommandError(`this is the ${direction > 0 ? 'outermost' : 'innermost'} frame`);
    session.select(index);
  };
}

const infoTopics = new Map<string, (session: DebugSession) => void>([
  ['breakpoints', stopping.showBreakpoints],
  ['display', stopping.listDisplays],
  ['locals', inspect.showLocals],
  ['globals', inspect.showGlobals],
  ['registers', inspect.showRegisters],
]);

function info(session: DebugSession, operand: string): void {
  const found = operand ? [...infoTopics].find(([name]) => name.startsWith(operand)) : undefined;
  if (!found) throw new CommandError(`info takes one of ${[...infoTopics.keys()].join(', ')}`);
  found[1](session);
}

function help(session: DebugSession, operand: string): void {
  const row = ({ names: [name, ...others], operands, summary }: Command): string =>
    `${`${name} ${operands}`.padEnd(32)}${summary}${others.length > 0 ? ` (${others.join(', ')})` : ''}`;
  session.print((operand ? [commandNamed(operand)] : commands).map(row));
}

const quit: Command = { names: ['quit', 'q', 'exit'], operands: '', summary: 'Leave the debugger', run: () => {} };

// prettier-ignore
const commands: readonly Command[] = [
  { names: ['break', 'b'], operands: '[PLACE] [if EXPRESSION]', run: (session, text) => stopping.setBreakpoint(session, text, false),
    summary: 'Stop at a LINE, FILE:LINE, procedure, label or *ADDRESS' },
  { names: ['tbreak'], operands: '[PLACE] [if EXPRESSION]', run: (session, text) => stopping.setBreakpoint(session, text, true),
    summary: 'Stop there once' },
  { names: ['watch'], operands: 'EXPRESSION', run: stopping.watch, summary: 'Stop when its value changes' },
  { names: ['condition'], operands: 'N [EXPRESSION]', run: stopping.condition, summary: 'Stop there only if it is true' },
  { names: ['ignore'], operands: 'N COUNT', run: stopping.ignore, summary: 'Let a breakpoint pass so many times' },
  { names: ['disable'], operands: '[N ...]', run: (session, text) => stopping.enable(session, text, false),
    summary: 'Switch breakpoints and watchpoints off' },
  { names: ['enable'], operands: '[N ...]', run: (session, text) => stopping.enable(session, text, true),
    summary: 'Switch them on again' },
  { names: ['delete', 'd'], operands: '[N ...]', run: stopping.remove, summary: 'Remove them' },
  { names: ['run', 'r'], operands: '', run: (session) => (session.debuggee.rewind(), session.move((debuggee) => debuggee.resume())),
    summary: 'Run from the start' },
  { names: ['start'], operands: '', run: (session) => (session.debuggee.rewind(), session.move((debuggee) => debuggee.start())),
    summary: 'Run from the start to the first line' },
  going(['continue', 'c'], 'Go on', 'resume'),
  stepping(['step', 's'], 'Run to another line, entering calls', 'resume', motions.stepLine),
  stepping(['next', 'n'], 'Run to another line, passing over calls', 'resume', motions.nextLine),
  stepping(['stepi', 'si'], 'Run one instruction', 'resume', motions.stepInstruction),
  stepping(['nexti', 'ni'], 'Run one instruction, or a whole call', 'resume', motions.nextInstruction),
  { names: ['until'], operands: '[PLACE]', run: until, repeats: true,
    summary: 'Run to a later line, or to that place, or out of the frame' },
  going(['finish'], 'Run until the selected frame returns, and show its value', 'resume', motions.leaveFrame),
  { names: ['frames'], operands: '[N]', run: frames, repeats: true, summary: "Run to the end of N more of the Gear's frames" },
  going(['reverse-continue', 'rc'], 'Go back to the last breakpoint or watchpoint', 'reverse'),
  stepping(['reverse-step', 'rs'], 'Go back a line, entering calls', 'reverse', motions.stepLine),
  stepping(['reverse-next', 'rn'], 'Go back a line, passing over calls', 'reverse', motions.nextLine),
  stepping(['reverse-stepi', 'rsi'], 'Go back one instruction', 'reverse', motions.stepInstruction),
  going(['reverse-finish'], 'Go back to the call of the selected frame', 'reverse', motions.leaveFrame),
  { names: ['backtrace', 'bt', 'where'], operands: '[N]', run: inspect.backtrace,
    summary: 'Show the calls that have not returned' },
  { names: ['frame', 'f'], operands: '[N]', run: (session, text) => session.select(decimal(text, session.debuggee.selected)),
    summary: 'Select a frame' },
  { names: ['up'], operands: '[N]', run: moveBy(1), repeats: true, summary: 'Select the caller' },
  { names: ['down'], operands: '[N]', run: moveBy(-1), repeats: true, summary: 'Select the frame that was called' },
  { names: ['print', 'p'], operands: '[/F] EXPRESSION', run: inspect.print,
    summary: 'Show the value of Eloquent, a symbol, *ADDRESS or a register such as $steps' },
  { names: ['display'], operands: '[/F] [EXPRESSION]', run: stopping.display, summary: 'Show it at every stop' },
  { names: ['undisplay'], operands: '[N ...]', run: stopping.undisplay, summary: 'Stop showing it' },
  { names: ['set'], operands: 'var NAME = EXPRESSION', run: set, summary: 'Change a variable or a cell' },
  { names: ['x'], operands: '[/NF] ADDRESS', run: inspect.examine,
    summary: 'Show N cells, as x (hex), d (decimal), t (binary), c (text), v (values) or i (code)' },
  { names: ['screen'], operands: '', run: inspect.screen, summary: "Draw the Gear's screen" },
  { names: ['list', 'l'], operands: '[PLACE[,LINE]]', run: inspect.list, repeats: true, summary: 'Show the source' },
  { names: ['disassemble'], operands: '[PLACE[,END]]', run: inspect.disassemble, summary: 'Show the code' },
  { names: ['info', 'i'], operands: 'TOPIC', run: info, summary: 'Show breakpoints, display, locals, globals or registers' },
  { names: ['help', 'h'], operands: '[COMMAND]', run: help, summary: 'Show this list' },
  quit,
];

/** These keep the starts that they share with other commands, since users' scripts may have them. */
const releasedPrefixes = ['continue', 'disassemble', 'frame', 'up', 'quit'];

function commandNamed(word: string): Command {
  const exact = commands.find(({ names }) => names.includes(word));
  const matches = exact ? [exact] : commands.filter(({ names }) => names[0].startsWith(word));
  const chosen = matches.length === 1 ? matches[0] : matches.find(({ names }) => releasedPrefixes.includes(names[0]));
  if (chosen) return chosen;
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
export async function execute(session: DebugSession, line: string): Promise<Outcome> {
  const [, word, operand] = /^(.?[^\s/(]*)\s*(.*)$/s.exec(line.trim()) ?? [];
  if (word === '' || word.startsWith('#')) return { quits: false, repeat: '' };
  const command = commandNamed(word);
  const [name] = command.names;
  if (operand && !command.operands) {
    const fix = name === 'run' ? 'to give the program a file, start the debugger with --input' : undefined;
    throw new CommandError(`${name} takes nothing after it`, fix);
  }
  await command.run(session, operand);
  return { quits: command === quit, repeat: !command.repeats ? '' : name === 'list' ? name : line };
}

function fileNames({ debug, sources }: ProgramMap): string[] {
  return debug.files.flatMap(({ bundled }, file) => (bundled ? [] : [`${sources.nameOf(file)}:`]));
}

/** The words that could finish the last one of `line`, and that word. */
export function complete({ debuggee }: DebugSession, line: string): [string[], string] {
  const { map, frame } = debuggee;
  const [first, ...others] = line.trimStart().split(/\s+/);
  const word = (others.at(-1) ?? first).replace(/.*[()]/, '');
  const operands = commands.find(({ names }) => names.includes(first.replace(/\/.*/, '')))?.operands ?? '';
  let candidates: string[];
  if (others.length === 0 || operands.includes('COMMAND')) candidates = commands.map(({ names }) => names[0]);
  else if (operands.includes('TOPIC')) candidates = [...infoTopics.keys()];
  else if (operands.includes('PLACE') && !others.slice(0, -1).includes('if'))
    candidates = [...codeNames(map), ...fileNames(map)];
  else {
    const symbols = map.isCompiled ? [] : map.debug.symbols;
    candidates = [...variableNames(frame.activation, map), ...symbols.map(({ name }) => name), ...registerNames(map)];
  }
  return [[...new Set(candidates)].filter((each) => each.startsWith(word)).sort(), word];
}
