/** Sets a program going as the options say, and reports on the run. The debugger launches once for each `run`. */
import { dirname } from 'node:path';
import { dialectOf, printProgramValue } from '../../debugger/inspect/dialects.js';
import { ProgramMap } from '../../debugger/inspect/program-map.js';
import { reportFailure } from '../../debugger/inspect/report.js';
import type { Subject } from '../../debugger/inspect/values.js';
import { foldedStacks } from '../../debugger/profile/call-tree.js';
import { Profiler } from '../../debugger/profile/profiler.js';
import { formatProfile } from '../../debugger/profile/tables.js';
import { Tracer } from '../../debugger/profile/trace.js';
import type { ButtonScript } from '../../emulator/button-script.js';
import { createEngine } from '../../emulator/create-engine.js';
import { boot, type Devices, type Engine } from '../../emulator/engine.js';
import { screenPixels } from '../../emulator/gear.js';
import { Interpreter } from '../../emulator/interpreter.js';
import { PortableInterpreter } from '../../emulator/portable.js';
import { type Ending, type Observer, Run, type RunHost } from '../../emulator/run.js';
import type { DebugInfo } from '../../machine/formats/debug-info.js';
import type { IoMode, Target } from '../../machine/targets.js';
import { trapNamed } from '../../machine/traps.js';
import type { Diagnostic } from '../../source/diagnostics.js';
import { renderDiagnostic } from '../../source/render.js';
import { type Context, ExitCode } from '../command.js';
import { STANDARD_INPUT } from '../node-host.js';
import { type Output, withEnding, writeOutputs } from '../outputs.js';
import { Descriptor, wantsColour } from '../streams.js';
import { inputOf, type InputSource } from './input.js';
import type { Settings } from './options.js';
import type * as Pictures from './pictures.js';
import { Printer } from './printer.js';
import type { SaveFile } from './save-file.js';
import type * as Sound from './sound-recording.js';
import { DiskSourceTree } from './source-tree.js';
import type { TerminalGear } from './terminal-gear.js';

export interface Program {
  readonly target: Target;
  readonly image: Uint8Array;
  readonly drive?: ArrayLike<number>;
  readonly graphics?: ArrayLike<number>;
  readonly debug?: DebugInfo | { readonly io: IoMode; load(): DebugInfo | undefined };
}

/** Where a program's value goes when it halts: after `=> ` on standard error, or alone on standard output. */
export type ValueDisplay = 'message' | 'output';

/** All that a run needs, with its files read. */
export interface Setup {
  readonly program: Program;
  readonly settings: Settings;
  readonly value: ValueDisplay | undefined;
  readonly input: Uint8Array | undefined;
  readonly buttons: ButtonScript | undefined;
  /** Loaded only for a run that saves a picture. */
  readonly pictures: typeof Pictures | undefined;
  /** Likewise, for a run that records its sound. */
  readonly sound: typeof Sound | undefined;
  readonly saves: SaveFile | undefined;
}

/** Whether the input register is the Gear's buttons, and no stream. */
export function hasButtons({ target }: Pick<Program, 'target'>, { io, input }: Settings): boolean {
  return target.name === 'gear' && io === undefined && input === undefined;
}

export const engines = {
  fast: createEngine,
  reference: (target: Target, devices: Devices) => new Interpreter(target, devices),
  portable: (target: Target, devices: Devices) => new PortableInterpreter(target, devices),
};

/** Lets the debugger stand between a machine and its input and output. */
type Interceptor = (devices: Devices) => Devices;

export class Launcher {
  readonly printer = new Printer();
  private loadedMap: ProgramMap | undefined;

  constructor(
    readonly setup: Setup,
    readonly context: Context,
  ) {}

  get map(): ProgramMap {
    if (this.loadedMap) return this.loadedMap;
    const { debug } = this.setup.program;
    const { inputs, host } = this.context;
    const sources = new DiskSourceTree(dirname(inputs[0] ?? ''), [...host.filesRead.keys()]);
    return (this.loadedMap = new ProgramMap(debug && 'load' in debug ? debug.load() : debug, sources));
  }

  launch(input: InputSource, terminal?: TerminalGear, intercept?: Interceptor): Launch {
    return new Launch(this, this.setup.input ? inputOf(this.setup.input) : input, terminal, intercept);
  }

  print(diagnostic: Diagnostic): void {
    const colour = wantsColour(Descriptor.ERROR);
    this.printer.message(renderDiagnostic(diagnostic, { program: this.context.program, colour }));
  }
}

/** One run of the program. */
export class Launch {
  readonly engine: Engine;
  private readonly run: Run;
  private readonly observers: Observer[] = [];
  private readonly profiler: Profiler | undefined;
  private readonly recording: Pictures.Recording | undefined;
  private readonly soundRecording: Sound.SoundRecording | undefined;
  private abandonInput: (() => void) | undefined;
  private lastFrame: Uint8Array | undefined;

  constructor(
    private readonly launcher: Launcher,
    input: InputSource,
    terminal?: TerminalGear,
    intercept: Interceptor = (devices) => devices,
  ) {
    const { printer, setup } = launcher;
    const { program, settings, buttons, pictures, sound, saves } = setup;
    const soundRecording = (this.soundRecording = sound && new sound.SoundRecording());
    if (pictures && settings.record !== undefined) this.recording = new pictures.Recording(settings.scale);
    const host: RunHost = {
      input: () => {
        printer.flushTrace();
        return new Promise((resolve, reject) => {
          this.abandonInput = () => resolve(undefined);
          input().then(resolve, reject);
        });
      },
      output: (bytes) => (terminal ?? printer).programOutput(bytes),
      breathe: () => new Promise((resolve) => setImmediate(resolve)),
      frame: (cells) => {
        if (!pictures && !terminal) return undefined;
        this.lastFrame = screenPixels(cells);
        this.recording?.add(this.lastFrame);
        return terminal?.show(this.lastFrame);
      },
      sound: soundRecording && ((samples) => soundRecording.add(samples)),
      saves: saves && ((changes) => saves.exchange(changes)),
      buttons: hasButtons(program, settings)
        ? (frame) => (buttons?.(frame) ?? 0) | (terminal?.buttons() ?? 0)
        : undefined,
    };
    const create = (devices: Devices): Engine =>
      boot(
        engines[settings.engine ?? 'fast'](program.target, intercept(devices)),
        program.image,
        program.drive,
        program.graphics,
      );
    this.run = new Run(create, host, { ...settings, io: settings.io ?? program.debug?.io ?? 'hex' });
    this.engine = this.run.engine;
    if (settings.profile || settings['profile-stacks'] !== undefined) {
      this.profiler = new Profiler(this.subject, { opensLibrary: settings['profile-library'] });
      this.observers.push(this.profiler);
    }
    if (settings.trace) this.observers.push(new Tracer(this.subject, (line) => printer.trace(line)));
  }

  private get subject(): Subject {
    return { engine: this.engine, map: this.launcher.map };
  }

  async proceed(observers: readonly Observer[] = []): Promise<Ending> {
    const ending = await this.run.proceed([...this.observers, ...observers]);
    this.launcher.printer.flushTrace();
    return ending;
  }

  rewindTo(frames: number): void {
    this.run.rewindTo(frames);
  }

  interrupt(): void {
    this.run.interrupt();
    this.abandonInput?.();
  }

  /** Says how the run ended, prints what the options ask for, and writes its files. */
  conclude(ending: Ending): ExitCode {
    const { printer, setup } = this.launcher;
    const hasSaved = setup.saves?.finish() ?? true;
    this.launcher.context.flush();
    const code = this.report(ending);
    const hasProfiled = this.reportProfile();
    if (setup.settings.stats) printer.message(`steps: ${this.engine.steps}\n`);
    const isWritten = [this.savePictures(ending), this.saveSound(), hasProfiled, hasSaved].every(Boolean);
    return isWritten || code !== ExitCode.SUCCESS ? code : ExitCode.INPUT_ERROR;
  }

  private report(ending: Ending): ExitCode {
    const { launcher } = this;
    const { printer, setup } = launcher;
    switch (ending.kind) {
      case 'halt': {
        // Decoding the debug file can take longer than the whole run, so the map is not touched without need.
        if (!setup.value) return ExitCode.SUCCESS;
        const { printsOwnValues, noValue } = dialectOf(launcher.map);
        if (printsOwnValues || !launcher.map.isCompiled) return ExitCode.SUCCESS;
        const value = printProgramValue(this.subject, ending.address);
        if (setup.value === 'message') printer.message(`=> ${value}\n`);
        else if (value !== noValue) printer.line(value);
        return ExitCode.SUCCESS;
      }
      case 'bad-input':
        launcher.print({
          severity: 'error',
          id: 'bad-input',
          place: { file: setup.settings.input ?? STANDARD_INPUT, line: ending.line, column: ending.column },
          message: `the input '${ending.word}' is not a hexadecimal number from 0 to FFFF`,
          fix: 'to give the program text, use --io text',
        });
        return ExitCode.INPUT_ERROR;
      case 'trap':
      case 'fault':
      case 'step-limit': {
        const { diagnostic, backtrace } = reportFailure(this.subject, ending);
        const { debug, target } = setup.program;
        const mayBeGear =
          ending.kind === 'fault' && ending.message.includes('read-only') && !debug && target.name !== 'gear';
        if (ending.kind === 'trap' && trapNamed(ending.value) === 'wrong-drive')
          launcher.print({ ...diagnostic, notes: [], fix: adviceOnDrive(launcher.context.inputs[0], target) });
        else if (mayBeGear) launcher.print({ ...diagnostic, fix: 'if the image is for the Gear, add --target gear' });
        else launcher.print(diagnostic);
        printer.message(backtrace.map((line) => `  ${line}\n`).join(''));
        return ExitCode.RUN_ERROR;
      }
      default:
        return ExitCode.SUCCESS;
    }
  }

  /** Gives whether all could be written. */
  private reportProfile(): boolean {
    if (!this.profiler) return true;
    const { printer, setup, context, map } = this.launcher;
    const { profile: printsTables, 'profile-stacks': path } = setup.settings;
    const profile = this.profiler.profile();
    if (printsTables) printer.message(formatProfile(profile, map));
    if (path === undefined) return true;
    const saved = writeOutputs([{ path, contents: foldedStacks(profile.calls) }], context.host, context.diagnostics);
    context.flush();
    return saved;
  }

  private saveSound(): boolean {
    const { soundRecording: recording, launcher } = this;
    const { sound, settings } = launcher.setup;
    const { host, diagnostics } = launcher.context;
    const path = settings['record-sound'];
    if (!sound || !recording || path === undefined) return true;
    const message = `${path} holds only the first ${sound.MAX_SOUND_MINUTES} minutes, which is the limit of a recording`;
    if (recording.isFull) diagnostics.warning('recording-full', undefined, message);
    const saved = writeOutputs([{ path, contents: recording.finish() }], host, diagnostics);
    launcher.context.flush();
    return saved;
  }

  private savePictures(ending: Ending): boolean {
    const { recording, launcher } = this;
    const { pictures, settings } = launcher.setup;
    const { host, diagnostics } = launcher.context;
    if (!pictures) return true;
    // A run that is cut off may be halfway through drawing.
    const pixels = (ending.kind === 'interrupt' && this.lastFrame) || screenPixels(this.engine.cells);
    const outputs: Output[] = [];
    if (settings.screenshot !== undefined) {
      outputs.push({ path: settings.screenshot, contents: pictures.encodePng(pixels, settings.scale) });
    }
    if (recording && settings.record !== undefined) {
      if (!this.lastFrame || Buffer.compare(pixels, this.lastFrame) !== 0) recording.add(pixels);
      outputs.push({ path: settings.record, contents: recording.finish() });
      const limit = `a recording is limited to ${pictures.MAX_RECORDING_MEBIBYTES} MiB`;
      const message = `${settings.record} holds only the first ${recording.frames} frames: ${limit}`;
      if (recording.isFull) diagnostics.warning('recording-full', undefined, message);
    }
    const saved = writeOutputs(outputs, host, diagnostics);
    launcher.context.flush();
    return saved;
  }
}

function adviceOnDrive(path: string, target: Target): string {
  const [drive, graphics] = ['.h5drive', '.h5grom'].map((ending) => withEnding(path, ending));
  return target.name === 'gear'
    ? `build it again, and keep ${drive} and ${graphics} beside it, or name them with --drive and --graphics-rom`
    : `build it again, and keep ${drive} beside it, or name that with --drive`;
}
