/** `h5run --dap`: the Debug Adapter Protocol's requests, passed on to the debugger's engine. */
import * as adapter from '@vscode/debugadapter';
import type { DebugProtocol as dap } from '@vscode/debugprotocol';
import { CommandError } from '../../debugger/command-error.js';
import type { Debuggee, StopEvent } from '../../debugger/control/debuggee.js';
import {
  leaveFrame,
  type Motion,
  nextInstruction,
  nextLine,
  stepInstruction,
  stepLine,
} from '../../debugger/control/motions.js';
import { formatValue } from '../../debugger/expressions/value.js';
import { dialectOf, printProgramValue } from '../../debugger/inspect/dialects.js';
import { reportFailure } from '../../debugger/inspect/report.js';
import type { Ending } from '../../emulator/run.js';
import type { Diagnostic } from '../../source/diagnostics.js';
import { renderDiagnostic } from '../../source/render.js';
import { ExitCode } from '../command.js';
import { describeError } from '../system-errors.js';
import { WantedBreakpoints, type Wish } from './breakpoints.js';
import { Inspector, type Numbering } from './inspector.js';
import { prepareLaunch } from './launch.js';
import { Machine } from './machine.js';

const THREAD = 1;

/**
 * Breakpoints can be verified only after the launch, so we ask for them then. A client that waits to be asked before it
 * launches is asked after this long.
 */
const LAUNCH_WAIT_MS = 200;

const capabilities: dap.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsConditionalBreakpoints: true,
  supportsHitConditionalBreakpoints: true,
  supportsFunctionBreakpoints: true,
  supportsStepBack: true,
  supportsSteppingGranularity: true,
  supportsEvaluateForHovers: true,
  supportsSetVariable: true,
  supportsExceptionInfoRequest: true,
};

type Go = (debuggee: Debuggee) => Promise<StopEvent>;

export function serveDebugAdapter(): void {
  new Adapter().start(process.stdin, process.stdout);
}

class Adapter extends adapter.DebugSession {
  private readonly numbering: Numbering = {
    line: (line) => this.convertDebuggerLineToClient(line),
    column: (column) => this.convertDebuggerColumnToClient(column),
  };
  private readonly breakpoints = new WantedBreakpoints(this.numbering);
  private launched: Machine | undefined;
  /** Set while the program is stopped. */
  private stopped: Inspector | undefined;
  /** Set while it is stopped at a trap or a fault. */
  private failure: Diagnostic | undefined;
  /** Whether the pause in hand is only to let changed breakpoints take effect. */
  private isRefreshing = false;
  private hasAsked = false;
  private isConfigured = false;
  /** What is to happen once the request in hand has been answered. */
  private readonly afterwards: (() => void)[] = [];

  /** Each gives the body of its response. */
  private readonly handlers = new Map<string, (given: never) => object | void>(
    Object.entries({
      launch: (given: dap.LaunchRequestArguments) => this.launch(given),
      configurationDone: () => {
        this.isConfigured = true;
        this.afterwards.push(() => this.begin());
      },
      setBreakpoints: ({ source, breakpoints = [] }: dap.SetBreakpointsArguments) =>
        this.setBreakpoints(
          `file ${source.path}`,
          breakpoints.map((each) => ({
            ...each,
            where: `${source.path}:${this.convertClientLineToDebugger(each.line)}`,
          })),
        ),
      setFunctionBreakpoints: ({ breakpoints }: dap.SetFunctionBreakpointsArguments) =>
        this.setBreakpoints(
          'procedures',
          breakpoints.map((each) => ({ ...each, where: each.name })),
        ),
      continue: () => (this.forwards(), { allThreadsContinued: true }),
      next: (given: dap.NextArguments) => this.forwards(this.isByLines(given) ? nextLine : nextInstruction),
      stepIn: (given: dap.StepInArguments) => this.forwards(this.isByLines(given) ? stepLine : stepInstruction),
      stepOut: () =>
        this.forwards(
          this.machine.debuggee.selected < this.machine.debuggee.frames.length - 1 ? leaveFrame : undefined,
        ),
      stepBack: (given: dap.StepBackArguments) => this.backwards(this.isByLines(given) ? nextLine : stepInstruction),
      reverseContinue: () => this.backwards(),
      pause: () => {
        this.isRefreshing = false;
        if (!this.stopped) this.machine.pause();
      },
      threads: () => ({ threads: [{ id: THREAD, name: 'H5VM' }] }),
      stackTrace: (given: dap.StackTraceArguments) => this.inspector.stackTrace(given),
      scopes: (given: dap.ScopesArguments) => this.inspector.scopes(given),
      variables: (given: dap.VariablesArguments) => this.inspector.variables(given),
      setVariable: (given: dap.SetVariableArguments) =>
        this.inspector.setVariable(given, (warning) => this.print(`${warning}\n`)),
      evaluate: (given: dap.EvaluateArguments) =>
        given.context === 'repl' && this.machine.type(given.expression)
          ? { result: '', variablesReference: 0 }
          : this.inspector.evaluate(given),
      exceptionInfo: () => ({
        exceptionId: this.failure?.id ?? '',
        description: this.failure?.message,
        breakMode: 'always',
      }),
    }),
  );

  constructor() {
    super(true);
  }

  protected override dispatchRequest(request: dap.Request): void {
    const { command, arguments: given = {} } = request;
    const handler = this.handlers.get(command);
    // The protocol has a default for `pathFormat`, but the library insists on its being given.
    if (!handler) return super.dispatchRequest({ ...request, arguments: { pathFormat: 'path', ...given } });
    const response: dap.Response = new adapter.Response(request);
    try {
      response.body = handler(given as never);
    } catch (error) {
      Object.assign(response, { success: false, message: messageOf(error) });
      if (command === 'launch') response.body = { error: { id: 1, format: response.message, showUser: true } };
    }
    this.sendResponse(response);
    for (const action of this.afterwards.splice(0)) action();
  }

  protected override initializeRequest(response: dap.InitializeResponse): void {
    this.sendResponse({ ...response, body: capabilities });
    setTimeout(() => this.askForBreakpoints(), LAUNCH_WAIT_MS);
  }

  private get machine(): Machine {
    if (!this.launched) throw new CommandError('no program has been launched');
    return this.launched;
  }

  private get inspector(): Inspector {
    if (!this.stopped) throw new CommandError('the program is not stopped');
    return this.stopped;
  }

  private launch(given: unknown): void {
    if (this.launched) throw new CommandError('a program has been launched already');
    const launchable = prepareLaunch(given, (text) => this.print(text, 'stderr'));
    const { debuggee } = (this.launched = new Machine(launchable, (text, category) => this.print(text, category)));
    this.afterwards.push(() => {
      for (const breakpoint of launchable.settings.noDebug ? [] : this.breakpoints.attach(debuggee))
        this.sendEvent(new adapter.BreakpointEvent('changed', breakpoint));
      this.askForBreakpoints();
      this.begin();
    });
  }

  private askForBreakpoints(): void {
    if (!this.hasAsked) this.sendEvent(new adapter.InitializedEvent());
    this.hasAsked = true;
  }

  private begin(): void {
    if (!this.launched || !this.isConfigured || this.launched.debuggee.hasStarted) return;
    const { stopOnEntry, noDebug } = this.launched.launchable.settings;
    if (stopOnEntry && !noDebug) void this.move((debuggee) => debuggee.start(), 'entry');
    else void this.move((debuggee) => debuggee.resume());
  }

  private setBreakpoints(group: string, wishes: readonly Wish[]): dap.SetBreakpointsResponse['body'] {
    const breakpoints = this.breakpoints.set(group, wishes);
    if (this.launched?.debuggee.hasStarted && !this.stopped) {
      this.isRefreshing = true;
      this.launched.pause();
    }
    return { breakpoints };
  }

  private isByLines({ granularity }: { granularity?: dap.SteppingGranularity }): boolean {
    return granularity !== 'instruction' && this.machine.debuggee.map.debug.lines.length > 0;
  }

  /** There is no going on from a trap. */
  private forwards(motion?: Motion): void {
    this.whenAnswered(this.failure ? undefined : (debuggee) => debuggee.resume(motion));
  }

  private backwards(motion?: Motion): void {
    this.whenAnswered((debuggee) => debuggee.reverse(motion));
  }

  private whenAnswered(go: Go | undefined): void {
    if (!this.stopped) throw new CommandError('the program is not stopped');
    this.afterwards.push(() => (go ? void this.move(go) : this.exit(ExitCode.RUN_ERROR)));
  }

  private async move(go: Go, reason?: 'entry'): Promise<void> {
    this.stopped = this.failure = undefined;
    try {
      let event: StopEvent;
      do {
        this.isRefreshing = false;
        event = await go(this.machine.debuggee);
      } while (event.reason === 'pause' && this.isRefreshing);
      this.announce(event, reason);
    } catch (error) {
      this.print(`${messageOf(error)}\n`, 'stderr');
      this.announceStop({ reason: 'pause' });
    }
  }

  private announce(event: StopEvent, reason: string | undefined): void {
    switch (event.reason) {
      case 'step':
        if (event.returned) this.print(`Value returned is ${formatValue(this.machine.debuggee, event.returned)}\n`);
        return this.announceStop({ reason: reason ?? 'step' });
      case 'breakpoint': {
        for (const { error } of event.hits) if (error) this.print(`The condition failed: ${error.message}\n`, 'stderr');
        const hitBreakpointIds = event.hits.flatMap(({ breakpoint }) => this.breakpoints.idOf(breakpoint) ?? []);
        return this.announceStop({ reason: reason ?? 'breakpoint', hitBreakpointIds });
      }
      case 'pause':
        return this.announceStop({ reason: 'pause' });
      case 'history':
        return this.announceStop({ reason: 'entry', description: 'At the start of the recorded run' });
      case 'end':
        return this.end(event.ending);
    }
  }

  private end(ending: Ending): void {
    const { debuggee, launchable } = this.machine;
    if (ending.kind === 'trap' || ending.kind === 'fault') {
      const { diagnostic } = reportFailure(debuggee, ending);
      this.print(renderDiagnostic(diagnostic, { program: 'h5run' }), 'stderr');
      if (launchable.settings.noDebug) return this.exit(ExitCode.RUN_ERROR);
      this.failure = diagnostic;
      return this.announceStop({ reason: 'exception', text: diagnostic.message });
    }
    if (ending.kind === 'bad-input') {
      this.print(`The input '${ending.word}' is not a hexadecimal number from 0 to FFFF.\n`, 'stderr');
      return this.exit(ExitCode.INPUT_ERROR);
    }
    if (ending.kind === 'halt' && debuggee.map.isCompiled && !dialectOf(debuggee.map).printsOwnValues)
      this.print(`=> ${printProgramValue(debuggee, ending.address)}\n`);
    this.exit(ExitCode.SUCCESS);
  }

  private announceStop(body: dap.StoppedEvent['body']): void {
    this.stopped = new Inspector(this.machine.debuggee, this.numbering);
    this.sendEvent(new adapter.Event('stopped', { ...body, threadId: THREAD, allThreadsStopped: true }));
  }

  private exit(code: ExitCode): void {
    this.stopped = undefined;
    this.sendEvent(new adapter.ExitedEvent(code));
    this.sendEvent(new adapter.TerminatedEvent());
  }

  private print(text: string, category = 'console'): void {
    if (text) this.sendEvent(new adapter.OutputEvent(text, category));
  }
}

function messageOf(error: unknown): string {
  if (!(error instanceof CommandError)) return `internal error: ${describeError(error)}`;
  return error.fix ? `${error.message}: ${error.fix}` : error.message;
}
