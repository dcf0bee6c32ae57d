/** Music Macro Language, in which the sound device takes its tunes. The compiler checks constant ones with it too. */

export const SAMPLE_RATE = 44_100;
export const HIGHEST_NOTE = 127;
export const FULL_VOLUME = 15;
export const waves = ['square', 'triangle', 'saw', 'noise'] as const;

/** A note or a rest. Times are in samples, and need not be whole. */
export interface TuneEvent {
  /** The MIDI note. A rest has none. */
  readonly note?: number;
  /** Until the next event. */
  readonly length: number;
  /** How much of that the note sounds for. */
  readonly sounding: number;
  readonly volume: number;
  /** An index into `waves`, if the tune has chosen one. */
  readonly wave?: number;
}

/** `offset` counts the characters before the fault. */
export interface TuneFault {
  readonly offset: number;
  readonly cause: string;
}

export type Tune =
  { readonly events: readonly TuneEvent[]; readonly fault?: undefined } | { readonly fault: TuneFault };

const SEMITONES = new Map(Object.entries({ c: 0, d: 2, e: 4, f: 5, g: 7, a: 9, b: 11 }));
const SHORTEST_NOTE = 64;
const EIGHTHS = 8;
/** Repeats multiply, so a short text could otherwise keep the reader busy for ever. */
const MOST_COMMANDS = 100_000;

/** The commands that take a number: what it is called, and its range. */
const settings = {
  o: ['an octave', 0, 9],
  l: ['a length', 1, SHORTEST_NOTE],
  t: ['a tempo', 20, 999],
  v: ['a volume', 0, FULL_VOLUME],
  q: ['a gate', 1, EIGHTHS],
  '@': ['a wave', 0, waves.length - 1],
} as const;

class Refusal extends Error {
  constructor(readonly fault: TuneFault) {
    super(fault.cause);
  }
}

export function parseTune(text: string): Tune {
  try {
    return { events: new TuneReader(text).read() };
  } catch (thrown) {
    if (thrown instanceof Refusal) return { fault: thrown.fault };
    throw thrown;
  }
}

class TuneReader {
  private at = 0;
  private readonly events: TuneEvent[] = [];
  /** A repeat is played by reading its text again, so that `[c>]3` climbs. */
  private readonly repeats: { readonly start: number; rounds: number }[] = [];
  private octave = 4;
  /** In whole notes. */
  private length = 1 / 4;
  private tempo = 120;
  private volume = FULL_VOLUME;
  private gate = EIGHTHS;
  private wave: number | undefined;
  private isTied = false;

  constructor(private readonly text: string) {}

  read(): TuneEvent[] {
    for (let commands = 0; this.peek() !== ''; commands++) {
      if (commands === MOST_COMMANDS) this.refuse(this.at, 'its repeats make the tune too long');
      this.command(this.at, this.text[this.at++].toLowerCase());
    }
    if (this.repeats.length > 0) this.refuse(this.repeats[0].start - 1, 'this [ has no ]');
    if (this.isTied) this.refuse(this.text.lastIndexOf('&'), 'this & has no note after it');
    return this.events;
  }

  private command(start: number, letter: string): void {
    const semitone = SEMITONES.get(letter);
    if (semitone !== undefined) return this.add(this.pitch(start, semitone), this.duration());
    switch (letter) {
      case 'r':
      case 'p':
        return this.add(undefined, this.duration());
      case 'n':
        return this.add(this.required(start, ['a MIDI note', 0, HIGHEST_NOTE]), this.dotted(this.length));
      case '&':
      case '^':
        return this.tie(start, letter);
      case '<':
      case '>':
        this.octave += letter === '>' ? 1 : -1;
        return void this.within(start, this.octave, settings.o);
      case 'o':
        return void (this.octave = this.required(start, settings.o));
      case 'l':
        return void (this.length = this.dotted(1 / this.required(start, settings.l)));
      case 't':
        return void (this.tempo = this.required(start, settings.t));
      case 'v':
        return void (this.volume = this.required(start, settings.v));
      case 'q':
        return void (this.gate = this.required(start, settings.q));
      case '@':
        return void (this.wave = this.required(start, settings['@']));
      case 'm':
        return this.articulation(start);
      case '[':
        return void this.repeats.push({ start: this.at, rounds: 0 });
      case ']':
        return this.endRepeat(start);
      default:
        this.refuse(start, `${/[!-~]/.test(letter) ? `'${this.text[start]}'` : 'this'} is no note or command`);
    }
  }

  private pitch(start: number, semitone: number): number {
    let note = 12 * (this.octave + 1) + semitone;
    while (/[-+#]/.test(this.peek())) note += this.text[this.at++] === '-' ? -1 : 1;
    return this.within(start, note, ['a MIDI note', 0, HIGHEST_NOTE]);
  }

  private duration(): number {
    const isGiven = /\d/.test(this.peek());
    return this.dotted(isGiven ? 1 / this.required(this.at, settings.l) : this.length);
  }

  private dotted(plain: number): number {
    let wholeNotes = plain;
    for (let added = plain / 2; this.peek() === '.'; added /= 2, this.at++) wholeNotes += added;
    return wholeNotes;
  }

  private add(note: number | undefined, wholeNotes: number): void {
    const { events, volume, wave } = this;
    let length = (wholeNotes * 4 * 60 * SAMPLE_RATE) / this.tempo;
    if (this.isTied && events.at(-1)?.note === note) length += events.pop()!.length;
    this.isTied = false;
    events.push({ note, length, sounding: (length * this.gate) / EIGHTHS, volume, wave });
  }

  /** `c4&c8`, `c4&8` and `c4^8` are all one note. */
  private tie(start: number, sign: string): void {
    const last = this.events.at(-1);
    if (!last) this.refuse(start, `this ${sign} has no note before it`);
    this.isTied = true;
    if (sign === '^' || /\d/.test(this.peek())) this.add(last.note, this.duration());
  }

  /** BASIC's legato, normal and staccato. Its foreground and background change nothing here. */
  private articulation(start: number): void {
    const gates = new Map(Object.entries({ l: 8, n: 7, s: 6, f: this.gate, b: this.gate }));
    this.gate = gates.get(this.peek().toLowerCase()) ?? this.refuse(start, 'm needs l, n or s after it');
    this.at++;
  }

  private endRepeat(start: number): void {
    const repeat = this.repeats.at(-1) ?? this.refuse(start, 'this ] has no [');
    const rounds = /\d/.test(this.peek()) ? this.required(start, ['a count of repeats', 1, 255]) : 2;
    if (++repeat.rounds < rounds) this.at = repeat.start;
    else this.repeats.pop();
  }

  private required(start: number, range: Range): number {
    const digits = /\d/.test(this.peek()) && /^\d+/.exec(this.text.slice(this.at))![0];
    if (!digits) this.refuse(start, `${this.text[start]} needs ${range[0]} after it`);
    this.at += digits.length;
    return this.within(start, Number(digits), range);
  }

  private within(start: number, value: number, [what, least, most]: Range): number {
    if (value < least || value > most) this.refuse(start, `${what} is from ${least} to ${most}, not ${value}`);
    return value;
  }

  /** The next character that is no space or bar line, or an empty string at the end. */
  private peek(): string {
    while (/[ \t\r\n|]/.test(this.text.charAt(this.at))) this.at++;
    return this.text.charAt(this.at);
  }

  private refuse(offset: number, cause: string): never {
    throw new Refusal({ offset, cause });
  }
}

type Range = readonly [what: string, least: number, most: number];
