/**
 * The REPL of HLisp and PREVSL. The machine runs the image of an empty program, and halts. Each form is then written
 * to the free part of its drive, and the machine goes on. A form that fails, for whatever reason, is undone by putting
 * all of the memory back.
 */
import { reportFailure } from '../debugger/inspect/report.js';
import type { Ending } from '../emulator/run.js';
import { DriveLayout, type FormData } from '../frontends/symbolic/drive-layout.js';
import { constantsOf, translateScript } from '../frontends/symbolic/front-end.js';
import type { Extension, Form, Reader, SymbolicLanguage } from '../frontends/symbolic/language.js';
import type { Pool } from '../frontends/symbolic/pool.js';
import type { ObjectFile } from '../machine/formats/object.js';
import { type CompileOptions, compileTranslation, frontEndOptions } from '../pipeline/compile.js';
import { Mailbox } from '../runtime/evaluators/mailbox.js';
import { FIRST_SYMBOL, SYMBOL_LIMIT } from '../runtime/layout.js';
import { type Diagnostic, Diagnostics } from '../source/diagnostics.js';
import { harmless } from '../source/excerpt.js';
import { describePlace } from '../source/render.js';
import { SourceFile } from '../source/source-file.js';
import type { Answer, EntryOptions, OpenSession, Session, SessionMachine } from './session.js';

/** Enough for most sessions. Each further symbol would be a cell less of heap. */
const FIRST_SYMBOL_LIMIT = 0x700;

const DRIVE_FULL = 'the drive has no room left for the text and names of this form';
const NO_ROOM_FOR_SYMBOLS = 'the heap is too full to make room for more symbols';

export function sessionOf<Each extends Form>(language: SymbolicLanguage<Each>): OpenSession {
  return async (machine, options, objects, diagnostics) => {
    const session = new SymbolicSession(language, machine, options, objects);
    return (await session.start({ extensions: [], symbolLimit: FIRST_SYMBOL_LIMIT }, diagnostics))
      ? session
      : undefined;
  };
}

/** What is fixed when an evaluator is built. */
interface Plan {
  readonly extensions: readonly Extension[];
  readonly symbolLimit: number;
}

interface Evaluator extends Plan {
  readonly pool: Pool;
  readonly layout: DriveLayout;
  /** The address of the `halt` at which it waits. */
  readonly pause: number;
}

class SymbolicSession<Each extends Form> implements Session {
  private readonly read: Reader<Each>;
  /** The forms that may have left a trace, in case the evaluator has to be built again. */
  private readonly history: Each[] = [];
  private evaluator!: Evaluator;

  constructor(
    private readonly language: SymbolicLanguage<Each>,
    private readonly machine: SessionMachine,
    private readonly options: CompileOptions,
    private readonly objects: readonly ObjectFile[],
  ) {
    this.read = language.createReader();
  }

  isUnfinished(text: string): boolean {
    return this.language.isUnfinished(text);
  }

  /** The evaluator's messages are symbols too. */
  names(): string[] {
    return this.evaluator.pool.names.filter((name) => !/[\s()"]|^<\w+>$|^\.+$/.test(name));
  }

  async enter(
    file: SourceFile,
    diagnostics: Diagnostics,
    { isLoaded }: EntryOptions = {},
  ): Promise<Answer | undefined> {
    const isAloud = !isLoaded;
    const { machine } = this;
    // An entry's error is one line among the values. A file's has its place, like a compiler's.
    const report = (diagnostic: Diagnostic): void => {
      if (!isAloud || diagnostic.severity === 'warning') return diagnostics.add(diagnostic);
      const { place, message } = diagnostic;
      machine.say(harmless(`error: ${place === undefined ? '' : `${describePlace(place)}: `}${message}`));
    };
    const found = new Diagnostics();
    const forms = this.read(file, found);
    const constants = forms && (await this.extend(forms, found)) && (await this.admit(forms, found));
    const firstError = found.all.find(({ severity }) => severity === 'error');
    for (const each of found.all) if (!isAloud || each === firstError || each.severity === 'warning') report(each);
    if (!constants) return undefined;

    let steps = 0;
    for (const [at, form] of forms.entries()) {
      const failure = await this.evaluate(constants[at], isAloud);
      machine.engine.steps = steps += machine.engine.steps;
      if (typeof failure === 'object') return { failure };
      if (failure) report({ severity: 'error', id: 'trap', message: failure, place: isAloud ? undefined : form.span });
      else if (this.language.hasEffects || machine.engine.cells[Mailbox.KEEPS_TEXT]) this.history.push(form);
    }
    return {};
  }

  /** Builds an evaluator in place of any other, and runs it up to its first halt. */
  async start(plan: Plan, diagnostics: Diagnostics): Promise<boolean> {
    const { language, machine, options } = this;
    const { cells, target } = machine.engine;
    const file = new SourceFile('<session>', '', true);
    const translation = translateScript(language, { ...plan, file, forms: [] }, frontEndOptions(options), diagnostics);
    if (!translation) return false;
    machine.reset();
    // Until there is an extension, nothing can call the user's assembly, or define what it imports.
    const objects = plan.extensions.length > 0 ? this.objects : [];
    const start = machine.load(compileTranslation(translation, options, diagnostics), objects, diagnostics);
    if (start === undefined) return false;
    cells[Mailbox.INTERACTIVE] = cells[Mailbox.QUIET] = 1;
    const ending = await machine.run(start, 'text');
    if (ending.kind !== 'halt' || machine.subject.map.ownerAt(ending.address)?.name !== 'pause') {
      diagnostics.add(this.explain(ending));
      return false;
    }
    const { pool, symbolLimit } = translation;
    const layout = new DriveLayout(pool, machine.freeDrive, target.drive.last + 1);
    this.evaluator = { extensions: plan.extensions, symbolLimit, pool, layout, pause: ending.address };
    return true;
  }

  /** Moves the session to a new evaluator, by telling it the story so far. If that fails, it moves back. */
  private async rebuild(plan: Plan, diagnostics: Diagnostics): Promise<boolean> {
    const before = this.evaluator;
    if ((await this.start(plan, diagnostics)) && (await this.replay())) return true;
    await this.start(before, new Diagnostics());
    await this.replay();
    return false;
  }

  private async replay(): Promise<boolean> {
    const { language, machine, history } = this;
    const constants = constantsOf(language, history, this.evaluator.pool, new Diagnostics());
    let isWhole = constants !== undefined;
    machine.isMuted = true;
    for (const form of constants ?? []) if ((await this.evaluate(form, false)) !== undefined) isWhole = false;
    machine.isMuted = false;
    return isWhole;
  }

  /** Primitives are compiled into the evaluator. */
  private async extend(forms: readonly Each[], diagnostics: Diagnostics): Promise<boolean> {
    const named = this.language.extensions?.(forms, frontEndOptions(this.options), diagnostics) ?? [];
    if (diagnostics.errorCount > 0 || named.length === 0) return diagnostics.errorCount === 0;
    const { extensions, symbolLimit } = this.evaluator;
    const others = extensions.filter(({ identity }) => !named.some((each) => each.identity === identity));
    if (await this.rebuild({ extensions: [...others, ...named], symbolLimit }, diagnostics)) return true;
    const message = 'with these primitives an earlier entry would fail, so they are left out';
    if (diagnostics.errorCount === 0) diagnostics.error('late-source', undefined, message);
    return false;
  }

  /** Makes room for the symbols of some forms, and gives their constants. */
  private async admit(forms: readonly Each[], diagnostics: Diagnostics): Promise<FormData[] | undefined> {
    const { pool, layout, extensions, symbolLimit } = this.evaluator;
    const { symbolCount } = pool;
    const constants = constantsOf(this.language, forms, pool, diagnostics);
    const { isOverfull } = layout;
    if (constants && !isOverfull && FIRST_SYMBOL + pool.symbolCount <= symbolLimit) return constants;
    pool.truncate(symbolCount);
    if (!constants) return undefined;
    if (!isOverfull && (await this.rebuild({ extensions, symbolLimit: SYMBOL_LIMIT }, diagnostics))) {
      return this.admit(forms, diagnostics);
    }
    return void diagnostics.error('session-full', forms[0].span, isOverfull ? DRIVE_FULL : NO_ROOM_FOR_SYMBOLS);
  }

  /** Gives the message of an error, or an interruption. */
  private async evaluate(form: FormData, isAloud: boolean): Promise<string | Ending | undefined> {
    const { layout, pause } = this.evaluator;
    const { cells } = this.machine.engine;
    const [memory, pairsEnd] = [cells.slice(), layout.pairsEnd];
    layout.add(form);
    const ending = layout.isOverfull ? undefined : await this.resume(pairsEnd, isAloud);
    const isDone = ending?.kind === 'halt' && ending.address === pause;
    if (isDone && cells[Mailbox.KEEPS_FORMS]) return undefined;
    layout.dropLastForm();
    if (!isDone || !cells[Mailbox.KEEPS_TEXT]) layout.dropPairsFrom(pairsEnd);
    if (isDone) return undefined;
    const failure = !ending ? DRIVE_FULL : ending.kind === 'interrupt' ? ending : this.explain(ending).message;
    cells.set(memory);
    return failure;
  }

  /** Has the machine evaluate the last form in the drive. No value points into a table, so those are written afresh. */
  private resume(newPairs: number, isAloud: boolean): Promise<Ending> {
    const { layout, pause } = this.evaluator;
    const { cells } = this.machine.engine;
    const tables = layout.tablesAt(layout.tablesStart);
    cells.set(layout.pairCellsFrom(newPairs), newPairs);
    cells.set(tables.cells, layout.tablesStart);
    cells[Mailbox.NAMES] = tables.names;
    cells[Mailbox.FORMS] = tables.forms;
    cells[Mailbox.FORM] = layout.formCount - 1;
    cells[Mailbox.QUIET] = isAloud ? 0 : 1;
    cells[Mailbox.KEEPS_TEXT] = 0;
    return this.machine.run(pause + 1, 'text');
  }

  private explain(ending: Ending): Diagnostic {
    if (ending.kind === 'trap' || ending.kind === 'fault' || ending.kind === 'step-limit') {
      return reportFailure(this.machine.subject, ending).diagnostic;
    }
    return { severity: 'error', id: ending.kind, message: 'the machine was stopped before it had a value' };
  }
}
