/** The debugger's console. Its commands come from a script, or else share standard input with the program. */
import { createInterface } from 'node:readline';
import { CommandError } from '../../debugger/command-error.js';
import { complete, execute } from '../../debugger/commands/commands.js';
import { DebugSession } from '../../debugger/commands/session.js';
import { Debuggee } from '../../debugger/control/debuggee.js';
import type { Place } from '../../source/diagnostics.js';
import { loadSource } from '../../source/load.js';
import { ExitCode } from '../command.js';
import { inputPath } from '../node-host.js';
import { Descriptor, isTerminal } from '../streams.js';
import { byLines, type InputSource, standardInput } from './input.js';
import { hasButtons, type Launcher } from './launcher.js';
import { stillPicture } from './still-picture.js';

const PROMPT = '(h5db) ';
const LONGEST_COMMAND = 0x10000;

export function debug(launcher: Launcher): Promise<ExitCode> {
  const { script } = launcher.setup.settings;
  const console = new DebugConsole(launcher);
  if (script !== undefined) return console.runScript(inputPath(script));
  return isTerminal(Descriptor.INPUT) && isTerminal(Descriptor.OUTPUT)
    ? console.runOnTerminal()
    : console.runFromStream();
}

class DebugConsole {
  private readonly session: DebugSession;
  private input: InputSource = standardInput();
  /** That of the last run. */
  private exitCode: ExitCode = ExitCode.SUCCESS;
  private repeat = '';

  constructor(private readonly launcher: Launcher) {
    const debuggee = new Debuggee(launcher.map, {
      hasButtons: hasButtons(launcher.setup.program, launcher.setup.settings),
      launch: (intercept) => {
        const launch = launcher.launch(() => this.input(), undefined, intercept);
        return {
          engine: launch.engine,
          proceed: (observers) => launch.proceed(observers),
          interrupt: () => launch.interrupt(),
          rewindTo: (frames) => launch.rewindTo(frames),
          conclude: (ending) => (this.exitCode = launch.conclude(ending)),
        };
      },
    });
    this.session = new DebugSession(debuggee, { print: (line) => launcher.printer.line(line), picture: stillPicture });
  }

  /** A script stops at its first mistake. */
  async runScript(path: string): Promise<ExitCode> {
    const { host, diagnostics } = this.launcher.context;
    const script = loadSource(host, path, undefined, diagnostics);
    if (!script) return ExitCode.INPUT_ERROR;
    for (const { 0: line, index } of script.text.matchAll(/\S[^\n]*/g)) {
      const result = await this.obey(line, script.span(index, index + line.length));
      if (result === 'failed') return ExitCode.INPUT_ERROR;
      if (result === 'quit') break;
    }
    return this.close();
  }

  async runFromStream(): Promise<ExitCode> {
    const next = byLines(standardInput());
    this.input = next;
    const decoder = new TextDecoder();
    for (let line = '', hasEnded = false; !hasEnded;) {
      const bytes = await next();
      hasEnded = bytes.length === 0;
      line = line.slice(0, LONGEST_COMMAND) + decoder.decode(bytes, { stream: true });
      if (!hasEnded && !line.endsWith('\n')) continue;
      if ((await this.obey(line)) === 'quit') break;
      line = '';
    }
    return this.close();
  }

  async runOnTerminal(): Promise<ExitCode> {
    const { session, launcher } = this;
    const terminal = createInterface({
      input: process.stdin,
      output: process.stdout,
      completer: (line: string) => complete(session, line),
    });
    const lines = terminal[Symbol.asyncIterator]();
    let isOpen = true;
    let isRunning = false;
    /** A line that was asked for by a run that was then interrupted is the next command. */
    let awaited: Promise<IteratorResult<string>> | undefined;
    const ask = async (prompt: string): Promise<string | undefined> => {
      terminal.setPrompt(prompt);
      if (isOpen) terminal.prompt();
      const { done, value } = await (awaited ??= lines.next());
      awaited = undefined;
      terminal.setPrompt('');
      return done ? undefined : value;
    };
    this.input = async () => {
      launcher.printer.endLine();
      const line = await ask('input> ');
      return new TextEncoder().encode(line === undefined ? '' : `${line}\n`);
    };
    terminal.on('close', () => (isOpen = false));
    terminal.on('SIGINT', () => {
      terminal.write(null, { ctrl: true, name: 'e' });
      terminal.write(null, { ctrl: true, name: 'u' });
      if (!isRunning) return;
      launcher.printer.line('');
      session.debuggee.pause();
    });

    try {
      launcher.printer.line("Type 'help' for the commands, 'start' or 'run' to begin.");
      for (let line = await ask(PROMPT); line !== undefined; line = await ask(PROMPT)) {
        isRunning = true;
        if ((await this.obey(line.trim() || this.repeat)) === 'quit') break;
        isRunning = false;
      }
      if (!isOpen) launcher.printer.line('');
    } finally {
      terminal.close();
    }
    return this.close();
  }

  private async obey(line: string, place?: Place): Promise<'done' | 'failed' | 'quit'> {
    try {
      const { quits, repeat } = await execute(this.session, line);
      this.repeat = repeat;
      return quits ? 'quit' : 'done';
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      this.launcher.print({ severity: 'error', id: 'debugger', place, message: error.message, fix: error.fix });
      return 'failed';
    }
  }

  private close(): ExitCode {
    this.session.debuggee.close();
    return this.exitCode;
  }
}
