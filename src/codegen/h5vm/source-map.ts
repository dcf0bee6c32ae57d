/** The directives that tie generated code to its source. */
import type { Scope, Site } from '../../core/core.js';
import { entryOf } from '../../core/graph.js';
import { quote } from '../../machine/quote.js';
import type { Position, SourceFile, Span } from '../../source/source-file.js';

const LONGEST_COMMENT = 100;
/** The debug file keeps no more of a line than this. */
const LONGEST_LINE = 20_000;

export { quote };

export class SourceMap {
  private readonly files = new Map<SourceFile, { readonly number: number; readonly lines: Set<number> }>();
  private readonly scopes = new Map<Scope, number>();
  private readonly positions = new Map<Span, Position>();

  /** `nameOf` gives a file's name without whatever depends on where the build runs. */
  constructor(private readonly nameOf: (file: SourceFile) => string) {}

  /** The operands of `.loc`. */
  locate({ span, scope }: Site): string {
    const { line, column } = this.positionOf(span);
    const file = entryOf(this.files, span.file, () => ({ number: this.files.size + 1, lines: new Set() }));
    file.lines.add(line);
    return `${file.number} ${line} ${column} ${entryOf(this.scopes, scope, () => this.scopes.size + 1)}`;
  }

  isSameLine(a: Site, b: Site): boolean {
    return a.span.file === b.span.file && this.positionOf(a.span).line === this.positionOf(b.span).line;
  }

  comment({ span }: Site): string {
    const { line } = this.positionOf(span);
    const text = span.file.line(line).trim();
    const shown =
      text.length > LONGEST_COMMENT
        ? `${[...text.slice(0, 2 * LONGEST_COMMENT)].slice(0, LONGEST_COMMENT).join('')}...`
        : text;
    return `; ${this.nameOf(span.file)}:${line}: ${shown}`.replace(/[\p{Cc}\u2028\u2029]/gu, ' ').trimEnd();
  }

  directives(): string[] {
    const scopes: string[] = [];
    for (const [{ name, inlinedAt }, number] of this.scopes) {
      scopes.push(`.scope ${number} ${quote(name)}${inlinedAt ? ` ${this.locate(inlinedAt)}` : ''}`);
    }
    const files = [...this.files].flatMap(([file, { number, lines }]) => [
      `.file ${number} ${quote(this.nameOf(file))}${file.bundled ? ' bundled' : ''}`,
      ...[...lines]
        .sort((a, b) => a - b)
        .map(
          (line) =>
            `.source ${number} ${line} ${quote(
              file
                .line(line)
                .slice(0, LONGEST_LINE)
                .replace(/[\uD800-\uDBFF]$/, ''),
            )}`,
        ),
    ]);
    return [...files, ...scopes];
  }

  private positionOf(span: Span): Position {
    return entryOf(this.positions, span, () => span.file.position(span.start));
  }
}
