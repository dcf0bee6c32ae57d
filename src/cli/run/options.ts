/** The options of every command that runs a program. */
import type { IoMode, Target } from '../../machine/targets.js';
import { decimalOption, UsageError } from '../arguments.js';
import type { OptionTable, OptionValues } from '../command.js';

const running = 'Running:';
const gear = 'Running on the Gear:';
const debugging = 'Debugging:';

export const runOptions = {
  io: {
    type: 'string',
    choices: ['hex', 'text'],
    group: running,
    describe: 'Input and output as hexadecimal numbers or as bytes; by default, as the program was built',
  },
  input: { type: 'string', group: running, describe: "Take the program's input from FILE" },
  drive: { type: 'string', group: running, describe: "Load the drive from FILE, in place of the program's own" },
  'max-steps': { type: 'string', group: running, describe: 'Stop with an error after N instructions' },
  stats: {
    type: 'boolean',
    group: running,
    describe: 'Print the number of instructions that ran; for a build, how full the image is',
  },
  engine: {
    type: 'string',
    choices: ['fast', 'reference', 'portable'],
    group: running,
    describe: "WebAssembly (the default), the plain interpreter, or one that refuses what Halfive's machine gets wrong",
  },
  frames: { type: 'string', group: gear, describe: 'Stop normally after N frames' },
  buttons: { type: 'string', group: gear, describe: 'Press the buttons as the script FILE says' },
  screenshot: { type: 'string', group: gear, describe: 'Save the last screen as the PNG picture FILE' },
  record: { type: 'string', group: gear, describe: 'Save the frames as the GIF animation FILE' },
  scale: { type: 'string', group: gear, describe: 'Enlarge those pictures N times' },
  'record-sound': { type: 'string', group: gear, describe: 'Save the sound as the WAV file FILE' },
  'graphics-rom': {
    type: 'string',
    group: gear,
    describe: "Load the graphics ROM from FILE, in place of the program's own",
  },
  save: {
    type: 'string',
    group: gear,
    describe: "Keep the program's saves in FILE; on a terminal they go to NAME.h5save",
  },
  headless: { type: 'boolean', group: gear, describe: 'Show nothing and run at full speed, even on a terminal' },
  debug: { type: 'boolean', group: debugging, describe: "Run under the debugger, which takes gdb's commands" },
  script: { alias: 'x', type: 'string', group: debugging, describe: "Run the debugger's commands in FILE" },
  trace: { type: 'boolean', group: debugging, describe: 'Print each instruction as it runs' },
  profile: { type: 'boolean', group: debugging, describe: 'Print the steps by procedure and by line' },
  'profile-library': {
    type: 'boolean',
    group: debugging,
    describe: 'Give the library and the runtime rows of their own',
  },
  'profile-stacks': {
    type: 'string',
    group: debugging,
    describe: 'Write the steps by call stack to FILE, for a flame graph',
  },
} as const satisfies OptionTable;

export type RunOptions = Partial<OptionValues<typeof runOptions>>;

/** The options, checked and with their numbers read. */
export interface Settings extends Omit<RunOptions, 'io' | 'max-steps' | 'frames' | 'scale'> {
  readonly io: IoMode | undefined;
  readonly maxSteps: number | undefined;
  readonly maxFrames: number | undefined;
  readonly scale: number;
}

const MAX_SCALE = 16;

export function checkRunOptions(options: RunOptions, target: Target): Settings {
  const number = (name: 'max-steps' | 'frames' | 'scale'): number | undefined =>
    options[name] === undefined ? undefined : decimalOption(name, options[name]);
  const settings = {
    ...options,
    io: options.io,
    debug: options.debug || options.script !== undefined,
    profile: options.profile || (options['profile-library'] && options['profile-stacks'] === undefined),
    maxSteps: number('max-steps'),
    maxFrames: number('frames'),
    scale: number('scale') ?? 1,
  };
  if (settings.scale < 1 || settings.scale > MAX_SCALE) throw new UsageError(`--scale must be from 1 to ${MAX_SCALE}`);

  for (const name of ['frames', 'buttons', 'screenshot', 'record', 'record-sound', 'graphics-rom', 'save'] as const) {
    if (options[name] !== undefined && target.name !== 'gear') {
      throw new UsageError(`--${name} needs the Gear, but the target is ${target.name}`, 'add --target gear');
    }
  }
  for (const name of ['io', 'input'] as const) {
    if (options[name] !== undefined && options.buttons !== undefined) {
      throw new UsageError(`--buttons cannot go with --${name}, which makes the input register a stream`);
    }
  }
  return settings;
}
