/** Strings, the text of any value, and the console. */
import { entryOf } from '../../../algorithms/maps.js';
import { type Atom, number, type Table, variable } from '../../../core/core.js';
import { Register } from '../../../machine/targets.js';
import { isFunction, isNumber, isVector, type NumberType, type Type } from '../types.js';
import { type Code, constantOf } from './code.js';
import type { Context } from './context.js';
import { routines } from './routines.js';
import { type Run, type Sequences, tableOf } from './sequences.js';
import { nullValue, type Value, valueOf } from './values.js';

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
/** Up to this many bytes, an instruction for each is no longer than a call. */
const SHORT_TEXT = 5;

/** Where text goes: to the end of this string, or without one to the console. */
type Sink = Atom | undefined;

export class Text {
  private readonly code: Code;
  private readonly tables = new Map<string, Table>();

  constructor(
    private readonly context: Context,
    private readonly sequences: Sequences,
  ) {
    this.code = context.code;
  }

  literal(text: string): Value {
    const literal = entryOf(this.tables, text, () => tableOf('text', new TextEncoder().encode(text)));
    return { types: ['str'], atoms: [], literal };
  }

  /** A new string with the bytes of these strings. */
  join(...strings: Value[]): Value {
    return this.fromRuns(strings.map((string) => this.runOf(string)));
  }

  areEqual(left: Value, right: Value): Atom {
    const { code } = this;
    const [first, [base, offset, count]] = [this.runOf(left), this.runOf(right)];
    const agree = (): Atom => code.op('same?', code.foreign(routines.differ, ...first, base, offset)[0], 0);
    return code.both(code.op('same?', first[2], count), agree);
  }

  parse(string: Value, type: NumberType): Value {
    return this.context.numbers.ifValid(type, this.code.foreign(routines.parse[type], ...this.runOf(string)));
  }

  /** What `write` would write for a value of one type, as a new string. */
  stringOf(type: Type, value: Value): Value {
    if (!isVector(type)) return this.fromRuns([this.spell(type, value)]);
    const string = this.sequences.create('str', 0);
    this.write(value, string);
    return valueOf('str', string);
  }

  /** In a vector, a string is `quoted`. */
  write(value: Value, sink?: Sink, quoted = false): Value {
    return this.context.values.dispatch(value, (type, single) => {
      const quote = (): unknown => quoted && type === 'str' && this.put('"', sink);
      quote();
      if (isVector(type)) this.writeVector(type, single.atoms[0], sink);
      else this.send(this.spell(type, single), sink, type === 'str' && !single.literal);
      quote();
      return nullValue;
    });
  }

  put(text: string, sink?: Sink): void {
    this.send(this.runOf(this.literal(text)), sink, false);
  }

  /** A line without its ending, or null once the input has ended. */
  input(): Value {
    const { code, sequences } = this;
    const [line] = this.context.support('input', [], 1, () => {
      const string = sequences.create('str', 0);
      const [current, previous] = ['byte', 'previous'].map((name) => code.box(variable(name), 0));
      const isNot = (byte: number): Atom => code.not(code.op('same?', code.op('unbox', current), byte));
      const next = (): Atom => {
        code.op('set-box', previous, code.op('unbox', current));
        code.op('set-box', current, code.op('load', Register.INPUT));
        return code.both(isNot(0), () => isNot(LINE_FEED));
      };
      code.repeat(next, () => sequences.push('str', string, valueOf('int', code.op('unbox', current), 0)));
      const last = code.op('unbox', previous);
      code.branch(code.op('same?', last, CARRIAGE_RETURN), () =>
        sequences.setLength(string, code.op('word-sub', sequences.lengthOf(string), 1)),
      );
      const isEnd = code.op('same?', code.op('or', last, code.op('unbox', current)), 0);
      return [code.select(isEnd, this.context.values.toObject(nullValue), string)];
    });
    return { types: ['null', 'str'], atoms: [line] };
  }

  private runOf({ literal, atoms }: Value): Run {
    if (!literal || !('cells' in literal)) return this.sequences.runOf('str', atoms[0]);
    // An empty table would be all that many a program has in its drive.
    return [literal.cells.length > 0 ? literal : number(0), 0, Math.min(literal.cells.length, 0xffff)];
  }

  private fromRuns(runs: readonly Run[]): Value {
    const { code, sequences } = this;
    const ends: Run[2][] = [];
    for (const [, , count] of runs)
      ends.push(ends.length > 0 ? code.op('word-add', ends[ends.length - 1], count) : count);
    const string = sequences.create('str', ends[ends.length - 1]);
    runs.forEach((run, at) => run[2] !== 0 && sequences.fill('str', string, ends[at - 1] ?? 0, run));
    return valueOf('str', string);
  }

  /** The text of what is no vector. That of a number lasts until the next one's is made. */
  private spell(type: Type, value: Value): Run {
    if (type === 'str') return this.runOf(value);
    if (!isNumber(type)) return this.runOf(this.literal(isFunction(type) ? `<${type.replace(':', ' ')}>` : type));
    const [start, count] = this.code.foreign(routines.format[type], ...value.atoms);
    return [start, 0, count];
  }

  /** A base that `moves` is a record. No procedure may take both those and addresses, so each has its own. */
  private send(run: Run, sink: Sink, moves: boolean): void {
    const { code, sequences } = this;
    const [base] = run;
    if (sink) {
      this.context.support(moves ? 'append str' : 'append text', [sink, ...run], 0, (string, from, offset, count) =>
        sequences.fill('str', string, sequences.extend('str', string, count), [from, offset, count]),
      );
    } else if (base.kind === 'table' && base.cells.length <= SHORT_TEXT) {
      for (const byte of base.cells) code.op('store', Register.OUTPUT, byte);
    } else if (constantOf(base) === undefined) {
      code.foreign(routines.print, ...run);
    }
  }

  private writeVector(type: Type, vector: Atom, sink: Sink): void {
    const { code, sequences } = this;
    const name = `${sink ? 'append' : 'write'} ${type}`;
    this.context.support(name, sink ? [vector, sink] : [vector], 0, (own, string: Sink) => {
      this.put('(', string);
      code.count(sequences.lengthOf(own), (index) => {
        code.branch(code.op('less?', 0, index), () => this.put(',', string));
        this.write(sequences.get(type, own, index), string, true);
      });
      this.put(')', string);
    });
  }
}
