/** A program's input and output as bytes: hexadecimal numbers, or text. */
import type { IoMode } from '../machine/targets.js';
import type { Devices } from './engine.js';

/** Input that is not a number that a cell can hold. */
export interface BadInput {
  readonly line: number;
  readonly column: number;
  /** The word that is no number, cut short if it is long. */
  readonly word: string;
}

const OUTPUT_BYTES = 0x10000;
const LONGEST_VALUE = 'FFFF\n'.length;
const LONGEST_WORD = 40;
const LINE_FEED = 0x0a;
const SPACE = 0x20;
const DIGITS = Uint8Array.from('0123456789ABCDEF', (digit) => digit.charCodeAt(0));

/** The value of each byte as a digit, or `NaN`. */
const digitValues = Array.from({ length: 0x100 }, (_, byte) => parseInt(String.fromCharCode(byte), 16));

const isSpace = (byte: number): boolean => byte === SPACE || (byte >= 0x09 && byte <= 0x0d);

export class Streams implements Devices {
  /** Set when the program has asked for a number and found something else. It then gets no more. */
  badInput: BadInput | undefined;
  private input: Uint8Array = new Uint8Array();
  private taken = 0;
  private hasEnded = false;
  /** The number in hand, which may arrive in parts. */
  private readonly word: number[] = [];
  private line = 1;
  private column = 1;
  private readonly output = new Uint8Array(OUTPUT_BYTES);
  private written = 0;

  /** `deliver` must not keep its bytes: the buffer is reused after the call. */
  constructor(
    private readonly mode: IoMode,
    private readonly deliver: (bytes: Uint8Array) => void,
  ) {}

  /** Supplies input after `read` has found none. No bytes mean that it has ended. */
  feed(bytes: Uint8Array): void {
    this.input = bytes;
    this.taken = 0;
    this.hasEnded = bytes.length === 0;
  }

  /** Asks for input again after its end, since a terminal may have more. */
  reopen(): void {
    this.hasEnded = false;
  }

  read(): number | undefined {
    if (this.mode === 'hex') return this.readNumber();
    if (this.taken < this.input.length) return this.input[this.taken++];
    return this.hasEnded ? 0 : undefined;
  }

  write(value: number): void {
    const { output } = this;
    if (this.mode === 'text') output[this.written++] = value;
    else {
      if (value > 0xfff) output[this.written++] = DIGITS[value >> 12];
      if (value > 0xff) output[this.written++] = DIGITS[(value >> 8) & 0xf];
      output[this.written++] = DIGITS[(value >> 4) & 0xf];
      output[this.written++] = DIGITS[value & 0xf];
      output[this.written++] = LINE_FEED;
    }
    if (this.written > OUTPUT_BYTES - LONGEST_VALUE) this.flush();
  }

  flush(): void {
    if (this.written === 0) return;
    const bytes = this.output.subarray(0, this.written);
    this.written = 0;
    this.deliver(bytes);
  }

  private readNumber(): number | undefined {
    const { input, word } = this;
    if (this.badInput) return undefined;
    for (; this.taken < input.length; this.taken++, this.column++) {
      const byte = input[this.taken];
      if (word.length > 0 && (isSpace(byte) || word.length > LONGEST_WORD)) {
        const value = this.takeWord();
        if (value !== undefined || this.badInput) return value;
      }
      if (!isSpace(byte)) word.push(byte);
      else if (byte === LINE_FEED) [this.line, this.column] = [this.line + 1, 0];
    }
    if (!this.hasEnded) return undefined;
    return this.takeWord() ?? (this.badInput ? undefined : 0);
  }

  /** Gives nothing for bad input, and for a word that is empty but for a byte-order mark. */
  private takeWord(): number | undefined {
    const bytes = this.word.splice(0);
    const value = bytes.reduce((sum, byte) => sum * 16 + digitValues[byte], 0);
    if (bytes.length > 0 && bytes.length <= LONGEST_WORD && value <= 0xffff) return value;

    const word = new TextDecoder().decode(Uint8Array.from(bytes));
    if (word === '') return undefined;
    if (/^(0x)?0{0,8}[\da-f]{1,4}$/i.test(word)) return parseInt(word, 16);
    this.badInput = { line: this.line, column: this.column - bytes.length, word };
    return undefined;
  }
}
