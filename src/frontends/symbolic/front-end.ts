/** A program of a symbolic Lisp becomes its language's evaluator, with the program as data in the drive. */
import { type Constant, nil, number } from '../../core/core.js';
import { quote } from '../../machine/quote.js';
import { targets } from '../../machine/targets.js';
import { MARK, PAIR_CELLS } from '../../runtime/layout.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import { baseName } from '../../source/paths.js';
import type { SourceFile, Span } from '../../source/source-file.js';
import type { FrontEnd, FrontEndOptions, Translation } from '../front-end.js';
import { type Tables, translateEvaluator } from './evaluator.js';
import type { Extension, Form, SymbolicLanguage } from './language.js';
import { MAX_SYMBOLS, Pool } from './pool.js';
import { Storage, tableCells } from './storage.js';

/** Cells of the drive that are left for the evaluator's own constants, and for those of extensions if there are any. */
const RESERVE = 0x40;
const EXTENSIONS_RESERVE = 0x800;

/** The debug file keeps no more than this of a line on which a form starts. */
const LONGEST_LINE = 1000;

export function frontEndOf<Each extends Form>(language: SymbolicLanguage<Each>): FrontEnd {
  return {
    ending: language.ending,
    translate(file, options, diagnostics) {
      const errorsBefore = diagnostics.errorCount;
      const forms = language.createReader()(file, diagnostics);
      const extensions = (forms && language.extensions?.(forms, options, diagnostics)) ?? [];
      if (!forms || diagnostics.errorCount > errorsBefore) return undefined;
      return translateProgram(language, { file, forms, extensions }, new Pool(), options, diagnostics);
    },
  };
}

export interface Script<Each> {
  readonly file: SourceFile;
  readonly forms: readonly Each[];
  readonly extensions: readonly Extension[];
}

/** `pool` starts empty, and ends with all of the image's symbols. */
export function translateProgram<Each extends Form>(
  language: SymbolicLanguage<Each>,
  { file, forms, extensions }: Script<Each>,
  pool: Pool,
  options: FrontEndOptions,
  diagnostics: Diagnostics,
): Translation | undefined {
  const [nameCells, formCells]: Constant[][] = [[], []];
  const tables: Tables = {
    names: { kind: 'table', name: 'names', cells: nameCells },
    forms: { kind: 'table', name: 'forms', cells: formCells },
  };
  for (const keyword of language.keywords) pool.symbol(keyword);
  const program = translateEvaluator(language.name, extensions, pool, tables, options, diagnostics);
  if (!program) return undefined;
  for (const { names, program } of extensions) for (const name of names) pool.symbol(name, program.span);

  const all = [...(language.prelude?.(options) ?? []), ...forms];
  const constants = constantsOf(language, all, pool, diagnostics);
  if (!constants) return undefined;
  const { first, last } = targets[options.target].drive;
  const start = first + (extensions.length > 0 ? EXTENSIONS_RESERVE : RESERVE);
  const storage = new Storage();
  let tablesStart = last + 1 - pool.nameTable().length;
  formCells.push(number(all.length));
  for (const [at, constant] of constants.entries()) {
    const stored = storage.store(constant, roomForPairs(start, tablesStart - 1));
    formCells.push(stored);
    tablesStart -= tableCells(stored);
    if (start + PAIR_CELLS * storage.pairs.size <= tablesStart) continue;
    const blamed = all[at].span.file.bundled ? file.name : all[at].span;
    const message = `the program's text and names are over the limit of ${last + 1 - first} cells, the size of the drive`;
    return void diagnostics.error('drive-full', blamed, message);
  }
  // The collector allows for constant pairs only if the image has one, and the REPL adds some to any image.
  formCells.push(pool.list([nil]));
  for (const cell of pool.nameTable()) nameCells.push(number(cell));

  const notes = [
    `language ${quote(language.name)}`,
    `script ${quote(baseName(file.name))} ${quote(String(all.length - forms.length))}`,
    ...placeNotes(forms.map(({ span }) => span)),
  ];
  return { tree: { kind: 'program', forms }, program, io: 'text', hasSymbols: true, needsNoUserRam: true, notes };
}

/** How many constant pairs fit between two addresses. */
export function roomForPairs(start: number, end: number): number {
  return Math.floor((Math.min(end, MARK) - start) / PAIR_CELLS);
}

/** The table of globals is as long as the highest symbol that is defined, so those that may be are numbered first. */
export function constantsOf<Each extends Form>(
  language: SymbolicLanguage<Each>,
  forms: readonly Each[],
  pool: Pool,
  diagnostics: Diagnostics,
): Constant[] | undefined {
  for (const subject of forms.map(language.subjectOf)) if (subject) pool.symbol(subject.name, subject.span);
  const constants: Constant[] = [];
  for (const form of forms) if (!pool.excess) constants.push(language.constantOf(form, pool));
  if (!pool.excess) return constants;
  const message = `this is over the limit of ${MAX_SYMBOLS} different symbols, the predefined ones included`;
  return void diagnostics.error('too-many-symbols', pool.excess, message);
}

/** For each form its line and column, and the text of the line unless that of the form before is the same. */
function placeNotes(spans: readonly Span[]): string[] {
  let lineBefore = 0;
  return spans.map(({ file, start }) => {
    const { line, column } = file.position(start);
    const text =
      line === lineBefore
        ? []
        : [
            file
              .line(line)
              .slice(0, LONGEST_LINE)
              .replace(/\p{Cs}$/u, ''),
          ];
    lineBefore = line;
    return `form ${[`${line}:${column}`, ...text].map(quote).join(' ')}`;
  });
}
