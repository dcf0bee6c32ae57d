import { baseName } from './paths.js';

/** A place in a text, both parts counted from 1. A column counts code points. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** The UTF-16 offsets `start` up to, but without, `end`. */
export interface Span {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
  /** Set if this is a part of a macro's template. */
  readonly expansion?: Expansion;
}

/** One use of a macro. */
export interface Expansion {
  readonly macro: string;
  readonly use: Span;
}

/** The use, in text that no template brought, that led to this span. */
export function outermostUse(span: Span): Span {
  while (span.expansion) span = span.expansion.use;
  return span;
}

/** A decoded text whose lines all end in a line feed. */
export class SourceFile {
  readonly text: string;
  private starts: number[] | undefined;

  constructor(
    /** The file's name in messages: the path as the user gave it. */
    readonly name: string,
    text: string,
    /** Whether it ships inside the compiler. Only such a file may name what is internal. */
    readonly bundled = false,
    /** The host's identity of the file that it was read from, if it was. */
    readonly identity?: string,
    /** The file's name in outputs, which does not depend on where the build runs. */
    readonly portableName = bundled ? name : baseName(name),
  ) {
    this.text = text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
  }

  get lineCount(): number {
    return this.lineStarts().length;
  }

  span(start: number, end: number): Span {
    return { file: this, start, end };
  }

  position(offset: number): Position {
    const starts = this.lineStarts();
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    const before = this.text.slice(starts[low], offset);
    const surrogates = before.match(/[\uDC00-\uDFFF]/g)?.length ?? 0;
    return { line: low + 1, column: before.length - surrogates + 1 };
  }

  /** The text of a line, without its ending. */
  line(line: number): string {
    const starts = this.lineStarts();
    return this.text.slice(starts[line - 1], line < starts.length ? starts[line] - 1 : undefined);
  }

  private lineStarts(): number[] {
    if (!this.starts) {
      this.starts = [0];
      for (let at = this.text.indexOf('\n'); at >= 0; at = this.text.indexOf('\n', at + 1)) this.starts.push(at + 1);
    }
    return this.starts;
  }
}
