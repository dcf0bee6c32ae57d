/** The text of `--help`, laid out by yargs. */
import type { Argv, Options } from 'yargs';
import { spelling } from './arguments.js';

const WIDTH = 100;

const exitCodes = 'Exit codes: 0 success; 1 a bad input or file; 2 wrong usage; 3 a trap, a fault or the step limit.';

interface Description {
  readonly name: string;
  readonly usage: string;
  readonly summary: string;
  readonly examples: readonly (readonly [string, string])[];
  readonly options: Readonly<Record<string, Options>>;
}

/**
 * yargs would write `--MD` and name no values. So it is given each option's whole synopsis as a name, and the two
 * dashes that it puts in front are taken off again.
 */
export async function formatHelp(parser: Argv, command: Description): Promise<string> {
  parser.usage(`Usage: ${command.name} ${command.usage}\n\n${command.summary}`).epilogue(exitCodes).wrap(WIDTH);
  parser.group([], 'Options:');
  for (const [name, option] of Object.entries(command.options)) {
    const { group, hidden, describe } = option;
    parser.option(synopsis(name, option), { group, hidden, describe });
  }
  for (const [line, meaning] of command.examples) parser.example(line, meaning);
  return `${(await parser.getHelp()).replace(/^ {2}--(-.*?) {2}/gm, '  $1    ')}\n`;
}

/** An option's value is called by its choices, or else by the word in capitals in its description. */
function synopsis(name: string, { alias = [], type, choices, describe = '' }: Options): string {
  const flags = [name, alias].flat().map(spelling);
  const value = choices?.join('|') ?? /\b(?:FILE|DIR|N|[A-Z]{4,}(?:[=-][A-Z]+)?)\b/.exec(describe)?.[0] ?? 'VALUE';
  return flags.sort((a, b) => a.length - b.length).join(', ') + (type === 'boolean' ? '' : ` ${value}`);
}
