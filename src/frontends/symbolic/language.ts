/** What HLisp and PREVSL each supply. The rest, from constants to the REPL, is the same for both. */
import type { Constant } from '../../core/core.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import type { SourceFile, Span } from '../../source/source-file.js';
import type { Token } from '../eloquent/parse/token.js';
import type { FrontEndOptions } from '../front-end.js';
import type { Pool } from './pool.js';

export interface Name {
  readonly kind: 'symbol';
  readonly name: string;
  readonly span: Span;
}

export interface List<Item> {
  readonly kind: 'list';
  readonly items: readonly Item[];
  readonly span: Span;
}

export interface Form {
  readonly span: Span;
}

/** Reads the texts of one program or session, in order. It gives nothing once it has reported an error. */
export type Reader<Each> = (file: SourceFile, diagnostics: Diagnostics) => readonly Each[] | undefined;

/** Eloquent of the user's that runs inside the evaluator, before the first form. */
export interface Extension {
  readonly forms: readonly Token[];
  readonly span: Span;
  /** Equal for two just when they are the same file. */
  readonly identity: string;
  /** The symbols that it may ask for by name. */
  readonly names: readonly string[];
}

export interface SymbolicLanguage<Each extends Form> {
  /** As `--lang` has it. The evaluator is main.h5elq in the library's folder of this name. */
  readonly name: string;
  readonly ending: string;
  /** The symbols that the evaluator expects to come first. */
  readonly keywords: readonly string[];
  /** Whether a form that defines nothing may still change what later ones see. */
  readonly hasEffects: boolean;
  /** `driveCells` is the room for a program that is stored whole, which that of a REPL is not. */
  createReader(driveCells?: number): Reader<Each>;
  /** Whether a REPL should wait for another line before it takes `text` as an entry. */
  isUnfinished(text: string): boolean;
  /** What is evaluated before any program. */
  prelude?(options: FrontEndOptions): readonly Each[];
  extensions?(forms: readonly Each[], options: FrontEndOptions, diagnostics: Diagnostics): Extension[];
  /** The name that a top-level form looks likely to define. */
  subjectOf(form: Each): Name | undefined;
  constantOf(form: Each, pool: Pool): Constant;
  /** The parts of a form that its evaluation may hold on to, if that is less than all of it. */
  lastingParts?(form: Each): readonly Each[];
}

/** As in `(label NAME …)` and `(fun NAME …)`. */
export function secondName<Item extends { readonly kind: string }>({ items }: List<Item | Name>): Name | undefined {
  return items.slice(1, 2).find((item): item is Name => item.kind === 'symbol');
}
