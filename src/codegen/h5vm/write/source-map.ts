/** The directives that tie generated code to its source. */
import { entryOf } from '../../../algorithms/maps.js';
import type { OutlinedProcedure } from '../../../core/analyses/outline.js';
import type { Scope, Site } from '../../../core/core.js';
import { hex } from '../../../machine/hex.js';
import { quote } from '../../../machine/quote.js';
import type { SourceFile, Span } from '../../../source/source-file.js';

const LONGEST_COMMENT = 100;
/** The debug file keeps no more of a line than this. */
const LONGEST_LINE = 20_000;

export { quote };

/** A line of the source that has been mentioned. */
interface Line {
  readonly text: string;
  comment?: string;
}

interface File {
  readonly number: number;
  readonly name: string;
  readonly lines: Map<number, Line>;
}

interface Place {
  readonly file: File;
  readonly number: number;
  readonly line: Line;
  /** The first three operands of `.loc`. */
  readonly operands: string;
}

export class SourceMap {
  private readonly files = new Map<SourceFile, File>();
  private readonly scopes = new Map<Scope, number>();
  private readonly places = new Map<Span, Place>();

  /** An open program is never stored, so its files can go by the paths that they were read from. */
  constructor(private readonly isOpen: boolean) {}

  /** The operands of `.loc`. */
  locate({ span, scope }: Site): string {
    const { scopes } = this;
    return `${this.placeOf(span).operands} ${scopes.get(scope) ?? scopes.set(scope, scopes.size + 1).size}`;
  }

  isSameLine(a: Site, b: Site): boolean {
    return this.placeOf(a.span).line === this.placeOf(b.span).line;
  }

  comment({ span }: Site): string {
    const { file, number, line } = this.placeOf(span);
    return (line.comment ??= `; ${file.name}:${number}: ${shortened(line.text.trim())}`
      .replace(/[\p{Cc}\u2028\u2029]/gu, ' ')
      .trimEnd());
  }

  /** A `no-code` note for each of these procedures that no instruction so far has come from, and an `extent` for the rest. */
  notesOnProcedures(procedures: readonly OutlinedProcedure[]): string[] {
    const located = new Set(this.places.keys());
    const scopes = new Set(this.scopes.keys());
    for (const { inlinedAt } of scopes) {
      if (!inlinedAt) continue;
      located.add(inlinedAt.span);
      scopes.add(inlinedAt.scope);
    }
    const notes = procedures.map(({ site: { span, scope }, spans }) => {
      const [start, end] = [span.file.position(span.start), span.file.position(span.end)];
      const note = (kind: string, ...numbers: number[]): string =>
        [kind, quote(scope.name), ...[this.placeOf(span).file.number, ...numbers].map((each) => hex(each))].join(' ');
      return spans.some((each) => located.has(each))
        ? note('extent', start.line, start.column, end.line, end.column)
        : note('"no-code"', start.line, end.line);
    });
    return [...new Set(notes), ...this.notesOnTailCalls()];
  }

  private notesOnTailCalls(): string[] {
    const notes: string[] = [];
    // Locating a site may add a scope, which this loop then reaches too.
    for (const [{ name, inlinedAt, tailCalledAt }, number] of this.scopes) {
      if (inlinedAt) this.locate(inlinedAt);
      const operands = tailCalledAt && `${number} ${this.locate(tailCalledAt)}`.split(' ').map((each) => hex(+each));
      if (operands) notes.push(`"tail-call" ${quote(name)} ${operands.join(' ')}`);
    }
    return notes;
  }

  directives(): string[] {
    const scopes: string[] = [];
    for (const [{ name, inlinedAt }, number] of this.scopes) {
      scopes.push(`.scope ${number} ${quote(name)}${inlinedAt ? ` ${this.locate(inlinedAt)}` : ''}`);
    }
    const files = [...this.files].flatMap(([{ bundled }, { number, name, lines }]) => [
      `.file ${number} ${quote(name)}${bundled ? ' bundled' : ''}`,
      ...[...lines.keys()]
        .sort((a, b) => a - b)
        .map((line) => {
          const text = lines
            .get(line)!
            .text.slice(0, LONGEST_LINE)
            .replace(/[\uD800-\uDBFF]$/, '');
          return `.source ${number} ${line} ${quote(text)}`;
        }),
    ]);
    return [...files, ...scopes];
  }

  private fileOf(source: SourceFile): File {
    const name = this.isOpen ? source.name : source.portableName;
    return entryOf(this.files, source, () => ({ number: this.files.size + 1, name, lines: new Map() }));
  }

  private placeOf(span: Span): Place {
    return this.places.get(span) ?? entryOf(this.places, span, () => this.find(span));
  }

  private find({ file: source, start }: Span): Place {
    const { line: number, column } = source.position(start);
    const file = this.fileOf(source);
    const line = entryOf(file.lines, number, () => ({ text: source.line(number) }));
    return { file, number, line, operands: `${file.number} ${number} ${column}` };
  }
}

function shortened(text: string): string {
  if (text.length <= LONGEST_COMMENT) return text;
  return `${[...text.slice(0, 2 * LONGEST_COMMENT)].slice(0, LONGEST_COMMENT).join('')}...`;
}
