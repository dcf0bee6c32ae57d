/** A program of a symbolic Lisp becomes its language's evaluator, followed by the program as data in the drive. */
import { MAX_SYMBOLS } from '../../core/symbols.js';
import { quote } from '../../machine/quote.js';
import { targets } from '../../machine/targets.js';
import { FIRST_SYMBOL, SYMBOL_LIMIT } from '../../runtime/layout.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import type { SourceFile } from '../../source/source-file.js';
import { notesOn } from '../eloquent/translate/literals.js';
import type { FrontEnd, FrontEndOptions, Translation } from '../front-end.js';
import { DriveLayout, type FormData } from './drive-layout.js';
import { prepareEvaluator } from './evaluator.js';
import type { Extension, Form, SymbolicLanguage } from './language.js';
import { Pool } from './pool.js';
import { reportFullDrive } from './read.js';
import { writeScriptData } from './script-data.js';

/** The drive's first cells are left for the evaluator's own constants, and for those of extensions if there are any. */
const RESERVE = 0x20;
const EXTENSIONS_RESERVE = 0x800;

export function frontEndOf<Each extends Form>(language: SymbolicLanguage<Each>): FrontEnd {
  const translateAll: FrontEnd['translateAll'] = (files, options, diagnostics) => {
    const errorsBefore = diagnostics.errorCount;
    const { first, last } = targets[options.target].drive;
    const read = language.createReader(last + 1 - first);
    const forms = files.flatMap((file) => read(file, diagnostics) ?? []);
    const extensions = language.extensions?.(forms, options, diagnostics) ?? [];
    if (diagnostics.errorCount > errorsBefore) return undefined;
    return translateScript(language, { file: files[0], forms, extensions }, options, diagnostics);
  };
  return {
    ending: language.ending,
    translate: (file, options, diagnostics) => translateAll([file], options, diagnostics),
    translateAll,
  };
}

export interface Script<Each> {
  /** The first, if the forms come from several. */
  readonly file: SourceFile;
  readonly forms: readonly Each[];
  readonly extensions: readonly Extension[];
  /** For a REPL, which will add symbols: the heap is to start no lower. */
  readonly symbolLimit?: number;
}

export interface TranslatedScript extends Translation {
  readonly pool: Pool;
  readonly symbolLimit: number;
}

export function translateScript<Each extends Form>(
  language: SymbolicLanguage<Each>,
  script: Script<Each>,
  options: FrontEndOptions,
  diagnostics: Diagnostics,
): TranslatedScript | undefined {
  const { file, forms, extensions } = script;
  const pool = new Pool();
  for (const keyword of language.keywords) pool.symbol(keyword);
  const evaluator = prepareEvaluator(language.name, extensions, pool, options, diagnostics);
  if (!evaluator) return undefined;
  for (const { names, span } of extensions) for (const name of names) pool.symbol(name, span);

  const all = [...(language.prelude?.(options) ?? []), ...forms];
  const constants = constantsOf(language, all, pool, diagnostics);
  if (!constants) return undefined;
  const { first, last } = targets[options.target].drive;
  const layout = new DriveLayout(pool, first + (extensions.length > 0 ? EXTENSIONS_RESERVE : RESERVE), last + 1);
  for (const [at, constant] of constants.entries()) {
    layout.add(constant);
    if (!layout.isOverfull) continue;
    return void reportFullDrive(all[at].span.file.bundled ? file.name : all[at].span, last + 1 - first, diagnostics);
  }

  // Compiled checks count on the full range of symbols. An evaluator that has none leaves the unused ones to the heap,
  // but for a number for each form, which HLisp needs for its epochs.
  const hasSymbols = language.extensions !== undefined;
  const needed = Math.max(FIRST_SYMBOL + Math.max(pool.symbolCount, all.length), script.symbolLimit ?? 0);
  const symbolLimit = hasSymbols ? SYMBOL_LIMIT : Math.min(needed, SYMBOL_LIMIT);
  return {
    tree: { kind: 'program', forms },
    get program() {
      return { ...evaluator(), sharesDrive: true, symbolLimit: hasSymbols ? symbolLimit : undefined };
    },
    sharedAs: extensions.length === 0 ? language.name : undefined,
    scriptData: writeScriptData({ file, layout, spans: forms.map(({ span }) => span), symbolLimit }),
    io: 'text',
    needsNoUserRam: true,
    notes: [`language ${quote(language.name)}`, ...(extensions.length > 0 ? notesOn(pool) : [])],
    pool,
    symbolLimit,
  };
}

/** The table of globals is as long as the highest symbol that is defined, so those that may be are numbered first. */
export function constantsOf<Each extends Form>(
  language: SymbolicLanguage<Each>,
  forms: readonly Each[],
  pool: Pool,
  diagnostics: Diagnostics,
): FormData[] | undefined {
  for (const subject of forms.map(language.subjectOf)) if (subject) pool.symbol(subject.name, subject.span);
  const constants: FormData[] = [];
  for (const form of forms) {
    if (pool.excess) break;
    const whole = language.constantOf(form, pool);
    const lasting = language.lastingParts?.(form).map((part) => language.constantOf(part, pool));
    constants.push({ whole, lasting: lasting ?? [whole] });
  }
  if (!pool.excess) return constants;
  const message = `this is over the limit of ${MAX_SYMBOLS} different symbols, the predefined ones included`;
  return void diagnostics.error('too-many-symbols', pool.excess, message);
}
