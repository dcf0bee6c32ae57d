/** Runs a program that is in memory: all of `h5run` but finding its files, and of `h5elqc --run` but building. */
import { accessSync, constants } from 'node:fs';
import { dirname } from 'node:path';
import { parseButtonScript } from '../../emulator/button-script.js';
import { screenPixels } from '../../emulator/gear.js';
import type { Ending } from '../../emulator/run.js';
import { loadBytes, loadSource } from '../../source/load.js';
import { type Context, ExitCode } from '../command.js';
import { inputPath } from '../node-host.js';
import { loadDrive } from '../stored-files.js';
import { Descriptor, isTerminal } from '../streams.js';
import { describeError } from '../system-errors.js';
import { standardInput } from './input.js';
import { Launcher, type Program, type Setup, type ValueDisplay } from './launcher.js';
import { checkRunOptions, type RunOptions, type Settings } from './options.js';
import { SignalGuard } from './signals.js';

/** `options` are those of `runOptions`. Without `value`, the program's value is not printed. */
export async function runProgram(
  program: Program,
  options: RunOptions,
  context: Context,
  value?: ValueDisplay,
): Promise<ExitCode> {
  const settings = checkRunOptions(options, program.target);
  const setup = await prepare(program, settings, context, value);
  context.flush();
  if (!setup) return ExitCode.INPUT_ERROR;
  const launcher = new Launcher(setup, context);
  return settings.debug ? (await import('./debug.js')).debug(launcher) : runToEnd(launcher);
}

async function prepare(
  program: Program,
  settings: Settings,
  context: Context,
  value: ValueDisplay | undefined,
): Promise<Setup | undefined> {
  const { host, diagnostics } = context;
  const errorsBefore = diagnostics.errorCount;
  const { drive: drivePath, input: path, buttons: scriptPath } = settings;
  const drive = drivePath === undefined ? program.drive : loadDrive('', inputPath(drivePath), program.target, context);
  const input = path === undefined || path === '-' ? undefined : loadBytes(host, path, undefined, diagnostics)?.bytes;
  const script = scriptPath === undefined ? undefined : loadSource(host, inputPath(scriptPath), undefined, diagnostics);
  const buttons = script && parseButtonScript(script, diagnostics);

  // It would be a pity to learn only after a long game that its recording cannot be saved.
  const picturePaths = [settings.screenshot, settings.record].filter((each) => each !== undefined);
  for (const output of [...picturePaths, settings['profile-stacks'] ?? '-']) {
    try {
      accessSync(dirname(output), constants.F_OK);
    } catch (error) {
      diagnostics.error('unwritable-file', undefined, `cannot write ${output}: ${describeError(error)}`);
    }
  }
  if (diagnostics.errorCount > errorsBefore) return undefined;
  const pictures = picturePaths.length > 0 ? await import('./pictures.js') : undefined;
  return { program: { ...program, drive }, settings, value, input, buttons, pictures };
}

async function runToEnd(launcher: Launcher): Promise<ExitCode> {
  const { settings, pictures } = launcher.setup;
  const hasScreen =
    isTerminal(Descriptor.OUTPUT) && process.env.TERM !== 'dumb' && !settings.headless && !settings.trace;
  const signals = new SignalGuard(() => launch.interrupt());
  const terminal =
    launcher.hasButtons && hasScreen
      ? new (await import('./terminal-gear.js')).TerminalGear(launcher.printer, signals.receive)
      : undefined;
  const launch = launcher.launch(standardInput(), terminal);
  // Where there is nothing to finish, a signal is left to end the process, which it does even in a blocked write.
  if (terminal || pictures || settings.profile || settings['profile-stacks'] || settings.stats) signals.hold();
  let ending: Ending | undefined;
  try {
    try {
      ending = await launch.proceed();
    } finally {
      terminal?.finish(ending?.kind === 'halt' ? screenPixels(launch.engine.cells) : undefined);
    }
    return launch.conclude(ending);
  } finally {
    signals.release();
  }
}
