/** Carries out includes, conditionals, macros and repetitions, and hands the lines that are left to the assembler. */
import { signedHex } from '../../machine/arithmetic.js';
import { baseName } from '../../source/paths.js';
import type { SourceFile } from '../../source/source-file.js';
import { Operands } from '../directives/operands.js';
import { isInstruction } from '../encode/instructions.js';
import { limits } from '../limits.js';
import { FatalMistake, Mistake, noteAt, pastLimit } from '../mistakes.js';
import { withoutComment } from '../parse/literals.js';
import type { Unit } from '../unit.js';
import { Conditionals } from './conditionals.js';
import { Definitions, HALFIVE_DIRECTIVE } from './halfive.js';
import { callersOf, type Frame, type Line, type Site, slice, wholeOf } from './lines.js';
import { bindArguments, type Macro, readParameters, splitArguments } from './macros.js';
import { type Arguments, Reader } from './reader.js';

/** The word that says what a line does. It is found without parsing, since a macro's body may not parse yet. */
interface Head extends Site {
  readonly name: string;
  readonly isLabelled: boolean;
}

const label = /\s*(?:[\w.$\\@()]+\s*:|>[^\s<>;]+>)/y;
const firstWord = /\s*([\w.$]+)/y;

export function findHead(text: string): Omit<Head, 'line'> | undefined {
  let start = 0;
  for (label.lastIndex = 0; label.test(text);) start = label.lastIndex;
  firstWord.lastIndex = start;
  const word = firstWord.exec(text)?.[1];
  const end = firstWord.lastIndex;
  return word
    ? { name: word[0] === '.' ? word.toLowerCase() : word, start: end - word.length, end, isLabelled: start > 0 }
    : undefined;
}

function headOf(line: Line): Head | undefined {
  const head = findHead(line.text);
  return head && Object.assign(head, { line });
}

const closers = new Map([
  ['.macro', '.endm'],
  ['.rept', '.endr'],
  ['.irp', '.endr'],
]);

const tests = ['.if', '.ifeq', '.ifne', '.ifdef', '.ifndef', '.ifb', '.ifnb'];
const conditionalDirectives = new Set([...tests, '.elseif', '.else', '.endif']);

export const expanderDirectives: ReadonlySet<string> = new Set([
  ...conditionalDirectives,
  ...[...closers].flat(),
  ...['.exitm', '.include'],
]);

/** A quick way to pass most lines by. */
const mayConcernUs = new RegExp(
  String.raw`#|\.(?:${Array.from(expanderDirectives, (name) => name.slice(1)).join('|')})`,
  'i',
);

/** Finding a file takes as long as so many lines. */
const LEAST_INCLUDE = 8;

const NO_ARGUMENTS: Arguments = new Map();

export class Expander {
  private readonly definitions: Definitions;
  private readonly reader: Reader;
  private readonly conditionals = new Conditionals();
  private expansions = 0;

  constructor(
    private readonly unit: Unit,
    private readonly assembleLine: (line: Line) => void,
  ) {
    this.definitions = new Definitions(unit.budget);
    this.reader = new Reader(this.definitions, unit.budget);
  }

  run(file: SourceFile): void {
    const { reader, unit } = this;
    reader.enterFile(file, baseName(file.name));
    for (let frame = reader.frame; frame; frame = reader.frame) {
      const line = reader.next();
      if (line) unit.reporter.attempt(() => this.take(line));
      else this.leave(frame);
    }
  }

  private leave(frame: Frame): void {
    for (const site of this.conditionals.leave(frame)) {
      this.unit.reporter.error(new Mistake('unmatched', site, 'this conditional has no .endif'));
    }
    this.reader.leave();
  }

  private take(line: Line): void {
    const { isSkipping } = this.conditionals;
    if (this.unit.macros.size === 0 && !mayConcernUs.test(line.text))
      return isSkipping ? undefined : this.assembleLine(line);
    const head = headOf(line);
    if (!head) return isSkipping ? undefined : this.takeHeadless(line);
    const macro = this.unit.macros.get(head.name);
    if (!macro && !expanderDirectives.has(head.name)) return isSkipping ? undefined : this.assembleLine(line);

    if (!isSkipping && head.isLabelled) this.unit.reporter.attempt(() => this.assembleLine(slice(line, 0, head.start)));
    if (conditionalDirectives.has(head.name)) this.takeConditional(head);
    else if (isSkipping) return;
    else if (macro) this.expand(macro, head);
    else this.takeDirective(head);
  }

  private takeHeadless(line: Line): void {
    const [{ length: start } = '', letter] = HALFIVE_DIRECTIVE.exec(line.text) ?? [];
    if (letter === 'd') return this.definitions.define(line, start);
    if (letter !== 'i') return this.assembleLine(line);
    const path = line.text.slice(start).split(/\s;/, 1)[0].trimEnd();
    if (path === '') throw new Mistake('syntax', wholeOf(line), '#i takes the path of a file');
    this.include(path, { line, start, end: start + path.length });
  }

  private takeConditional(head: Head): void {
    const holds = (): boolean => this.test(head);
    if (tests.includes(head.name)) return this.conditionals.begin(head, holds);
    if (head.name === '.elseif') return this.conditionals.turn(head.name, head, holds);
    if (head.name === '.else') this.conditionals.turn(head.name, head);
    else this.conditionals.end(head);
    this.expectNothingAfter(head);
  }

  private test(head: Head): boolean {
    const { name } = head;
    if (['.if', '.elseif', '.ifne', '.ifeq'].includes(name)) {
      return (this.operandsOf(head).expect(1).known(0) === 0) === (name === '.ifeq');
    }
    const written = splitArguments(head.line, head.end);
    if (name === '.ifb' || name === '.ifnb') return (written.length === 0) === (name === '.ifb');
    if (written.length !== 1) throw new Mistake('operand-count', written[1]?.site ?? head, `${name} takes one name`);
    const [{ text, site }] = written;
    return (this.definitions.has(text) || this.unit.symbols.isDefined(text, site)) === (name === '.ifdef');
  }

  private takeDirective(head: Head): void {
    switch (head.name) {
      case '.include': {
        const operands = this.operandsOf(head).expect(1);
        return this.include(operands.string(0), operands.site(0));
      }
      case '.macro':
        return this.defineMacro(head, this.readBody(head));
      case '.rept':
        return this.repeat(head, this.readBody(head));
      case '.irp':
        return this.iterate(head, this.readBody(head));
      case '.exitm':
        return this.exitMacro(head);
      default:
        throw new Mistake(
          'unmatched',
          head,
          `${head.name} has no ${head.name === '.endm' ? '.macro' : '.rept'} before it`,
        );
    }
  }

  private include(path: string, site: Site): void {
    const { file, name, isRepeated } = this.unit.files.include(path, site);
    this.reader.enterFile(file, name, site);
    if (isRepeated) this.unit.budget.spend(site.line, Math.max(file.lineCount, LEAST_INCLUDE), file.text.length);
  }

  /** The lines up to the directive that closes `opener`, without their comments. */
  private readBody(opener: Head): Line[] {
    const closer = closers.get(opener.name);
    const body: Line[] = [];
    let depth = 1;
    for (let line = this.reader.next(); line; line = this.reader.next()) {
      const head = headOf(line);
      if (head && closers.get(head.name) === closer && ++depth > limits.nesting) {
        throw pastLimit(head, `${head.name} is nested too deeply`, limits.nesting, 'levels');
      }
      const isLast = head !== undefined && head.name === closer && --depth === 0;
      const text = isLast ? line.text.slice(0, head.start).trimEnd() : withoutComment(line.text);
      if (text !== '') body.push(text === line.text ? line : slice(line, 0, text.length));
      if (isLast) {
        this.unit.reporter.attempt(() => this.expectNothingAfter(head));
        return body;
      }
      this.unit.budget.expect(opener.line, body.length);
    }
    throw new FatalMistake('unmatched', opener, `this ${opener.name} has no ${closer}`);
  }

  private defineMacro(head: Head, body: readonly Line[]): void {
    const [first, ...parameters] = splitArguments(head.line, head.end);
    const { text: name = '', site = head } = first ?? {};
    if (!/^[a-z_][\w.$]*$/i.test(name)) throw new Mistake('bad-macro', site, 'expected the name of the macro');
    if (isInstruction(name)) throw new Mistake('bad-macro', site, `${name} is an instruction, and cannot be a macro`);
    const earlier = this.unit.macros.get(name);
    if (earlier) {
      const notes = noteAt(earlier.site, 'it was first defined here');
      throw new Mistake('duplicate-macro', site, `macro ${name} is already defined`, { notes });
    }
    this.unit.macros.set(name, { name, site, parameters: readParameters(parameters), body });
  }

  private expand(macro: Macro, head: Head): void {
    this.unit.budget.spend(head.line, 0, macro.parameters.size);
    const bound = bindArguments(macro, splitArguments(head.line, head.end), head);
    bound.set('@', { text: String(this.expansions++) });
    this.reader.enterMacro(macro.name, macro.body, bound, head);
  }

  private repeat(head: Head, body: readonly Line[]): void {
    const operands = this.operandsOf(head).expect(1);
    const count = operands.known(0);
    if (count < 0) throw new Mistake('out-of-range', operands.site(0), `cannot repeat ${signedHex(count)} times`);
    this.reader.enterRepetition(head.name, body, count, () => NO_ARGUMENTS, head);
  }

  private iterate(head: Head, body: readonly Line[]): void {
    const written = splitArguments(head.line, head.end);
    const [name] = readParameters(written.slice(0, 1)).keys();
    if (!name) throw new Mistake('operand-count', head, '.irp takes the name of a parameter, and then its values');
    this.reader.enterRepetition(
      head.name,
      body,
      written.length - 1,
      (round) => new Map([[name, written[round + 1]]]),
      head,
    );
  }

  private exitMacro(head: Head): void {
    this.expectNothingAfter(head);
    const frames = Array.from(callersOf(head.line), ({ frame }) => frame);
    const depth = frames.findIndex(({ kind }) => kind === 'macro');
    if (depth < 0) throw new Mistake('unmatched', head, '.exitm is not inside a macro');
    for (const frame of frames.slice(0, depth + 1)) {
      this.conditionals.leave(frame);
      this.reader.leave(true);
    }
  }

  private expectNothingAfter(head: Head): void {
    const [extra] = splitArguments(head.line, head.end);
    if (extra) throw new Mistake('operand-count', extra.site, `${head.name} takes no operands`);
  }

  private operandsOf({ line }: Head): Operands {
    const { statements } = this.unit.parser.parse(line);
    return new Operands(this.unit, line, statements[statements.length - 1]);
  }
}
