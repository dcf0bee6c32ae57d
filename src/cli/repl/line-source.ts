/** Where the REPL's lines come from: a terminal, with editing, history and completion, or any stream. */
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { createInterface, type Interface } from 'node:readline';
import { byLines, standardInput } from '../run/input.js';

export interface LineSource {
  /** The next line with its ending, or nothing at the end. A terminal may have more after an end. */
  next(prompt: string): Promise<Uint8Array | undefined>;
  /** Adds a whole entry to the history. */
  remember(entry: string): void;
  /** Leaves the terminal to a game, until `resume`. */
  suspend(): void;
  resume(): void;
  close(): void;
}

export function streamLines(onInterrupt: () => void): LineSource {
  const read = byLines(withoutUtf16(standardInput()));
  let rest: Uint8Array = new Uint8Array();
  process.on('SIGINT', onInterrupt);
  return {
    async next() {
      if (rest.length === 0) rest = await wholeLine(read);
      // A carriage return by itself ends a line too.
      const end = rest.findIndex((byte, at) => byte === 0x0d && rest[at + 1] !== 0x0a) + 1 || rest.length;
      const line = rest.subarray(0, end);
      rest = rest.subarray(end);
      return line.length > 0 ? line : undefined;
    },
    remember() {},
    suspend() {},
    resume() {},
    close: () => void process.off('SIGINT', onInterrupt),
  };
}

type Reader = () => Promise<Uint8Array>;

async function wholeLine(read: Reader): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for (let chunk = await read(); chunk.length > 0; chunk = await read()) {
    chunks.push(chunk.slice());
    if (chunk.at(-1) === 0x0a) break;
  }
  return Buffer.concat(chunks);
}

/** UTF-16 cannot be cut into lines as bytes, so a stream that starts with its mark becomes UTF-8. */
function withoutUtf16(read: Reader): Reader {
  let decoder: TextDecoder | undefined;
  let isFirst = true;
  return async () => {
    for (;;) {
      const bytes = await read();
      if (isFirst && bytes[0] === 0xff && bytes[1] === 0xfe) decoder = new TextDecoder('utf-16le');
      if (isFirst && bytes[0] === 0xfe && bytes[1] === 0xff) decoder = new TextDecoder('utf-16be');
      isFirst = false;
      if (!decoder) return bytes;
      const text = decoder.decode(bytes, { stream: bytes.length > 0 });
      if (text || bytes.length === 0) return new TextEncoder().encode(text);
    }
  };
}

const HISTORY_LINES = 1000;

/** The editor has just one line. In an entry that is recalled, this stands for a line's end that a space would not do for. */
const LINE_END = '\u21B5';

function asOneLine(entry: string): string {
  const lines = entry.trim().split('\n');
  // An end may close a comment, or lie within a string.
  const endsMatter = lines.slice(0, -1).some((line) => /[;#"]/.test(line.replace(/"[^"\\]*"/g, '')));
  return endsMatter ? lines.join(LINE_END) : lines.map((line) => line.trim()).join(' ');
}

export function terminalLines(names: () => Iterable<string>, onInterrupt: () => void): LineSource {
  return new TerminalLines(names, onInterrupt);
}

class TerminalLines implements LineSource {
  private readonly historyPath = process.env.H5ELQ_HISTORY ?? join(homedir(), '.h5elq_history');
  /** From the latest. The editor adds each line to its copy, which is undone, since only whole entries belong there. */
  private readonly history = readHistory(this.historyPath).reverse();
  private readonly editorsHistory = [...this.history];
  private isSuspended = false;
  /** Lines that were typed ahead or pasted, with `undefined` for Ctrl-D. */
  private readonly typed: (string | undefined)[] = [];
  /** A line that a run asked for before it was interrupted is the next entry's. */
  private awaited?: Promise<string | undefined>;
  private deliver?: (line: string | undefined) => void;
  private editor: Interface | undefined;

  constructor(
    private readonly names: () => Iterable<string>,
    private readonly onInterrupt: () => void,
  ) {
    this.open();
  }

  async next(prompt: string): Promise<Uint8Array | undefined> {
    if (!this.editor && this.typed.length === 0) return undefined;
    this.editor?.setPrompt(prompt);
    if (prompt) this.editor?.prompt(true);
    this.awaited ??= new Promise((resolve) => (this.deliver = resolve));
    if (this.deliver && this.typed.length > 0) this.receive(this.typed.shift());
    const line = await this.awaited;
    this.awaited = undefined;
    this.editor?.setPrompt('');
    // Without a prompt, the line is a program's input.
    if (!prompt && line?.trim()) this.remember(line);
    if (line !== undefined) return new TextEncoder().encode(`${line}\n`);
    if (prompt && this.editor) process.stdout.write('\n');
    return undefined;
  }

  remember(entry: string): void {
    const line = asOneLine(entry);
    if (line === this.history[0]) return;
    this.history.unshift(line);
    this.showHistory();
    attempt(() => appendFileSync(this.historyPath, `${line}\n`, { mode: 0o600 }));
  }

  suspend(): void {
    this.close();
    this.isSuspended = true;
  }

  resume(): void {
    if (!this.isSuspended) return;
    this.isSuspended = false;
    // The game has read the keys as single bytes.
    if (process.stdin.setEncoding('utf8').readable) this.open();
  }

  close(): void {
    const { editor } = this;
    this.editor = undefined;
    editor?.close();
  }

  private open(): void {
    const editor = (this.editor = createInterface({
      input: process.stdin,
      output: process.stdout,
      prompt: '',
      history: this.editorsHistory,
      historySize: HISTORY_LINES,
      completer: (line: string): [string[], string] => {
        const word = /[^\s()'"]*$/.exec(line)![0];
        return [[...new Set(this.names())].filter((name) => name.startsWith(word)).sort(), word];
      },
    }));
    editor.on('history', () => this.showHistory());
    editor.on('line', (line) => this.receive(line.replaceAll(LINE_END, '\n')));
    // Node closes the editor on Ctrl-D, but that may end no more than an entry's input.
    editor.on('close', () => {
      if (this.editor !== editor) return;
      this.editor = undefined;
      if (process.stdin.readable) this.open();
      this.receive(undefined);
    });
    editor.on('SIGINT', () => {
      this.typed.length = 0;
      editor.write(null, { ctrl: true, name: 'e' });
      editor.write(null, { ctrl: true, name: 'u' });
      process.stdout.write('^C\n');
      this.onInterrupt();
    });
  }

  private showHistory(): void {
    this.editorsHistory.splice(0, Infinity, ...this.history.slice(0, HISTORY_LINES));
  }

  private receive(line: string | undefined): void {
    const { deliver } = this;
    this.deliver = undefined;
    if (deliver) deliver(line);
    else this.typed.push(line);
  }
}

/** Also keeps the file from growing without end. */
function readHistory(path: string): string[] {
  const all = attempt(() => readFileSync(path, 'utf8').split('\n').filter(Boolean)) ?? [];
  const recent = all.slice(-HISTORY_LINES);
  if (all.length > 2 * HISTORY_LINES) attempt(() => writeFileSync(path, `${recent.join('\n')}\n`));
  return recent;
}

/** A session does without its history file if it has to. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
