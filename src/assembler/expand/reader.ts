/** The stack of files and expansions that lines come from. */
import type { SourceFile } from '../../source/source-file.js';
import { limits } from '../limits.js';
import { pastLimit } from '../mistakes.js';
import { QUOTED, withoutComment } from '../parse/literals.js';
import type { Budget } from './budget.js';
import { type Definitions, HALFIVE_DIRECTIVE, splitAtBreaks } from './halfive.js';
import { callersOf, type Frame, type Line, type Site, wholeOf } from './lines.js';
import { type Argument, substitutions } from './macros.js';

interface Source {
  readonly frame: Frame;
  readonly lines: Iterator<Line, void>;
  /** The source that takes this one's place when it ends: the next round of a repetition. */
  readonly successor?: () => Source | undefined;
}

export type Arguments = ReadonlyMap<string, Argument>;

export class Reader {
  private readonly sources: Source[] = [];

  constructor(
    private readonly definitions: Definitions,
    private readonly budget: Budget,
  ) {}

  /** The innermost frame. There is none once the main file has been left. */
  get frame(): Frame | undefined {
    return this.sources.at(-1)?.frame;
  }

  /** The next line of the innermost frame, or nothing at its end. */
  next(): Line | undefined {
    return this.sources[this.sources.length - 1].lines.next().value ?? undefined;
  }

  /** Leaves the innermost frame. Unless `forGood`, a repetition goes on to its next round. */
  leave(forGood = false): void {
    const left = this.sources.pop();
    const successor = forGood ? undefined : left?.successor?.();
    if (successor) this.sources.push(successor);
  }

  enterFile(file: SourceFile, name: string, caller?: Site): void {
    const includers = caller ? [...callersOf(caller.line)].filter(({ frame }) => frame.kind === 'file') : [];
    if (caller && includers.length >= limits.includeDepth) {
      const isCycle = includers.some((each) => each.caller.line.origin.file === file);
      const what = isCycle ? `${file.name} includes itself, in a cycle` : 'includes are nested too deeply';
      const fix = isCycle ? 'break the cycle, or guard the file with .ifndef' : undefined;
      throw pastLimit(caller, what, limits.includeDepth, 'levels of includes', fix);
    }
    const frame: Frame = { kind: 'file', name, caller };
    this.push({ frame, lines: this.fileLines(file, frame) });
  }

  enterMacro(name: string, body: readonly Line[], bound: Arguments, caller: Site): void {
    this.push(this.expansion({ kind: 'macro', name, caller }, body, bound));
  }

  /** Each round has a frame of its own, and so labels of its own. */
  enterRepetition(
    name: string,
    body: readonly Line[],
    count: number,
    bind: (round: number) => Arguments,
    caller: Site,
  ): void {
    this.budget.expect(caller.line, count * body.length);
    const round = (index: number): Source => ({
      ...this.expansion({ kind: 'repetition', name, caller }, body, bind(index)),
      successor: () => (index + 1 < count ? round(index + 1) : undefined),
    });
    if (count > 0 && body.length > 0) this.push(round(0));
  }

  private push(source: Source): void {
    const { kind, name, caller } = source.frame;
    if (caller && this.sources.length > limits.nesting) {
      const fix = kind === 'macro' ? 'a macro that uses itself needs an .if that ends it' : undefined;
      throw pastLimit(
        caller,
        `${kind === 'macro' ? 'macro ' : ''}${name} is nested too deeply`,
        limits.nesting,
        'levels',
        fix,
      );
    }
    this.sources.push(source);
  }

  private expansion(frame: Frame, body: readonly Line[], bound: Arguments): Source {
    let index = 0;
    const next = (): IteratorResult<Line, void> => {
      if (index === body.length) return { done: true, value: undefined };
      const line = body[index++];
      return { value: this.budget.rewrite(line, substitutions(line, bound), frame) };
    };
    return { frame, lines: { next } };
  }

  /** Halfive's preprocessor sees a file's lines once, in order, before anything else does. */
  private *fileLines(file: SourceFile, frame: Frame): Generator<Line, void> {
    const { text } = file;
    const hasBreaks = text.includes('__') || text.includes('@@');
    const hasDirectives = /#[di]/.test(text);
    for (let offset = 0, number = 1, end: number; offset < text.length; offset = end + 1, number++) {
      end = text.indexOf('\n', offset);
      if (end < 0) end = text.length;
      if (end === offset) continue;
      const written: Line = {
        text: text.slice(offset, end),
        origin: { file, fileName: frame.name, number, offset },
        frame,
      };
      if (end - offset > limits.lineLength) checkLongLine(written);
      const isDirective = hasDirectives && HALFIVE_DIRECTIVE.test(written.text);
      const line = isDirective ? written : this.definitions.substitute(written);
      const parts = isDirective || (!hasBreaks && line === written) ? undefined : splitAtBreaks(line);
      if (!parts) yield line;
      else {
        if (line !== written) this.budget.spend(line, parts.length - 1, 0);
        yield* parts;
      }
    }
  }
}

/** Strings and comments may be longer than the limit. Escapes count, since matching each takes room on a stack. */
function checkLongLine(line: Line): void {
  const { text } = line;
  let marks = 0;
  for (let at = 0; at < text.length; at++) if (text[at] === '\\' || text[at] === '"' || text[at] === "'") marks++;
  const bare = marks > limits.lineLength ? text : withoutComment(text).replace(new RegExp(QUOTED, 'g'), '""');
  if (bare.length <= limits.lineLength) return;
  throw pastLimit(wholeOf(line), 'this line is too long', limits.lineLength, 'characters');
}
