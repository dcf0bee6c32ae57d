/** A REPL's session, whatever the language, and the machine that lives on under it. */
import { ProgramMap } from '../debugger/inspect/program-map.js';
import type { Subject } from '../debugger/inspect/values.js';
import type { Devices, Engine } from '../emulator/engine.js';
import { type Ending, Run, type RunHost } from '../emulator/run.js';
import type { Reference } from '../library/reference.js';
import type { DebugFile, DebugInfo, DebugLine, DebugLocation, DebugScope } from '../machine/formats/debug-info.js';
import type { ObjectFile } from '../machine/formats/object.js';
import { decodeInstruction, INSTRUCTION_BYTES } from '../machine/instructions.js';
import { GRAPHICS_ROM, type IoMode, type Target } from '../machine/targets.js';
import { assemble, link } from '../pipeline/assembly.js';
import type { CompileOptions } from '../pipeline/compile.js';
import type { Diagnostics } from '../source/diagnostics.js';
import { SourceFile } from '../source/source-file.js';

export interface Session {
  /** Whether the text so far needs another line. */
  isUnfinished(text: string): boolean;
  /** For completion. */
  names(): Iterable<string>;
  /** Gives nothing once it has reported why the text could not run. */
  enter(file: SourceFile, diagnostics: Diagnostics, options?: EntryOptions): Promise<Answer | undefined>;
  /** Only a compiled language has this. */
  readonly reflection?: Reflection;
}

export interface EntryOptions {
  /** Set for a file, which prints no values, and has a base for numbers of its own. */
  readonly isLoaded?: boolean;
  /** Whether files that have been included before are read again. */
  readonly rereads?: boolean;
}

/** What a session can say about its code. Those that give lines give nothing once they have reported an error. */
export interface Reflection {
  describe(name: string): Reference | undefined;
  expand(form: SourceFile, diagnostics: Diagnostics): string[] | undefined;
  assemblyOf(name: SourceFile, diagnostics: Diagnostics): Promise<string[] | undefined>;
}

export interface Answer {
  /** Unless the language prints its own. */
  readonly value?: string;
  /** The value as a string, if it is a list that looks like text. */
  readonly asText?: string;
  /** Set if the run ended in a way that the terminal has to report. */
  readonly failure?: Ending;
}

/** `objects` are the user's, to be linked with the runtime. Gives nothing once it has reported an error. */
export type OpenSession = (
  machine: SessionMachine,
  options: CompileOptions,
  objects: readonly ObjectFile[],
  diagnostics: Diagnostics,
) => Promise<Session | undefined>;

export interface MachineSettings {
  readonly target: Target;
  readonly createEngine: (target: Target, devices: Devices) => Engine;
  /** If given, it holds whatever an entry asks for. */
  readonly io?: IoMode;
  /** For each run. */
  readonly maxSteps?: number;
  readonly maxFrames?: number;
}

export class SessionMachine {
  readonly engine: Engine;
  /** What all that has been loaded exports. */
  readonly symbols = new Map<string, number>();
  /** While this is set, output is dropped. */
  isMuted = false;
  /** The first free instruction, and the first free cells of the drive and the graphics ROM. */
  private origin: { readonly code: number; readonly drive: number; readonly graphics: number };
  private readonly loaded: { readonly origin: SessionMachine['origin']; readonly debug: DebugInfo }[] = [];
  private map: ProgramMap | undefined;
  private devices: Devices | undefined;
  private isMidLine = false;
  private current: { readonly io: IoMode; readonly run: Run } | undefined;

  constructor(
    private readonly host: RunHost,
    private readonly settings: MachineSettings,
  ) {
    const { target, createEngine } = settings;
    this.engine = createEngine(target, {
      read: () => this.devices?.read(),
      write: (value) => {
        if (this.isMuted) return;
        this.isMidLine = value !== 0x0a && this.current?.io === 'text';
        this.devices?.write(value);
      },
    });
    this.origin = { code: 0, drive: target.drive.first, graphics: GRAPHICS_ROM.first };
  }

  get subject(): Subject {
    return { engine: this.engine, map: (this.map ??= new ProgramMap(joined(this.loaded.map(({ debug }) => debug)))) };
  }

  /** Links generated assembly after what is there, and gives the address of its start. */
  load(text: string, objects: readonly ObjectFile[], diagnostics: Diagnostics): number | undefined {
    const { engine, origin, symbols } = this;
    const target = engine.target.name;
    const object = assemble(new SourceFile('<entry>', text), { target }, diagnostics);
    const linked = object && link([object, ...objects], { target, origin, symbols, keepAll: true }, diagnostics);
    if (!linked) return undefined;
    engine.loadCode(linked.image, origin.code);
    engine.cells.set(linked.drive, origin.drive);
    engine.cells.set(linked.graphics, origin.graphics);
    for (const [name, value] of linked.exports) symbols.set(name, value);
    this.loaded.push({ origin, debug: linked.debug });
    this.origin = {
      code: origin.code + linked.image.length / INSTRUCTION_BYTES,
      drive: origin.drive + linked.drive.length,
      graphics: origin.graphics + linked.graphics.length,
    };
    this.map = undefined;
    return origin.code;
  }

  /** Frees the room of the last load, to which nothing may point any more. Reports on it hold until the next. */
  unload(): void {
    const { map } = this.subject;
    this.origin = this.loaded.pop()!.origin;
    this.map = map;
  }

  /** Back to a machine with nothing loaded. */
  reset(): void {
    while (this.loaded.length > 0) this.origin = this.loaded.pop()!.origin;
    this.symbols.clear();
    this.engine.cells.fill(0);
  }

  /** Prints a line of its own among the machine's output. */
  say(line: string): void {
    this.host.output(new TextEncoder().encode(`${this.isMidLine ? '\n' : ''}${line}\n`));
    this.isMidLine = false;
  }

  /** The first cell of the drive that nothing has been loaded to. */
  get freeDrive(): number {
    return this.origin.drive;
  }

  get freeInstructions(): number {
    return this.engine.code.length / INSTRUCTION_BYTES - this.origin.code;
  }

  /** However it ends, the heap is whole. */
  async run(address: number, wanted: IoMode): Promise<Ending> {
    const { engine, settings } = this;
    const io = settings.io ?? wanted;
    if (this.current?.io !== io) {
      const adopt = (devices: Devices): Engine => ((this.devices = devices), engine);
      this.current = { io, run: new Run(adopt, this.host, { ...settings, io }) };
    }
    engine.counter = address;
    engine.steps = 0;
    this.current.run.streams.reopen();
    this.current.run.rewindTo(0);
    const ending = await this.current.run.proceed();
    const { steps } = engine;
    if (ending.kind === 'interrupt' || ending.kind === 'step-limit') this.finishAllocating();
    engine.steps = steps;
    if (ending.kind === 'bad-input') this.current = undefined;
    return ending;
  }

  interrupt(): void {
    this.current?.run.interrupt();
  }

  /** Compiled code makes no jump of its own in the middle of an allocation, other than forwards or to the runtime. */
  private finishAllocating(): void {
    const { engine, map } = this.subject;
    const isRuntime = (address: number): boolean => map.ownerAt(address)?.kind === 'routine';
    const { devices } = this;
    this.devices = undefined;
    for (let isWhole = false; !isWhole;) {
      const from = engine.counter;
      const { mnemonic } = decodeInstruction(engine.code, from);
      const { kind } = engine.run(1);
      const isJump = ['jmp', 'skmz', 'call', 'ret'].includes(mnemonic);
      isWhole = (kind !== 'budget' && kind !== 'frame') || (isJump && !isRuntime(from) && !isRuntime(engine.counter));
    }
    this.devices = devices;
  }
}

function joined(parts: readonly DebugInfo[]): DebugInfo {
  const [files, scopes, lines]: [DebugFile[], DebugScope[], DebugLine[]] = [[], [], []];
  for (const part of parts) {
    const [firstFile, firstScope] = [files.length, scopes.length];
    const moved = (at: DebugLocation | undefined): DebugLocation | undefined =>
      at && { ...at, file: at.file + firstFile, scope: at.scope === undefined ? undefined : at.scope + firstScope };
    for (const file of part.files) files.push(file);
    for (const { name, inlinedAt } of part.scopes) scopes.push({ name, inlinedAt: moved(inlinedAt) });
    for (const { address, location } of part.lines) lines.push({ address, location: moved(location) });
  }
  // The cells that entries use go by many names, of which none holds for all.
  const symbols = parts.flatMap((part, at) => part.symbols.filter(({ space }) => at === 0 || space === 'code'));
  return { ...parts[0], symbols, files, scopes, lines, notes: parts.flatMap(({ notes }) => notes) };
}
