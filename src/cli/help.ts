/** The text of `--help`. yargs's own would misspell the options that take one dash, and name no values. */
import type { Options } from 'yargs';
import { spelling } from './arguments.js';

const WIDTH = 100;
const DESCRIPTION_COLUMN = 28;

const exitCodes = 'Exit codes: 0 success; 1 a bad input or file; 2 wrong usage; 3 a trap, a fault or the step limit.';

interface Description {
  readonly name: string;
  readonly usage: string;
  readonly summary: string;
  readonly examples: readonly (readonly [string, string])[];
  readonly options: Readonly<Record<string, Options>>;
}

export function formatHelp(command: Description): string {
  const groups = new Map<string, string[]>([['Options:', []]]);
  for (const [name, option] of Object.entries(command.options)) {
    const { group = 'Options:', hidden, describe = '' } = option;
    if (!hidden) groups.set(group, [...(groups.get(group) ?? []), entry(synopsis(name, option), describe)]);
  }
  return [
    `Usage: ${command.name} ${command.usage}\n`,
    `${wrap(command.summary, WIDTH).join('\n')}\n`,
    ...[...groups].map(([heading, entries]) => `${heading}\n${entries.join('')}`),
    `Examples:\n${command.examples.map(([line, meaning]) => `  ${line}\n      ${meaning}\n`).join('')}`,
    `${exitCodes}\n`,
  ].join('\n');
}

/** An option's value is called by its choices, or else by the word in capitals in its description. */
function synopsis(name: string, { alias = [], type, choices, describe = '' }: Options): string {
  const flags = [name, alias].flat().map(spelling);
  const value = choices?.join('|') ?? /\b(?:FILE|DIR|N|[A-Z]{4,}(?:[=-][A-Z]+)?)\b/.exec(describe)?.[0] ?? 'VALUE';
  return flags.sort((a, b) => a.length - b.length).join(', ') + (type === 'boolean' ? '' : ` ${value}`);
}

function entry(term: string, description: string): string {
  const margin = `\n${' '.repeat(DESCRIPTION_COLUMN)}`;
  const lead = term.length + 4 > DESCRIPTION_COLUMN ? `  ${term}${margin}` : `  ${term}`.padEnd(DESCRIPTION_COLUMN);
  return `${lead}${wrap(description, WIDTH - DESCRIPTION_COLUMN).join(margin)}\n`;
}

function wrap(text: string, width: number): string[] {
  return text.match(new RegExp(String.raw`\S.{0,${width - 1}}(?=\s|$)|\S+`, 'g')) ?? [];
}
