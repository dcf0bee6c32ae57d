/** What a front end has found out about a program's names, in terms that suit every language. */
import type { Translation } from '../frontends/front-end.js';
import type { Reference } from '../library/reference.js';
import type { Diagnostic, Diagnostics } from '../source/diagnostics.js';
import type { SourceFile, Span } from '../source/source-file.js';

export type { Reference };

export type DefinitionKind = 'procedure' | 'variable' | 'constant' | 'macro' | 'form' | 'record' | 'field' | 'label';

export interface Definition {
  readonly name: string;
  readonly kind: DefinitionKind;
  /** Where its name is declared. What is built into the compiler has no place. */
  readonly place?: Span;
  /** The whole of its definition. It is set for those that belong in the outline of a file. */
  readonly extent?: Span;
  readonly describe: () => Reference | undefined;
  /** Its symbol for the linker, if objects share it. */
  readonly link?: { readonly symbol: string; readonly isExported: boolean };
  /** For a record's procedure: the record and field that it is named after, and its name if one of those changes. */
  readonly namedAfter?: ReadonlyMap<Definition, (name: string) => string>;
  /** Why it cannot be renamed, if it cannot. */
  readonly fixed?: string;
}

/** A name in the text, where it is declared or where it is used. */
export interface Mention {
  readonly span: Span;
  readonly definition: Definition;
}

export interface Survey {
  readonly mentions: readonly Mention[];
  /** The first that the analysis found, in a language that can be renamed. */
  readonly error?: Diagnostic;
  /** Set if the analysis found no errors: finishes the front end's work, so that it need not be done again. */
  readonly translate?: (diagnostics: Diagnostics) => Translation | undefined;
  /** What could be named at `offset`, if the language has scopes. The innermost comes first. */
  visibleAt?(file: SourceFile, offset: number): Definition[];
}

/** Equal for two readings of one file. */
export const keyOfFile = ({ identity, name }: SourceFile): string => identity ?? name;

export const keyOfSpan = ({ file, start }: Span): string => `${start}:${keyOfFile(file)}`;

/** Equal for one definition in the surveys of two programs, and in two expansions of a macro. */
export const keyOfDefinition = ({ name, place }: Definition): string => (place ? `${name} ${keyOfSpan(place)}` : name);

export const textAt = ({ file, start, end }: Span): string => file.text.slice(start, end);

/** A cursor at the end of a span is still in it. */
export function holds({ file, start, end }: Span, other: SourceFile, offset: number): boolean {
  return start <= offset && offset <= end && keyOfFile(file) === keyOfFile(other);
}

export function distinct<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] {
  const seen = new Set<string>();
  return items.filter((item) => seen.size < seen.add(keyOf(item)).size);
}
