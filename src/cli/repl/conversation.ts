/** Reads the REPL's entries, has a session run them, and prints what comes of it. */
import { setImmediate as breathe } from 'node:timers/promises';
import { reportFailure } from '../../debugger/inspect/report.js';
import type { ButtonScript } from '../../emulator/button-script.js';
import type { Ending, RunHost } from '../../emulator/run.js';
import type { Target } from '../../machine/targets.js';
import { type Answer, type Session, SessionMachine } from '../../repl/session.js';
import { type Diagnostic, Diagnostics } from '../../source/diagnostics.js';
import type { Host } from '../../source/host.js';
import { decodeSource } from '../../source/load.js';
import { renderDiagnostics } from '../../source/render.js';
import { SourceFile } from '../../source/source-file.js';
import { ExitCode } from '../command.js';
import { withAssumedLanguage } from '../compile/sources.js';
import { STANDARD_INPUT } from '../node-host.js';
import type { InputSource } from '../run/input.js';
import { engines, hasButtons } from '../run/launcher.js';
import type { Settings } from '../run/options.js';
import { Printer } from '../run/printer.js';
import { Descriptor, isTerminal, wantsColour } from '../streams.js';
import { type AnswerOptions, commandNames, isCommand, obey, type Repl, takesForm } from './commands.js';
import { ReplGear } from './gear.js';
import { type LineSource, streamLines, terminalLines } from './line-source.js';

export interface ConversationSetup {
  /** The name of the command, for messages. */
  readonly program: string;
  readonly target: Target;
  readonly settings: Settings;
  readonly host: Host;
  readonly input: InputSource | undefined;
  readonly buttons: ButtonScript | undefined;
}

export class Conversation implements Repl {
  readonly machine: SessionMachine;
  readonly gear: ReplGear;
  readonly host: Host;
  readonly canPlay: boolean;
  session!: Session;
  private readonly printer = new Printer();
  private readonly isInteractive = isTerminal(Descriptor.INPUT) && isTerminal(Descriptor.OUTPUT);
  private lines!: LineSource;
  private linesRead = 0;
  /** The read that is under way, which outlasts an interruption, and how to stop waiting for it. */
  private reading?: Promise<Uint8Array | undefined>;
  private abandon?: () => void;

  constructor(private readonly setup: ConversationSetup) {
    const { target, settings, input, buttons } = setup;
    const { io, maxSteps, maxFrames, engine = 'fast' } = settings;
    const gear = (this.gear = new ReplGear(this.printer, buttons));
    const host: RunHost = {
      input: input ?? (() => this.readLine('')),
      output: (bytes) => gear.output(bytes),
      breathe: () => breathe(),
      frame: (cells) => gear.frame(cells),
      buttons: hasButtons({ target }, settings) ? () => gear.buttons() : undefined,
    };
    this.host = setup.host;
    this.canPlay = this.isInteractive && host.buttons !== undefined && process.env.TERM !== 'dumb';
    this.machine = new SessionMachine(host, { target, createEngine: engines[engine], io, maxSteps, maxFrames });
  }

  async hold(session: Session, files: readonly SourceFile[], isLanguageAssumed: boolean): Promise<ExitCode> {
    this.session = session;
    this.lines = this.isInteractive
      ? terminalLines(() => [...session.names(), ...commandNames], this.interrupt)
      : streamLines(this.interrupt);
    try {
      for (const file of files) {
        // A game that started unseen would look like a hang.
        const isPlayed = this.canPlay && !this.setup.settings.headless;
        if (!(await this.answer(file, { isLoaded: true, isPlayed, isLanguageAssumed }))) return ExitCode.INPUT_ERROR;
      }
      for (let entry = await this.readEntry(); entry; entry = await this.readEntry()) {
        await (isCommand(entry.text, this) ? this.command(entry) : this.answer(entry));
        // Lets Ctrl-C be seen between the entries of a pasted block.
        if (this.isInteractive) await breathe();
      }
      return ExitCode.SUCCESS;
    } finally {
      this.lines.close();
    }
  }

  async answer(file: SourceFile, options: AnswerOptions = {}): Promise<boolean> {
    const { isLoaded, isLanguageAssumed, isPlayed = this.gear.playsAll } = options;
    const diagnostics = new Diagnostics();
    const enter = (): Promise<Answer | undefined> => this.session.enter(file, diagnostics, options);
    const answer = await (isPlayed ? this.gear.play(this.lines, this.interrupt, enter) : enter());
    this.print(isLanguageAssumed ? withAssumedLanguage(diagnostics.all, file.name) : diagnostics.all);
    if (answer?.value !== undefined && !isLoaded)
      this.printer.line(this.isInteractive && answer.asText ? `${answer.value}  ; ${answer.asText}` : answer.value);
    if (answer?.failure) this.report(answer.failure);
    if (answer && !isLoaded && this.setup.settings.stats) this.printer.message(`steps: ${this.machine.engine.steps}\n`);
    if (this.isInteractive) this.printer.endLine();
    return answer !== undefined;
  }

  private readonly interrupt = (): void => {
    this.machine.interrupt();
    this.abandon?.();
  };

  private async command(entry: SourceFile): Promise<void> {
    const diagnostics = new Diagnostics();
    const lines = await obey(this, entry, diagnostics);
    this.print(diagnostics.all);
    for (const line of lines) this.printer.line(line);
  }

  /** Its lines keep the numbers that they have in the whole input. It starts with the comment above it, for `,doc`. */
  private async readEntry(): Promise<SourceFile | undefined> {
    let [comment, text] = ['', ''];
    let firstLine = this.linesRead;
    do {
      const bytes = await this.readLine(text ? '. ' : '> ');
      if (bytes?.length === 0) break;
      const diagnostics = new Diagnostics();
      const line = bytes && decodeSource({ path: STANDARD_INPUT, bytes }, undefined, diagnostics);
      this.print(diagnostics.all);
      if (!line && text) this.lines.remember(text);
      text = line ? text + line.text : '';
      if (!text.trim()) [comment, text, firstLine] = ['', '', this.linesRead];
      else if (this.session.reflection && /^\s*;.*\n$/.test(text)) [comment, text] = [comment + text, ''];
    } while (!text || this.isUnfinished(text));
    if (!text) return undefined;
    this.lines.remember(text);
    const above = isCommand(text, this) ? comment.replace(/.+/g, '') : comment;
    return new SourceFile(STANDARD_INPUT, '\n'.repeat(firstLine) + above + text);
  }

  private isUnfinished(text: string): boolean {
    if (!isCommand(text, this)) return this.session.isUnfinished(text);
    return takesForm(text) && this.session.isUnfinished(text.replace(',', ''));
  }

  /** No bytes at the end, and nothing after Ctrl-C. */
  private async readLine(prompt: string): Promise<Uint8Array | undefined> {
    if (this.reading && this.isInteractive) void this.lines.next(prompt);
    const reading = (this.reading ??= this.lines.next(prompt));
    const interrupted = new Promise<'interrupted'>((resolve) => (this.abandon = () => resolve('interrupted')));
    const line = await Promise.race([reading, interrupted]);
    if (line === 'interrupted') return undefined;
    this.reading = undefined;
    // An entry from the history may be several lines.
    if (line) this.linesRead += Math.max(1, line.filter((byte) => byte === 0x0a).length);
    return line ?? new Uint8Array();
  }

  private report(ending: Ending): void {
    if (ending.kind === 'trap' || ending.kind === 'fault' || ending.kind === 'step-limit') {
      const { diagnostic, backtrace } = reportFailure(this.machine.subject, ending);
      this.print([diagnostic]);
      this.printer.message(backtrace.map((line) => `  ${line}\n`).join(''));
    } else if (ending.kind === 'bad-input') {
      const message = `the input '${ending.word}' is not a hexadecimal number from 0 to FFFF`;
      this.print([{ severity: 'error', id: 'bad-input', message }]);
    } else if (ending.kind !== 'frame-limit') {
      this.printer.message('interrupted\n');
    }
  }

  private print(diagnostics: readonly Diagnostic[]): void {
    if (diagnostics.length === 0) return;
    const { program } = this.setup;
    this.printer.message(renderDiagnostics(diagnostics, { program, colour: wantsColour(Descriptor.ERROR) }));
  }
}
