/**
 * The REPL of HLisp and PREVSL. The machine runs the image of an empty program, and halts. Each form is then written
 * to the free part of its drive, constant pairs from below and tables from above, and the machine goes on. A form that
 * fails, for whatever reason, is undone by putting all of the memory back.
 */
import { immediate } from '../core/constants.js';
import type { Constant } from '../core/core.js';
import { prepareCore } from '../core/optimise.js';
import { reportFailure } from '../debugger/report.js';
import type { Ending } from '../emulator/run.js';
import { constantsOf, roomForPairs, translateProgram } from '../frontends/symbolic/front-end.js';
import type { Extension, Form, Reader, SymbolicLanguage } from '../frontends/symbolic/language.js';
import { Pool } from '../frontends/symbolic/pool.js';
import { Storage, tableCells } from '../frontends/symbolic/storage.js';
import type { ObjectFile } from '../machine/object.js';
import { PAIR_CELLS } from '../runtime/layout.js';
import { Mailbox } from '../runtime/mailbox.js';
import { type Diagnostic, Diagnostics } from '../source/diagnostics.js';
import { harmless } from '../source/excerpt.js';
import { describePlace } from '../source/render.js';
import { SourceFile } from '../source/source-file.js';
import { compileCore, type CompileOptions, frontEndOptions } from './compile.js';
import type { Answer, OpenSession, Session, SessionMachine } from './session.js';

export function sessionOf<Each extends Form>(language: SymbolicLanguage<Each>): OpenSession {
  return async (machine, options, objects, diagnostics) => {
    const session = new SymbolicSession(language, machine, options, objects);
    return (await session.start([], diagnostics)) ? session : undefined;
  };
}

/** A started evaluator, and what has been put in its drive. */
interface Evaluator {
  readonly extensions: readonly Extension[];
  readonly pool: Pool;
  readonly storage: Storage;
  /** The `halt` at which it waits, and the first cell of the drive that its image does not use. */
  readonly pause: number;
  readonly firstPair: number;
  /** The stored forms to which it may yet go back. */
  forms: readonly Constant[];
}

const DRIVE_FULL = 'the drive has no room left for the text and names of this form';

class SymbolicSession<Each extends Form> implements Session {
  private readonly read: Reader<Each>;
  /** What has run without an error, in a language whose evaluator may have to be built again. */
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
    return this.evaluator.pool.names.filter((name) => !/[\s()"<>]|^\.+$/.test(name));
  }

  async enter(file: SourceFile, diagnostics: Diagnostics, isAloud = true): Promise<Answer | undefined> {
    const found = new Diagnostics();
    const forms = this.read(file, found);
    const isReady = forms !== undefined && (await this.extend(forms, found));
    const constants = isReady ? this.constantsOf(forms, found) : undefined;
    // An entry's error is one line among the values. A file's has its place, like a compiler's.
    const report = (diagnostic: Diagnostic): void => {
      if (!isAloud || diagnostic.severity === 'warning') return diagnostics.add(diagnostic);
      const { place, message } = diagnostic;
      this.machine.say(harmless(`error: ${place === undefined ? '' : `${describePlace(place)}: `}${message}`));
    };
    const firstError = found.all.find(({ severity }) => severity === 'error');
    for (const each of found.all) if (!isAloud || each === firstError || each.severity === 'warning') report(each);
    if (!forms || !constants) return undefined;

    let steps = 0;
    for (const [at, form] of forms.entries()) {
      const failure = await this.evaluate(constants[at], isAloud);
      this.machine.engine.steps = steps += this.machine.engine.steps;
      if (failure === undefined && this.language.extensions) this.history.push(form);
      if (typeof failure === 'object') return { lines: [], failure };
      if (failure) report({ severity: 'error', id: 'trap', message: failure, place: isAloud ? undefined : form.span });
    }
    return { lines: [] };
  }

  /** Builds an evaluator with these extensions, in place of any other, and runs it up to its first halt. */
  async start(extensions: readonly Extension[], diagnostics: Diagnostics): Promise<boolean> {
    const { language, machine, options } = this;
    const { cells } = machine.engine;
    const [file, pool] = [new SourceFile('<session>', '', true), new Pool()];
    const script = { file, forms: [], extensions };
    const translation = translateProgram(language, script, pool, frontEndOptions(options), diagnostics);
    if (!translation) return false;
    const program = prepareCore(translation.program, diagnostics);
    const { text } = compileCore({ ...translation, program }, file, options, {});
    machine.reset();
    // Until there is an extension, nothing can call the user's assembly, or define what it imports.
    const start = machine.load(text, extensions.length > 0 ? this.objects : [], diagnostics);
    if (start === undefined) return false;
    cells[Mailbox.INTERACTIVE] = cells[Mailbox.QUIET] = 1;
    const ending = await machine.run(start, 'text');
    if (ending.kind !== 'halt' || machine.subject.map.ownerAt(ending.address)?.name !== 'pause') {
      diagnostics.add(this.explain(ending));
      return false;
    }
    const [storage, firstPair] = [new Storage(), machine.freeDrive];
    this.evaluator = { extensions, pool, storage, pause: ending.address, firstPair, forms: [] };
    return true;
  }

  /** Primitives are compiled into the evaluator, so new ones take a new machine, which is told the story so far. */
  private async extend(forms: readonly Each[], diagnostics: Diagnostics): Promise<boolean> {
    const named = this.language.extensions?.(forms, frontEndOptions(this.options), diagnostics) ?? [];
    if (diagnostics.errorCount > 0 || named.length === 0) return diagnostics.errorCount === 0;
    const before = this.evaluator.extensions;
    const others = before.filter(({ identity }) => !named.some((each) => each.identity === identity));
    const isStarted = await this.start([...others, ...named], diagnostics);
    if (!isStarted) await this.start(before, new Diagnostics());
    for (const form of this.constantsOf(this.history, diagnostics) ?? []) await this.evaluate(form, false);
    return isStarted;
  }

  private constantsOf(forms: readonly Each[], diagnostics: Diagnostics): Constant[] | undefined {
    const { pool } = this.evaluator;
    const { symbolCount } = pool;
    const constants = constantsOf(this.language, forms, pool, diagnostics);
    if (constants && this.tablesStart([]) >= this.pairsEnd) return constants;
    if (constants) diagnostics.error('drive-full', forms[0].span, DRIVE_FULL);
    pool.truncate(symbolCount);
    return undefined;
  }

  /** Gives the message of an error, or an interruption. */
  private async evaluate(form: Constant, isAloud: boolean): Promise<string | Ending | undefined> {
    const { machine, evaluator } = this;
    const { storage, pause } = evaluator;
    const { cells } = machine.engine;
    const [memory, pairsBefore] = [cells.slice(), storage.pairs.size];
    const room = roomForPairs(evaluator.firstPair, this.tablesStart([...evaluator.forms, form]));
    const forms = [...evaluator.forms, storage.store(form, room)];
    if (this.tablesStart(forms) < this.pairsEnd) {
      storage.truncate(pairsBefore);
      return DRIVE_FULL;
    }
    this.write(forms, pairsBefore);
    cells[Mailbox.FORM] = forms.length - 1;
    cells[Mailbox.QUIET] = isAloud ? 0 : 1;
    cells[Mailbox.KEEPS_TEXT] = 0;

    const ending = await machine.run(pause + 1, 'text');
    const isDone = ending.kind === 'halt' && ending.address === pause;
    if (isDone && cells[Mailbox.KEEPS_FORMS]) evaluator.forms = forms;
    else if (!isDone || !cells[Mailbox.KEEPS_TEXT]) storage.truncate(pairsBefore);
    if (isDone) return undefined;
    const failure = ending.kind === 'interrupt' ? ending : this.explain(ending).message;
    cells.set(memory);
    return failure;
  }

  private explain(ending: Ending): Diagnostic {
    if (ending.kind === 'trap' || ending.kind === 'fault' || ending.kind === 'step-limit') {
      return reportFailure(this.machine.subject, ending).diagnostic;
    }
    return { severity: 'error', id: ending.kind, message: 'the machine was stopped before it had a value' };
  }

  private get pairsEnd(): number {
    const { firstPair, storage } = this.evaluator;
    return firstPair + PAIR_CELLS * storage.pairs.size;
  }

  private tablesStart(forms: readonly Constant[]): number {
    const cells = forms.reduce((sum, form) => sum + tableCells(form), 1 + this.evaluator.pool.nameTable().length);
    return this.machine.engine.target.drive.last + 1 - cells;
  }

  /** No value points into a table, so they are all written afresh. */
  private write(forms: readonly Constant[], firstNewPair: number): void {
    const { pool, storage, firstPair } = this.evaluator;
    const { cells } = this.machine.engine;
    let free = this.tablesStart(forms);
    const place = (words: readonly number[]): number => {
      cells.set(words, free);
      return (free += words.length) - words.length;
    };
    const wordOf = (constant: Constant): number => {
      if (constant.kind === 'table') return place(constant.cells.map(wordOf));
      return constant.kind === 'pair' ? firstPair + PAIR_CELLS * storage.pairs.get(constant)! : immediate(constant)!;
    };
    for (const [pair, number] of storage.pairs) {
      if (number >= firstNewPair) cells.set([wordOf(pair.car), wordOf(pair.cdr)], wordOf(pair));
    }
    cells[Mailbox.NAMES] = place(pool.nameTable());
    cells[Mailbox.FORMS] = place([forms.length, ...forms.map(wordOf)]);
  }
}
