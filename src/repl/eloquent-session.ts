/**
 * Eloquent's REPL. Each entry is compiled as an open program, whose top-level variables are cells that all entries
 * share, and is linked after the others.
 */
import { entryOf } from '../algorithms/maps.js';
import { OPEN_GLOBALS, OPEN_VECTORS } from '../codegen/h5vm/write/write-program.js';
import type { Program } from '../core/core.js';
import { prepareCore } from '../core/optimise.js';
import { externCell, LEAST_EXTERN_CELLS } from '../core/routines.js';
import { CommandError } from '../debugger/command-error.js';
import { printProgramValue, programValue } from '../debugger/inspect/dialects.js';
import type { Ending } from '../emulator/run.js';
import { type Analysed, analyseEloquent } from '../frontends/eloquent/analyse.js';
import { printExpanded } from '../frontends/eloquent/expanded/print.js';
import { ioModeOf } from '../frontends/eloquent/front-end.js';
import { isUnfinished } from '../frontends/eloquent/parse/read.js';
import { predefinedSyntax } from '../frontends/eloquent/scopes/predefined.js';
import { builtins } from '../frontends/eloquent/translate/builtins-all.js';
import { checkSymbolsFit, notesOn } from '../frontends/eloquent/translate/literals.js';
import { translate } from '../frontends/eloquent/translate/translate.js';
import { bundledLibrary } from '../library/library.js';
import { libraryReference, type Reference } from '../library/reference.js';
import type { IoMode } from '../machine/targets.js';
import { compileCore, type CompileOptions, frontEndOptions, userRamOf } from '../pipeline/compile.js';
import { LARGEST_SCALAR, UNBOUND } from '../runtime/layout.js';
import type { Diagnostics } from '../source/diagnostics.js';
import { SourceFile } from '../source/source-file.js';
import { asText } from './as-text.js';
import { listProcedure } from './assembly.js';
import { EarlyBindings } from './early-bindings.js';
import { referencesIn } from './references.js';
import type { Answer, EntryOptions, OpenSession, Reflection, Session, SessionMachine } from './session.js';
import { SessionSymbols } from './session-symbols.js';

const KEYWORDS = ['if', 'begin', 'define', 'assign', 'lambda', 'self'];

export const openEloquentSession: OpenSession = async (machine, options, objects, diagnostics) => {
  const session = new EloquentSession(machine, options);
  const nothing = new SourceFile('<runtime>', '', true);
  const program = session.translate(nothing, new Set(), diagnostics)?.program;
  const runtime = program && compileCore({ program, io: 'hex' }, options, { role: 'runtime' });
  const start =
    runtime && machine.load(runtime.text + (objects.length > 0 ? furtherArguments() : ''), objects, diagnostics);
  if (start === undefined) return undefined;
  machine.engine.counter = start;
  machine.engine.run(Infinity);
  session.globals.fill(UNBOUND);
  return session;
};

/** The user's assembly is linked before any `#extern` has been seen, so there have to be cells for every arity. */
function furtherArguments(): string {
  const cells = Array.from({ length: LARGEST_SCALAR }, (_, index) => externCell(index)).slice(LEAST_EXTERN_CELLS);
  return ['.section elq_arguments, ram', ...cells.map((name) => `.export ${name}\n${name}: .space 1`), ''].join('\n');
}

interface Entry {
  readonly program: Program;
  readonly analysed: Analysed;
  readonly io: IoMode;
  /** The cell of each top-level name, with those that this entry adds. */
  readonly numbers: Map<string, number>;
}

class EloquentSession implements Session, Reflection {
  readonly reflection = this;
  readonly isUnfinished = isUnfinished;
  private numbers = new Map<string, number>();
  private included = new Set<string>();
  private earlier: Analysed['leaves'] = { macros: new Map(), marks: 0, isDecimal: false };
  private readonly references = new Map<string, Reference>();
  private readonly earlyBindings = new EarlyBindings();
  /** Once an entry has used text, any later one may call it. */
  private io: IoMode = 'hex';
  private readonly symbols: SessionSymbols;
  /** How many constant vectors the entries so far have. */
  private vectors = 0;

  constructor(
    private readonly machine: SessionMachine,
    private readonly options: CompileOptions,
  ) {
    this.symbols = new SessionSymbols(machine.engine, userRamOf(options));
  }

  get globals(): Uint16Array {
    const first = this.machine.symbols.get('rt.globals')!;
    return this.machine.engine.cells.subarray(first, first + OPEN_GLOBALS);
  }

  names(): string[] {
    const names = [predefinedSyntax, builtins, bundledLibrary.entries, this.earlier.macros].flatMap((some) => [
      ...some.keys(),
    ]);
    return [...KEYWORDS, ...names, ...this.defined()].filter((name) => !/^%|#/.test(name));
  }

  describe(name: string): Reference | undefined {
    const isOwn = this.earlier.macros.has(name) || this.defined().includes(name);
    return isOwn ? (this.references.get(name) ?? { call: name, text: '' }) : libraryReference(name);
  }

  /** A name that is not defined is left as it is. */
  expand(form: SourceFile, diagnostics: Diagnostics): string[] | undefined {
    const known = new Set(this.names());
    const free = form.text.match(/[a-z][^\s()'";]*/g)?.filter((word) => !known.has(word));
    const analysed = this.analyse(form, new Set(this.included), diagnostics, { variables: free });
    return (
      analysed && printExpanded(analysed.program, analysed.resolution, analysed.leaves.isDecimal).trimEnd().split('\n')
    );
  }

  async assemblyOf(name: SourceFile, diagnostics: Diagnostics): Promise<string[] | undefined> {
    if (/[\s()]/.test(name.text.trim())) throw new CommandError('expected the name of a procedure');
    // A predefined procedure has code only once it has been used as a value.
    const ending = await this.run(name, diagnostics, {});
    if (!ending) return undefined;
    const { subject } = this.machine;
    const lines = ending.kind === 'halt' ? listProcedure(subject, programValue(subject, ending.address)) : undefined;
    if (!lines) throw new CommandError(`'${name.text.trim()}' is not a procedure`);
    return lines;
  }

  async enter(file: SourceFile, diagnostics: Diagnostics, options: EntryOptions = {}): Promise<Answer | undefined> {
    const ending = await this.run(file, diagnostics, options);
    if (!ending || ending.kind === 'empty') return ending && {};
    if (ending.kind !== 'halt') return { failure: ending };
    const { subject } = this.machine;
    return {
      value: printProgramValue(subject, ending.address),
      asText: asText(subject, programValue(subject, ending.address)),
    };
  }

  private async run(
    file: SourceFile,
    diagnostics: Diagnostics,
    { isLoaded, rereads }: EntryOptions,
  ): Promise<Ending | { kind: 'empty' } | undefined> {
    const { machine } = this;
    const included = new Set(rereads ? [] : this.included);
    const entry = this.translate(file, included, diagnostics, isLoaded);
    if (!entry) return undefined;
    const { io, numbers, analysed } = entry;
    const leaves = isLoaded ? { ...analysed.leaves, isDecimal: this.earlier.isDecimal } : analysed.leaves;
    if (analysed.program.forms.length === 0) {
      this.earlier = leaves;
      this.machine.engine.steps = 0;
      return { kind: 'empty' };
    }
    const refuse = (message: string): undefined =>
      void diagnostics.error('session-full', file.span(file.text.search(/\S/), file.text.search(/\S/) + 1), message, {
        fix: 'the definitions so far still work; put the program in a file to go further',
      });
    if (numbers.size > OPEN_GLOBALS) return refuse(`a session can have no more than ${OPEN_GLOBALS} top-level names`);
    const program = prepareCore(entry.program, this.options.level ?? 2, diagnostics);
    const assembly = compileCore({ program, io, notes: notesOn(this.symbols.table) }, this.options, {
      role: 'entry',
      firstVector: this.vectors,
    });
    const { instructions } = assembly;
    if (!assembly.fitsRuntime) return refuse('this entry has more values at once than a session has cells for');
    if (this.vectors + assembly.vectors > OPEN_VECTORS)
      return refuse(`a session can have no more than ${OPEN_VECTORS} constant vectors`);
    if (instructions > machine.freeInstructions) {
      return refuse(
        `the code space is full: this entry needs ${instructions} instructions, and ${machine.freeInstructions} are free`,
      );
    }
    const start = machine.load(assembly.text, [], diagnostics);
    if (start === undefined) return undefined;
    if (machine.freeDrive > this.symbols.firstCell) {
      machine.unload();
      return refuse('the drive is full: it holds the strings, the quoted data and the names of symbols');
    }

    this.symbols.keep();
    this.vectors += assembly.vectors;
    this.numbers = numbers;
    this.earlier = leaves;
    for (const [name, reference] of referencesIn(analysed)) this.references.set(name, reference);
    if (io === 'text') this.io = io;
    const ending = await machine.run(start, this.io);
    if (!assembly.leavesPointers) machine.unload();
    if (ending.kind !== 'halt') return ending;
    this.included = new Set([...this.included, ...included]);
    this.earlyBindings.enter(analysed.defined, analysed.resolution, assembly.leavesPointers, diagnostics);
    return ending;
  }

  /** `variables` are taken to be defined too. */
  private analyse(
    file: SourceFile,
    included: Set<string>,
    diagnostics: Diagnostics,
    { isLoaded = false, variables = [] as readonly string[] },
  ): Analysed | undefined {
    const isDecimal = this.earlier.isDecimal && !isLoaded;
    const session = { ...this.earlier, isDecimal, variables: new Set([...this.defined(), ...variables]) };
    return analyseEloquent(file, { ...frontEndOptions(this.options), builtins, included, session }, diagnostics);
  }

  translate(file: SourceFile, included: Set<string>, diagnostics: Diagnostics, isLoaded = false): Entry | undefined {
    const analysed = this.analyse(file, included, diagnostics, { isLoaded });
    if (!analysed) return undefined;
    const numbers = new Map(this.numbers);
    const numberOf = (name: string): number => entryOf(numbers, name, () => numbers.size);
    const { resolution } = analysed;
    const program = translate(analysed.program, resolution, {
      literals: this.symbols.literals(),
      session: { numberOf },
    });
    if (!checkSymbolsFit(this.symbols.table, diagnostics)) return undefined;
    return {
      program: { ...program, symbolLimit: this.symbols.limit },
      analysed,
      io: ioModeOf(resolution),
      numbers,
    };
  }

  /** A `define` that trapped has defined nothing. */
  private defined(): string[] {
    return [...this.numbers].flatMap(([name, number]) => (this.globals[number] === UNBOUND ? [] : name));
  }
}
