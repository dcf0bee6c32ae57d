/** The spellings of `cc` that yargs does not know: `-MD`, `-Werror`, `-O2`, `-Ilib`, `-DNAME=1`. */
import type { Options } from 'yargs';
import { nearestName } from '../source/suggest.js';

/** Wrong usage: exit code 2. */
export class UsageError extends Error {
  constructor(
    message: string,
    readonly fix?: string,
  ) {
    super(message);
  }
}

export interface Respelled {
  /** `--flag`, or `--name=value`. */
  readonly options: readonly string[];
  readonly inputs: readonly string[];
}

export function spelling(name: string): string {
  return name.length === 1 || /^[A-Z]/.test(name) ? `-${name}` : `--${name}`;
}

/** Parts options from inputs, and gives each option the one spelling that yargs cannot misread. */
export function respell(commandLine: readonly string[], table: Readonly<Record<string, Options>>): Respelled {
  const names = new Map<string, string>();
  for (const [name, { alias = [] }] of Object.entries(table)) {
    for (const each of [name, alias].flat()) names.set(spelling(each), name);
  }

  const options = new Map<string, string[]>();
  const inputs: string[] = [];
  const rest = [...commandLine];
  for (let argument = rest.shift(); argument !== undefined; argument = rest.shift()) {
    if (argument === '--') inputs.push(...rest.splice(0));
    else if (argument === '-' || !argument.startsWith('-')) inputs.push(argument);
    else {
      const [flag, attached] = split(argument, names);
      const name = names.get(flag) ?? '';
      const { type, array, choices } = table[name];
      if (type === 'boolean') {
        if (attached !== undefined) throw new UsageError(`${flag} takes no value, but there is one in ${argument}`);
        options.set(name, [`--${name}`]);
        continue;
      }
      const value = attached ?? rest.shift();
      if (value === undefined) throw new UsageError(`${flag} needs a value`);
      if (choices && !choices.map(String).includes(value)) {
        throw new UsageError(`${flag} cannot be '${value}'`, `choose from ${choices.join(', ')}`);
      }
      // yargs strips one pair of quotation marks from a value, so those that the user typed need another.
      options.set(name, [...((array && options.get(name)) || []), `--${name}="${value}"`]);
    }
  }
  return { options: [...options.values()].flat(), inputs };
}

/** An option's flag, and the value that is attached to it. */
function split(argument: string, names: ReadonlyMap<string, string>): [string, string?] {
  if (names.has(argument)) return [argument];
  const [long] = argument.split('=');
  if (argument.startsWith('--') && names.has(long)) return [long, argument.slice(long.length + 1)];
  const short = [...names.keys()].find((flag) => !flag.startsWith('--') && argument.startsWith(flag));
  if (short && !names.has(`-${long}`)) return [short, argument.slice(short.length)];

  const near = nearestName(long, names.keys());
  throw new UsageError(`unknown option ${long}`, near && `did you mean ${near}?`);
}

/** The value of an option that counts something. */
export function decimalOption(name: string, value: string): number {
  if (/^\d+$/.test(value) && Number.isSafeInteger(Number(value))) return Number(value);
  throw new UsageError(`${spelling(name)} takes a decimal number, not '${value}'`);
}
