import { outermostUse, type SourceFile, type Span } from './source-file.js';

/** A place that is known without its file, as in an object or a debug file. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The text of the line. */
  readonly text?: string;
}

/** What a message is about: a stretch of source, a recorded location, or a whole file by its name. */
export type Place = Span | Location | string;

export interface Note {
  readonly message: string;
  readonly place?: Place;
}

/** `text` is to take the place of `span`. */
export interface Edit {
  readonly span: Span;
  readonly text: string;
}

export interface Advice {
  readonly notes?: readonly Note[];
  /** How to mend the mistake, as a sentence without its full stop. */
  readonly fix?: string;
  /** Set where the fix is exact, so that an editor can make it. */
  readonly edit?: Edit;
}

export interface Diagnostic extends Advice {
  /** A `note` is advice, which `-Werror` leaves alone. */
  readonly severity: 'error' | 'warning' | 'note';
  /** A stable name for the kind of message, such as `undefined-name`. */
  readonly id: string;
  readonly message: string;
  readonly place?: Place;
}

/** Collects what the stages of one build have to say. A stage that has reported an error returns nothing. */
export class Diagnostics {
  readonly all: Diagnostic[] = [];
  errorCount = 0;

  error(id: string, place: Place | undefined, message: string, advice?: Advice): void {
    this.add({ severity: 'error', id, place, message, ...advice });
  }

  warning(id: string, place: Place | undefined, message: string, advice?: Advice): void {
    this.add({ severity: 'warning', id, place, message, ...advice });
  }

  note(id: string, place: Place | undefined, message: string, advice?: Advice): void {
    this.add({ severity: 'note', id, place, message, ...advice });
  }

  add(diagnostic: Diagnostic): void {
    this.all.push(atOutermostUse(diagnostic));
    if (diagnostic.severity === 'error') this.errorCount++;
  }

  /** For `-Werror`: turns the warnings so far into errors. */
  promoteWarnings(): void {
    this.all.forEach((diagnostic, index) => {
      if (diagnostic.severity !== 'warning') return;
      this.all[index] = { ...diagnostic, severity: 'error', message: `${diagnostic.message} [-Werror]` };
      this.errorCount++;
    });
  }

  /** Adds what several passes have found as if one had read the text: file by file, and each from its top. */
  addInSourceOrder(diagnostics: readonly Diagnostic[]): void {
    const byFile = new Map<SourceFile | undefined, { diagnostic: Diagnostic; start: number }[]>();
    for (const diagnostic of diagnostics) {
      const { place } = diagnostic;
      const span = typeof place === 'object' && 'start' in place ? place : undefined;
      const group = byFile.get(span?.file) ?? [];
      byFile.set(span?.file, group);
      group.push({ diagnostic, start: span?.start ?? 0 });
    }
    for (const group of byFile.values()) {
      for (const { diagnostic } of group.sort((a, b) => a.start - b.start)) this.add(diagnostic);
    }
  }
}

/** Moves a message about a macro's template to the user's own text, with a note for each macro on the way. */
function atOutermostUse(diagnostic: Diagnostic): Diagnostic {
  const { place, notes = [] } = diagnostic;
  if (typeof place !== 'object' || !('start' in place) || !place.expansion) return diagnostic;
  const steps: Note[] = [];
  for (let at = place; at.expansion; at = at.expansion.use) {
    steps.unshift({ message: `in the expansion of '${at.expansion.macro}'`, place: at });
  }
  return { ...diagnostic, place: outermostUse(place), notes: [...steps, ...notes] };
}

/** A fix, which is exact if there is a `text` to put in the place of `span`. */
export function replacing(span: Span, text: string | undefined, fix: string | undefined): Advice {
  return text === undefined ? { fix } : { fix, edit: { span, text } };
}
