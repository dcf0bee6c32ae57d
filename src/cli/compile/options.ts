/** The options that only `h5elqc` has. */
import { type CellRange, type Target, targets } from '../../machine/targets.js';
import { type CompileOptions, forms, objectionToUserRam } from '../../pipeline/compile.js';
import { languageNames } from '../../pipeline/languages.js';
import { UsageError } from '../arguments.js';
import type { OptionTable, OptionValues } from '../command.js';
import type { BuildOptions } from '../toolchain/options.js';

const compiling = 'Compiling:';

export const languageOptions = {
  run: { type: 'boolean', describe: 'Build in memory and run; the value follows on standard error' },
  e: { alias: 'eval', type: 'string', describe: 'Run the program TEXT, and print its value' },
  repl: { type: 'boolean', describe: 'Load any files, and then answer entries from standard input' },
  watch: { type: 'boolean', describe: 'Build again, and with --run start again, when a file that was read changes' },
  serve: { type: 'boolean', describe: 'Like --watch, and play each build in a browser on this computer' },
  playground: { type: 'boolean', describe: 'Serve the playground to a browser on this computer' },
  port: { type: 'string', describe: 'Serve on port N, not 8055 (the playground) or 8056; 0 takes any that is free' },
  O: {
    type: 'string',
    choices: ['0', '1', '2', 's'],
    group: compiling,
    describe: 'Optimise for the debugger (0), without copying code (1), for speed (2, the default) or for size (s)',
  },
  lang: { type: 'string', choices: languageNames, group: compiling, describe: "By default from the file's ending" },
  strict: { type: 'boolean', group: compiling, describe: 'Reject all extensions to the language' },
  'user-ram': {
    type: 'string',
    group: compiling,
    describe: "The program's own cells, as FIRST-LAST (by default 0000-0FFF), or none",
  },
  emit: { type: 'string', choices: forms, group: compiling, describe: 'Print that form of the program, and stop' },
} as const satisfies OptionTable;

export type LanguageOptions = Partial<OptionValues<typeof languageOptions>>;

export function compileOptionsOf(options: LanguageOptions & BuildOptions): CompileOptions {
  const window = options['user-ram'];
  return {
    language: options.lang,
    level: ({ 0: 0, 1: 1, 2: 2, s: 's' } as const)[options.O ?? '2'],
    strict: options.strict,
    target: options.target,
    includePaths: options.I,
    userRam: window === undefined || window === 'none' ? window : readWindow(window, targets[options.target ?? 'h5vm']),
    emit: options.emit,
  };
}

/** A source may have any ending but those of our outputs. */
export function mayBeSource(path: string): boolean {
  return !/\.h5(bin|drive|grom|dbg|save)$/i.test(path);
}

function readWindow(text: string, target: Target): CellRange {
  const [, first, last] = /^([0-9A-F]{1,4})-([0-9A-F]{1,4})$/i.exec(text) ?? [];
  if (!first) throw new UsageError(`--user-ram cannot be '${text}'`, 'write two addresses, as in 0000-1FFF, or none');
  const window = { first: parseInt(first, 16), last: parseInt(last, 16) };
  const objection = objectionToUserRam(window, target);
  if (objection) throw new UsageError(`--user-ram cannot be ${text}: ${objection}`);
  return window;
}
