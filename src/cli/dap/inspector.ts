/** Answers the requests that look at a stopped program. Its frames and references hold until the program moves. */
import { Handles } from '@vscode/debugadapter';
import type { DebugProtocol as dap } from '@vscode/debugprotocol';
import { basename, resolve } from 'node:path';
import { CommandError } from '../../debugger/command-error.js';
import type { Debuggee } from '../../debugger/control/debuggee.js';
import { formatValue, partsOf, type Value } from '../../debugger/expressions/value.js';
import { globalsIn, localsIn, type Scope } from '../../debugger/expressions/variables.js';
import type { Frame } from '../../debugger/inspect/frames.js';
import type { DebugLocation } from '../../machine/formats/debug-info.js';
import { hex } from '../../machine/hex.js';
import { installedPath } from '../editor/library-files.js';

/** What opens in the editor's list of variables. Only a scope has a `frame`. */
interface Container {
  readonly contents: () => Scope;
  readonly frame?: Frame;
}

/** Turn our lines and columns, which count from 1, into the client's. */
export interface Numbering {
  line(line: number): number;
  column(column: number): number;
}

export class Inspector {
  private readonly containers = new Handles<Container>();

  constructor(
    private readonly debuggee: Debuggee,
    private readonly numbering: Numbering,
  ) {}

  /** The frames before the selected one are the library's, or are inlined at the line that the user asked for. */
  stackTrace({ startFrame = 0, levels }: dap.StackTraceArguments): dap.StackTraceResponse['body'] {
    const { frames, selected, map } = this.debuggee;
    const first = selected + startFrame;
    const stackFrames = frames
      .slice(first, levels ? first + levels : undefined)
      .map(({ name, location, activation }, at): dap.StackFrame => ({
        id: first + at + 1,
        name: name ?? hex(activation.address, 4),
        ...(location ? this.placeOf(location) : { line: 0, column: 0 }),
        presentationHint: map.isUsers(location) ? 'normal' : 'subtle',
      }));
    return { stackFrames, totalFrames: frames.length - selected };
  }

  scopes({ frameId }: dap.ScopesArguments): dap.ScopesResponse['body'] {
    const { debuggee, containers } = this;
    const frame = this.frame(frameId);
    const scope = (name: string, contents: () => Scope): dap.Scope => ({
      name,
      variablesReference: containers.create({ contents, frame }),
      expensive: false,
    });
    return { scopes: [scope('Locals', () => localsIn(debuggee, frame)), scope('Globals', () => globalsIn(debuggee))] };
  }

  variables({ variablesReference }: dap.VariablesArguments): dap.VariablesResponse['body'] {
    const { variables, missing } = this.container(variablesReference).contents();
    const shown = variables.map(({ name, value, isEclipsed }) => ({
      name: isEclipsed ? `${name} (eclipsed)` : name,
      ...this.shown(value),
    }));
    return { variables: [...shown, ...(missing ? [{ name: '(note)', value: missing, variablesReference: 0 }] : [])] };
  }

  evaluate({ expression, frameId }: dap.EvaluateArguments): dap.EvaluateResponse['body'] {
    const { value, variablesReference } = this.shown(this.debuggee.evaluate(expression.trim(), this.frame(frameId)));
    return { result: value, variablesReference };
  }

  /** `warn` hears if the change may not have its full effect. */
  setVariable(
    { variablesReference, name, value }: dap.SetVariableArguments,
    warn: (message: string) => void,
  ): dap.SetVariableResponse['body'] {
    const { frame } = this.container(variablesReference);
    if (!frame) throw new CommandError('only a variable can be changed, and not a part of its value');
    const warning = this.debuggee.assign(name, value, frame);
    if (warning) warn(warning);
    return this.shown(this.debuggee.evaluate(name, frame));
  }

  private placeOf(location: DebugLocation): Pick<dap.StackFrame, 'source' | 'line' | 'column'> {
    const { map } = this.debuggee;
    const { file, line, column } = map.place(location);
    const path = map.isUsers(location) ? resolve(file) : installedPath(file);
    const { numbering } = this;
    return { source: { name: basename(file), path }, line: numbering.line(line), column: numbering.column(column) };
  }

  private shown(value: Value): { value: string; variablesReference: number } {
    const { debuggee, containers } = this;
    const variables = partsOf(debuggee, value);
    const variablesReference = variables.length > 0 ? containers.create({ contents: () => ({ variables }) }) : 0;
    return { value: formatValue(debuggee, value), variablesReference };
  }

  private frame(id: number | undefined): Frame {
    const frame = id === undefined ? this.debuggee.frame : this.debuggee.frames[id - 1];
    if (!frame) throw new CommandError(`there is no frame ${id}`);
    return frame;
  }

  private container(reference: number): Container {
    const container = this.containers.get(reference);
    if (!container) throw new CommandError('those variables are gone, since the program has moved on');
    return container;
  }
}
