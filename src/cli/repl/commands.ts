/** The REPL's commands, which start with a comma. */
import { CommandError, didYouMean } from '../../debugger/command-error.js';
import { screenPixels } from '../../emulator/gear.js';
import type { EntryOptions, Reflection, Session, SessionMachine } from '../../repl/session.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import { harmless } from '../../source/excerpt.js';
import type { Host } from '../../source/host.js';
import { loadSource } from '../../source/load.js';
import { SourceFile } from '../../source/source-file.js';
import { stillPicture } from '../run/still-picture.js';
import type { ReplGear } from './gear.js';

export interface AnswerOptions extends EntryOptions {
  readonly isPlayed?: boolean;
  readonly isLanguageAssumed?: boolean;
}

/** What the commands act on. */
export interface Repl {
  readonly session: Session;
  readonly machine: SessionMachine;
  readonly gear: ReplGear;
  readonly host: Host;
  readonly canPlay: boolean;
  /** Runs the text and prints what comes of it. Says whether it was fit to run. */
  answer(file: SourceFile, options?: AnswerOptions): Promise<boolean>;
}

/** What follows a command's name. */
interface Operand {
  readonly text: string;
  /** The entry with the name blanked out, so that messages have the right lines and columns. */
  readonly file: SourceFile;
}

interface Command {
  readonly name: string;
  /** In brackets if it may be left out. */
  readonly operand: string;
  readonly summary: string;
  /** Gives the lines to print. */
  run(
    repl: Repl,
    operand: Operand,
    diagnostics: Diagnostics,
  ): Promise<readonly string[] | undefined> | readonly string[] | undefined;
}

function reflectionOf({ session }: Repl): Reflection {
  if (!session.reflection) throw new CommandError('this command is for Eloquent');
  return session.reflection;
}

function requireGear({ machine }: Repl): void {
  if (machine.engine.target.name !== 'gear')
    throw new CommandError('only the Gear has a screen', 'start with --target gear');
}

function doc(repl: Repl, { text: name }: Operand): string[] {
  const reference = reflectionOf(repl).describe(name);
  if (!reference) throw new CommandError(`'${name}' is not defined`, didYouMean(name, repl.session.names()));
  const { call, text, value, target } = reference;
  const needs = target && target !== repl.machine.engine.target.name ? [`It needs --target ${target}.`] : [];
  const lines = [...(text || 'There is no comment above its definition.').split('\n'), ...needs];
  return [value === undefined ? call : `${call} = ${value}`, ...lines.map((line) => `  ${line}`.trimEnd())].map(
    harmless,
  );
}

async function time(repl: Repl, { file }: Operand): Promise<string[] | undefined> {
  return (await repl.answer(file)) ? [`steps: ${repl.machine.engine.steps}`] : undefined;
}

async function reload(repl: Repl, { text }: Operand, diagnostics: Diagnostics): Promise<undefined> {
  const file = loadSource(repl.host, text.replace(/^"(.*)"$/s, '$1'), undefined, diagnostics);
  if (file) await repl.answer(file, { isLoaded: true, rereads: true });
}

async function play(repl: Repl, { text, file }: Operand): Promise<string[] | undefined> {
  const { gear } = repl;
  requireGear(repl);
  if (!repl.canPlay)
    throw new CommandError('playing needs a terminal, and the buttons as the input', 'use --buttons and ,screen');
  if (text) return void (await repl.answer(file, { isPlayed: true }));
  gear.playsAll = !gear.playsAll;
  return [
    gear.playsAll
      ? 'Entries that end a frame are played now. Q stops one, and ,play ends this.'
      : 'Entries are not played now.',
  ];
}

// prettier-ignore
const commands: readonly Command[] = [
  { name: 'help', operand: '', summary: 'Show this list',
    run: () => commands.map(({ name, operand, summary }) => `,${name} ${operand}`.padEnd(16) + summary) },
  { name: 'doc', operand: 'NAME', summary: 'Show how it is called, and what it does', run: doc },
  { name: 'expand', operand: 'FORM', summary: 'Show it with its macros expanded',
    run: (repl, { file }, diagnostics) => reflectionOf(repl).expand(file, diagnostics) },
  { name: 'asm', operand: 'NAME', summary: "Show a procedure's instructions",
    run: (repl, { file }, diagnostics) => reflectionOf(repl).assemblyOf(file, diagnostics) },
  { name: 'time', operand: 'FORM', summary: 'Run it, and count its steps', run: time },
  { name: 'reload', operand: 'FILE', summary: 'Run a file again, with those that it includes', run: reload },
  { name: 'screen', operand: '', summary: "Draw the Gear's screen",
    run: (repl) => (requireGear(repl), stillPicture(screenPixels(repl.machine.engine.cells))) },
  { name: 'play', operand: '[FORM]', summary: "Run it with the screen and the keys; alone, every entry", run: play },
];

export const commandNames = commands.map(({ name }) => `,${name}`);

const COMMAND = /^(\s*),([^\s()]*)/;

/** In HLisp and PREVSL a symbol may start with a comma, so there only the commands' own names count. */
export function isCommand(text: string, { session }: Repl): boolean {
  const name = COMMAND.exec(text)?.[2];
  return name !== undefined && (session.reflection !== undefined || commandNames.includes(`,${name}`));
}

/** Whether what follows the name is Lisp, and so may need another line. */
export function takesForm(text: string): boolean {
  return commands.some(({ name, operand }) => name === COMMAND.exec(text)?.[2] && operand.includes('FORM'));
}

export async function obey(repl: Repl, entry: SourceFile, diagnostics: Diagnostics): Promise<readonly string[]> {
  const [head, space, name] = COMMAND.exec(entry.text) ?? [''];
  const rest = entry.text.slice(head.length);
  const operand = { text: rest.trim(), file: new SourceFile(entry.name, space.padEnd(head.length) + rest) };
  try {
    const command = commands.find((each) => each.name === name);
    if (!command)
      throw new CommandError(`there is no command ',${name}'`, didYouMean(`,${name}`, commandNames) ?? 'see ,help');
    if (operand.text ? !command.operand : /^\w/.test(command.operand))
      throw new CommandError(
        `,${name} takes ${command.operand ? `a ${command.operand.toLowerCase()}` : 'nothing'} after it`,
      );
    return (await command.run(repl, operand, diagnostics)) ?? [];
  } catch (error) {
    if (!(error instanceof CommandError)) throw error;
    diagnostics.error('repl-command', entry.span(space.length, entry.text.trimEnd().length), error.message, {
      fix: error.fix,
    });
    return [];
  }
}
