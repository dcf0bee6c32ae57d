/** Runs a program that is in memory: all of `h5run` but finding its files, and of `h5elqc --run` but building. */
import { parseButtonScript } from '../../emulator/button-script.js';
import { screenPixels } from '../../emulator/gear.js';
import type { Ending } from '../../emulator/run.js';
import { declaredDevices } from '../../machine/devices.js';
import { loadBytes, loadSource } from '../../source/load.js';
import { type Context, ExitCode } from '../command.js';
import { inputPath } from '../node-host.js';
import { checkFolders, isStream, withEnding } from '../outputs.js';
import { loadDrive, loadGraphics } from '../stored-files.js';
import { Descriptor, isTerminal } from '../streams.js';
import { standardInput } from './input.js';
import { hasButtons, Launcher, type Program, type Setup, type ValueDisplay } from './launcher.js';
import { checkRunOptions, type RunOptions, type Settings } from './options.js';
import { SignalGuard } from './signals.js';

/** Given to a run under `--watch`. */
export interface Restartable {
  /** Ends the run, since a file has changed. */
  readonly outdated: AbortSignal;
  /** Says that the player wants no further run. */
  readonly quit: () => void;
  readonly input: () => Promise<Uint8Array>;
}

/** `options` are those of `runOptions`. Without `value`, the program's value is not printed. */
export async function runProgram(
  program: Program,
  options: RunOptions,
  context: Context,
  value?: ValueDisplay,
  restartable?: Restartable,
): Promise<ExitCode> {
  const settings = checkRunOptions(options, program.target);
  const setup = await prepare(program, settings, context, value);
  context.flush();
  if (!setup) return ExitCode.INPUT_ERROR;
  const launcher = new Launcher(setup, context);
  return settings.debug ? (await import('./debug.js')).debug(launcher) : runToEnd(launcher, restartable);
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
  const graphicsPath = settings['graphics-rom'];
  const graphics =
    graphicsPath === undefined ? program.graphics : loadGraphics('', inputPath(graphicsPath), program.target, context);
  const input = path === undefined || path === '-' ? undefined : loadBytes(host, path, undefined, diagnostics)?.bytes;
  const script = scriptPath === undefined ? undefined : loadSource(host, inputPath(scriptPath), undefined, diagnostics);
  const buttons = script && parseButtonScript(script, diagnostics);

  const picturePaths = [settings.screenshot, settings.record].filter((each) => each !== undefined);
  const outputPaths = [...picturePaths, settings['record-sound'], settings['profile-stacks']];
  checkFolders(outputPaths, diagnostics);
  if (diagnostics.errorCount > errorsBefore) return undefined;
  const pictures = picturePaths.length > 0 ? await import('./pictures.js') : undefined;
  const sound = settings['record-sound'] === undefined ? undefined : await import('./sound-recording.js');
  const savePath = savePathOf(program, settings, context);
  const saves =
    savePath === undefined ? undefined : (await import('./save-file.js')).SaveFile.open(savePath, outputPaths, context);
  if (savePath !== undefined && !saves) return undefined;
  return { program: { ...program, drive, graphics }, settings, value, input, buttons, pictures, sound, saves };
}

function isPlayedOnTerminal(program: Program, settings: Settings): boolean {
  const hasScreen = isTerminal(Descriptor.OUTPUT) && process.env.TERM !== 'dumb';
  return hasScreen && hasButtons(program, settings) && !settings.headless && !settings.trace && !settings.debug;
}

/** Only a game that is played has a file without asking for one, so that tests repeat. */
function savePathOf(program: Program, settings: Settings, { inputs: [name] }: Context): string | undefined {
  if (!declaredDevices(program.image).includes('saves')) return undefined;
  if (settings.save !== undefined || !isPlayedOnTerminal(program, settings)) return settings.save;
  return /^<.*>$/.test(name) || isStream(name) ? undefined : withEnding(name, '.h5save');
}

async function runToEnd(launcher: Launcher, restartable: Restartable | undefined): Promise<ExitCode> {
  const { program, settings, pictures, sound, saves } = launcher.setup;
  const interrupt = (): void => launch.interrupt();
  const signals = new SignalGuard(() => {
    restartable?.quit();
    interrupt();
  });
  const terminal = isPlayedOnTerminal(program, settings)
    ? new (await import('./terminal-gear.js')).TerminalGear(
        launcher.printer,
        signals.receive,
        restartable !== undefined,
      )
    : undefined;
  if (restartable?.outdated.aborted) return ExitCode.SUCCESS;
  const launch = launcher.launch(restartable?.input ?? standardInput(), terminal);
  restartable?.outdated.addEventListener('abort', interrupt);
  // Where there is nothing to finish, a signal is left to end the process, which it does even in a blocked write.
  if (terminal || pictures || sound || saves || settings.profile || settings['profile-stacks'] || settings.stats)
    signals.hold();
  let ending: Ending | undefined;
  try {
    try {
      ending = await launch.proceed();
    } catch (error) {
      saves?.finish();
      throw error;
    } finally {
      terminal?.finish(ending?.kind === 'halt' ? screenPixels(launch.engine.cells) : undefined);
    }
    return launch.conclude(ending);
  } finally {
    signals.release();
  }
}
