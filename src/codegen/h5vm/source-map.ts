/** The directives that tie generated code to its source. */
import type { Scope, Site } from '../../core/core.js';
import { entryOf } from '../../core/graph.js';
import { quote } from '../../machine/quote.js';
import type { SourceFile, Span } from '../../source/source-file.js';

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

  /** `nameOf` gives a file's name without whatever depends on where the build runs. */
  constructor(private readonly nameOf: (file: SourceFile) => string) {}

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

  private placeOf(span: Span): Place {
    return this.places.get(span) ?? entryOf(this.places, span, () => this.find(span));
  }

  private find({ file: source, start }: Span): Place {
    const { line: number, column } = source.position(start);
    const { files } = this;
    const file = entryOf(files, source, () => ({
      number: files.size + 1,
      name: this.nameOf(source),
      lines: new Map(),
    }));
    const line = entryOf(file.lines, number, () => ({ text: source.line(number) }));
    return { file, number, line, operands: `${file.number} ${number} ${column}` };
  }
}

function shortened(text: string): string {
  if (text.length <= LONGEST_COMMENT) return text;
  return `${[...text.slice(0, 2 * LONGEST_COMMENT)].slice(0, LONGEST_COMMENT).join('')}...`;
}
