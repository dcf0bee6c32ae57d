/** The options of the commands that build. Each command takes the tables for the steps that it has. */
import { targetNames } from '../../machine/targets.js';
import type { OptionTable, OptionValues } from '../command.js';
import { formatNames } from './formats.js';

const make = 'For Make:';
const linking = 'Linking:';

export const commonOptions = {
  o: { alias: 'output', type: 'string', describe: 'Write to FILE, or with - to standard output' },
  target: { type: 'string', choices: targetNames, describe: 'The memory map; h5vm unless an input says otherwise' },
  Werror: { type: 'boolean', describe: 'Treat warnings as errors' },
} as const satisfies OptionTable;

export const compileOptions = {
  S: { type: 'boolean', describe: 'Stop at assembly (.h5asm)' },
} as const satisfies OptionTable;

export const sourceOptions = {
  c: { type: 'boolean', describe: 'Stop at objects (.h5obj)' },
  I: { type: 'string', array: true, describe: 'Look for included files in DIR too' },
  D: { type: 'string', array: true, describe: 'Define the assembly constant NAME=VALUE (hexadecimal), or NAME as 1' },
  MD: { alias: 'MMD', type: 'boolean', group: make, describe: 'Also write a rule (.d) that names the files read' },
  MF: { type: 'string', group: make, describe: 'Write that rule to FILE' },
  MT: { type: 'string', group: make, describe: "Make TARGET the rule's target" },
  MP: { type: 'boolean', group: make, describe: 'Add an empty rule for each included file, so that it may be deleted' },
  MS: { type: 'boolean', group: make, describe: 'Let the source be replaced by one of its name in another language' },
  'print-makefile': { type: 'boolean', group: make, describe: 'Print the path of h5elq.mk, which has pattern rules' },
} as const satisfies OptionTable;

export const linkOptions = {
  format: { type: 'string', choices: formatNames, group: linking, describe: 'What to write; by default bin, an image' },
  map: { type: 'string', group: linking, describe: 'Write to FILE where each section went, and why it was kept' },
  listing: { type: 'string', group: linking, describe: 'Write to FILE the addresses, bytes and source' },
  ML: {
    type: 'string',
    group: make,
    describe: 'Write to FILE a rule that links again if a file beside the image goes',
  },
  'no-debug': { type: 'boolean', group: linking, describe: 'Write no debug file (.h5dbg)' },
} as const satisfies OptionTable;

export type BuildOptions = Partial<
  OptionValues<typeof commonOptions & typeof compileOptions & typeof sourceOptions & typeof linkOptions>
>;
