/** `h5elqc --repl`: reads entries, has a session run them, and prints what comes of it. */
import { fstatSync, statSync } from 'node:fs';
import { setImmediate as breathe } from 'node:timers/promises';
import { readDefines } from '../../pipeline/assembly.js';
import type { CompileOptions } from '../../pipeline/compile.js';
import { languageOf } from '../../pipeline/languages.js';
import { type Session, SessionMachine } from '../../repl/session.js';
import { sessions } from '../../repl/sessions.js';
import { reportFailure } from '../../debugger/inspect/report.js';
import type { Ending, RunHost } from '../../emulator/run.js';
import { targets } from '../../machine/targets.js';
import { type Diagnostic, Diagnostics } from '../../source/diagnostics.js';
import type { Host } from '../../source/host.js';
import { decodeSource, loadBytes, loadSource } from '../../source/load.js';
import { renderDiagnostics } from '../../source/render.js';
import { SourceFile } from '../../source/source-file.js';
import { spelling, UsageError } from '../arguments.js';
import { kindOf, objectFor } from '../toolchain/inputs.js';
import type { BuildOptions } from '../toolchain/options.js';
import { type Context, ExitCode } from '../command.js';
import { inputPath, NodeHost, STANDARD_INPUT } from '../node-host.js';
import { inputOf, type InputSource } from '../run/input.js';
import { engines } from '../run/launcher.js';
import { checkRunOptions, type RunOptions, runOptions, type Settings } from '../run/options.js';
import { Printer } from '../run/printer.js';
import { Descriptor, isTerminal, wantsColour } from '../streams.js';
import { type LineSource, streamLines, terminalLines } from './line-source.js';
import { mayBeSource } from './options.js';
import { withAssumedLanguage } from './sources.js';

const SUPPORTED = ['io', 'input', 'max-steps', 'stats', 'engine'];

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
  if (diagnostics.errorCount > 0) return ExitCode.INPUT_ERROR;

  const conversation = new Conversation(context.program, runSettings, settings, input && inputOf(input));
  const session = await open(conversation.machine, { ...settings, host: freshHost }, objects, diagnostics);
  context.flush();
  return session ? conversation.hold(session, files, stated === undefined) : ExitCode.INPUT_ERROR;
}

class Conversation {
  readonly machine: SessionMachine;
  private readonly printer = new Printer();
  private readonly isInteractive = isTerminal(Descriptor.INPUT) && isTerminal(Descriptor.OUTPUT);
  private lines?: LineSource;
  private linesRead = 0;
  /** The read that is under way, which outlasts an interruption, and how to stop waiting for it. */
  private reading?: Promise<Uint8Array | undefined>;
  private abandon?: () => void;

  constructor(
    private readonly program: string,
    private readonly settings: Settings,
    { target = 'h5vm' }: CompileOptions,
    input: InputSource | undefined,
  ) {
    const { io, maxSteps, engine = 'fast' } = settings;
    const hasButtons = target === 'gear' && io === undefined && input === undefined;
    const host: RunHost = {
      input: input ?? (() => this.readLine('')),
      output: (bytes) => this.printer.programOutput(bytes),
      breathe: () => breathe(),
      buttons: hasButtons ? () => 0 : undefined,
    };
    this.machine = new SessionMachine(host, { target: targets[target], createEngine: engines[engine], io, maxSteps });
  }

  async hold(session: Session, files: readonly SourceFile[], isLanguageAssumed: boolean): Promise<ExitCode> {
    const interrupt = (): void => {
      this.machine.interrupt();
      this.abandon?.();
    };
    const lines = (this.lines = this.isInteractive
      ? terminalLines(() => session.names(), interrupt)
      : streamLines(interrupt));
    try {
      for (const file of files) {
        if (!(await this.answer(session, file, false, isLanguageAssumed))) return ExitCode.INPUT_ERROR;
      }
      for (let entry = await this.readEntry(session); entry; entry = await this.readEntry(session)) {
        await this.answer(session, entry, true);
        // Lets Ctrl-C be seen between the entries of a pasted block.
        if (this.isInteractive) await breathe();
      }
      return ExitCode.SUCCESS;
    } finally {
      lines.close();
    }
  }

  /** Its lines keep the numbers that they have in the whole input. */
  private async readEntry(session: Session): Promise<SourceFile | undefined> {
    let text = '';
    let firstLine = this.linesRead;
    do {
      const bytes = await this.readLine(text ? '. ' : '> ');
      if (bytes?.length === 0) break;
      const diagnostics = new Diagnostics();
      const line = bytes && decodeSource({ path: STANDARD_INPUT, bytes }, undefined, diagnostics);
      this.print(diagnostics.all);
      text = line ? text + line.text : '';
      if (!text.trim()) [text, firstLine] = ['', this.linesRead];
    } while (!text || session.isUnfinished(text));
    return text ? new SourceFile(STANDARD_INPUT, '\n'.repeat(firstLine) + text) : undefined;
  }

  /** No bytes at the end, and nothing after Ctrl-C. */
  private async readLine(prompt: string): Promise<Uint8Array | undefined> {
    if (this.reading && this.isInteractive) void this.lines!.next(prompt);
    const reading = (this.reading ??= this.lines!.next(prompt));
    const interrupted = new Promise<'interrupted'>((resolve) => (this.abandon = () => resolve('interrupted')));
    const line = await Promise.race([reading, interrupted]);
    if (line === 'interrupted') return undefined;
    this.reading = undefined;
    if (line) this.linesRead++;
    return line ?? new Uint8Array();
  }

  /** Says whether the text was fit to run. */
  private async answer(
    session: Session,
    file: SourceFile,
    isAloud: boolean,
    isLanguageAssumed = false,
  ): Promise<boolean> {
    const diagnostics = new Diagnostics();
    const answer = await session.enter(file, diagnostics, isAloud);
    this.print(isLanguageAssumed ? withAssumedLanguage(diagnostics.all, file.name) : diagnostics.all);
    for (const line of (isAloud && answer?.lines) || []) this.printer.line(line);
    if (answer?.failure) this.report(answer.failure);
    if (answer && isAloud && this.settings.stats) this.printer.message(`steps: ${this.machine.engine.steps}\n`);
    if (this.isInteractive) this.printer.endLine();
    return answer !== undefined;
  }

  private report(ending: Ending): void {
    if (ending.kind === 'trap' || ending.kind === 'fault' || ending.kind === 'step-limit') {
      const { diagnostic, backtrace } = reportFailure(this.machine.subject, ending);
      this.print([diagnostic]);
      this.printer.message(backtrace.map((line) => `  ${line}\n`).join(''));
    } else if (ending.kind === 'bad-input') {
      const message = `the input '${ending.word}' is not a hexadecimal number from 0 to FFFF`;
      this.print([{ severity: 'error', id: 'bad-input', message }]);
    } else {
      this.printer.message('interrupted\n');
    }
  }

  private print(diagnostics: readonly Diagnostic[]): void {
    if (diagnostics.length === 0) return;
    this.printer.message(
      renderDiagnostics(diagnostics, { program: this.program, colour: wantsColour(Descriptor.ERROR) }),
    );
  }
}
