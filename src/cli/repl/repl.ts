/** `h5elqc --repl`: checks the options, reads the files and opens a session. */
import { fstatSync, statSync } from 'node:fs';
import { parseButtonScript } from '../../emulator/button-script.js';
import { screenPixels } from '../../emulator/gear.js';
import { targets } from '../../machine/targets.js';
import { readDefines } from '../../pipeline/assembly.js';
import type { CompileOptions } from '../../pipeline/compile.js';
import { languageOf } from '../../pipeline/languages.js';
import { sessions } from '../../repl/sessions.js';
import type { Host } from '../../source/host.js';
import { loadBytes, loadSource } from '../../source/load.js';
import { spelling, UsageError } from '../arguments.js';
import { type Context, ExitCode } from '../command.js';
import { mayBeSource } from '../compile/options.js';
import { inputPath, NodeHost, STANDARD_INPUT } from '../node-host.js';
import { checkFolders, writeOutputs } from '../outputs.js';
import { inputOf } from '../run/input.js';
import { checkRunOptions, type RunOptions, runOptions } from '../run/options.js';
import { Descriptor } from '../streams.js';
import { kindOf, objectFor } from '../toolchain/inputs.js';
import type { BuildOptions } from '../toolchain/options.js';
import { Conversation } from './conversation.js';

const SUPPORTED = [
  'io',
  'input',
  'max-steps',
  'stats',
  'engine',
  'frames',
  'buttons',
  'screenshot',
  'scale',
  'headless',
];

/** Remembers nothing, since a file may have changed by the time that it is included again. */
const freshHost: Host = {
  read: (path) =>
    isStandardInput(path) ? { kind: 'unreadable', reason: 'the entries come from it' } : new NodeHost().read(path),
};

function isStandardInput(path: string): boolean {
  if (path === STANDARD_INPUT) return true;
  try {
    const [named, input] = [statSync(path), fstatSync(Descriptor.INPUT)];
    return !input.isFile() && named.dev === input.dev && named.ino === input.ino;
  } catch {
    return false;
  }
}

export async function repl(
  settings: CompileOptions,
  options: RunOptions & BuildOptions,
  context: Context,
): Promise<ExitCode> {
  const { host, diagnostics } = context;
  const paths = context.inputs.map(inputPath);
  const stated = settings.language ?? paths.map(languageOf).find((name) => name);
  const language = stated ?? 'eloquent';
  const open = sessions[language];
  const [unsupported] =
    Object.entries(options).find(([name, value]) => value && name in runOptions && !SUPPORTED.includes(name)) ?? [];
  if (unsupported) throw new UsageError(`--repl cannot go with ${spelling(unsupported)}`);
  if (!open) throw new UsageError(`${language} has no REPL`, 'use --run or -e');

  const target = targets[settings.target ?? 'h5vm'];
  const runSettings = checkRunOptions(options, target);
  const defines = readDefines(options.D ?? []);
  if (typeof defines === 'string') throw new UsageError(defines);
  const steps = { compiler: { accepts: mayBeSource, compile: () => undefined } };
  const isSource = (path: string): boolean => kindOf(path, steps, host) === 'source';
  const assembly = { host, target: target.name, includePaths: settings.includePaths, defines };
  const objects = paths.flatMap((path) => (isSource(path) ? [] : (objectFor(path, {}, assembly, diagnostics) ?? [])));
  const files = paths.flatMap((path) => (isSource(path) ? (loadSource(host, path, undefined, diagnostics) ?? []) : []));
  const input = options.input === undefined ? undefined : loadBytes(host, options.input, undefined, diagnostics)?.bytes;
  const script =
    options.buttons === undefined
      ? undefined
      : loadSource(freshHost, inputPath(options.buttons), undefined, diagnostics);
  const buttons = script && parseButtonScript(script, diagnostics);
  checkFolders([options.screenshot], diagnostics);
  if (diagnostics.errorCount > 0) return ExitCode.INPUT_ERROR;

  const conversation = new Conversation({
    program: context.program,
    target,
    settings: runSettings,
    host: freshHost,
    input: input && inputOf(input),
    buttons,
  });
  const session = await open(conversation.machine, { ...settings, host: freshHost }, objects, diagnostics);
  context.flush();
  const code = session ? await conversation.hold(session, files, stated === undefined) : ExitCode.INPUT_ERROR;
  if (code !== ExitCode.SUCCESS || options.screenshot === undefined) return code;
  const { encodePng } = await import('../run/pictures.js');
  const contents = encodePng(screenPixels(conversation.machine.engine.cells), runSettings.scale);
  return writeOutputs([{ path: options.screenshot, contents }], host, diagnostics) ? code : ExitCode.INPUT_ERROR;
}
