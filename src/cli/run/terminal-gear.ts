/**
 * Plays the Gear on the terminal. It takes the terminal over at the first frame, and gives it back whatever happens.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { FRAMES_PER_SECOND, resized, SCREEN_SIZE } from '../../emulator/gear.js';
import { harmless } from '../../source/excerpt.js';
import { Descriptor, isTerminal, writeAll } from '../streams.js';
import { halfBlockRows, RESET } from './half-blocks.js';
import { END_KEY_EVENTS, Keyboard, type KeyCommand, START_KEY_EVENTS } from './keyboard.js';
import type { Printer } from './printer.js';

/** The alternate screen, no cursor and no wrapping; and back. */
const TAKE_OVER = '\x1B[?1049h\x1B[?25l\x1B[?7l';
const GIVE_BACK = `${RESET}\x1B[?7h\x1B[?25h\x1B[?1049l`;
const CLEAR_SCREEN = '\x1B[2J';
const CLEAR_LINE = '\x1B[2K';

const FRAME_MILLISECONDS = 1000 / FRAMES_PER_SECOND;
/** A run that is later than this does not hurry to catch up. */
const MAX_LAG_MILLISECONDS = 200;
/** Long enough for the keys that wait in the terminal to arrive. */
const DRAINING_MILLISECONDS = 10;
/** How much of the program's output is kept, to be printed when the terminal is given back. */
const KEPT_OUTPUT_BYTES = 0x100000;

const KEYS = 'Arrows or WASD: move   Z X C V: buttons 1 to 4   Q: quit';
const TOO_SMALL = `Q: quit   Enlarge to ${SCREEN_SIZE}x${SCREEN_SIZE / 2} to see every pixel`;

export class TerminalGear {
  private isOpen = false;
  private hasHungUp = false;
  private readonly keyboard = new Keyboard((command) => this.obey(command));
  private readonly hasKeyboard = isTerminal(Descriptor.INPUT);
  /** What is on the terminal, so that only rows that change are sent. */
  private shown = { layout: '', rows: [] as readonly string[] };
  private deadline = 0;
  private output = Buffer.alloc(0);

  /**
   * `stop` is told the signal that the run should end with, or none if the player has quit. With `dropsKeys`, the keys that
   * were typed before the first frame are dropped.
   */
  constructor(
    private readonly printer: Printer,
    private readonly stop: (signal?: NodeJS.Signals) => void,
    private dropsKeys = false,
  ) {}

  /** Shows a frame, and waits until the next is due. */
  async show(pixels: Uint8Array): Promise<void> {
    if (!this.isOpen) this.open();
    if (this.dropsKeys) await sleep(DRAINING_MILLISECONDS);
    this.dropsKeys = false;
    this.draw(pixels);
    const now = performance.now();
    if (now - this.deadline > MAX_LAG_MILLISECONDS) this.deadline = now;
    this.deadline += FRAME_MILLISECONDS;
    await sleep(Math.max(0, this.deadline - now));
  }

  buttons(): number {
    return this.keyboard.nextFrame();
  }

  programOutput(bytes: Uint8Array): void {
    if (this.isOpen) this.output = Buffer.concat([this.output, bytes]).subarray(-KEPT_OUTPUT_BYTES);
    else this.printer.programOutput(bytes);
  }

  /** Gives the terminal back, and leaves on it the program's output and, if there is one, a last picture. */
  finish(pixels?: Uint8Array): void {
    this.close();
    if (this.hasHungUp) return;
    this.printer.programOutput(this.output);
    if (!pixels?.some((colour) => colour !== 0)) return;
    const size = Math.min(SCREEN_SIZE, terminalSize().columns & ~1);
    this.printer.line(halfBlockRows(resized(pixels, size), size).join('\n'));
  }

  private open(): void {
    this.isOpen = true;
    this.shown = { layout: '', rows: [] };
    process.on('exit', this.close).on('SIGTSTP', this.suspend);
    if (this.hasKeyboard) {
      process.stdin.setRawMode(true).setEncoding('latin1').on('data', this.receive).on('error', this.hangUp).resume();
    }
    this.send(TAKE_OVER + (this.hasKeyboard ? START_KEY_EVENTS : ''));
  }

  private readonly close = (): void => {
    if (!this.isOpen) return;
    this.isOpen = false;
    process.off('exit', this.close).off('SIGTSTP', this.suspend);
    this.keyboard.releaseAll();
    if (this.hasKeyboard) process.stdin.setRawMode(false).off('data', this.receive).off('error', this.hangUp).pause();
    this.send((this.hasKeyboard ? END_KEY_EVENTS : '') + GIVE_BACK);
  };

  /** A terminal that cannot be written has been closed. The run still ends in good order, and saves its pictures. */
  private send(text: string): void {
    try {
      writeAll(Descriptor.OUTPUT, text);
    } catch {
      this.hangUp();
    }
  }

  /** The next frame takes the terminal over again. */
  private readonly suspend = (): void => {
    this.close();
    process.kill(process.pid, 'SIGTSTP');
  };

  private readonly receive = (text: string): void => {
    if (!this.dropsKeys) this.keyboard.receive(text);
  };

  private readonly hangUp = (): void => {
    this.hasHungUp = true;
    this.stop('SIGHUP');
  };

  private obey(command: KeyCommand): void {
    if (command !== 'suspend') this.stop(command === 'interrupt' ? 'SIGINT' : undefined);
    else if (process.platform !== 'win32') this.suspend();
  }

  private draw(pixels: Uint8Array): void {
    const { columns, rows: height } = terminalSize();
    const room = Math.min(columns, 2 * height);
    const fits = room >= SCREEN_SIZE;
    const size = fits ? room - (room % SCREEN_SIZE) : Math.max(2, Math.min(columns & ~1, 2 * (height - 1)));
    const rows = halfBlockRows(resized(pixels, size), size);
    const below = [fits ? KEYS : TOO_SMALL, ...this.lastLines(height - rows.length - 1)];
    rows.push(...below.slice(0, height - rows.length).map((line) => CLEAR_LINE + line.slice(0, columns)));

    const layout = `${columns} ${height}`;
    const before = layout === this.shown.layout ? this.shown.rows : undefined;
    const changes = rows.map((row, index) => (row === before?.[index] ? '' : `\x1B[${index + 1};1H${row}`));
    this.send((before ? '' : CLEAR_SCREEN) + changes.join(''));
    this.shown = { layout, rows };
  }

  private lastLines(count: number): string[] {
    if (count <= 0 || this.output.length === 0) return [];
    const text = this.output.subarray(-0x2000).toString();
    return text.replace(/\n$/, '').split('\n').slice(-count).map(harmless);
  }
}

/** Some terminals report no size. */
function terminalSize(): { columns: number; rows: number } {
  const { columns, rows } = process.stdout;
  return { columns: Math.max(2, columns || SCREEN_SIZE), rows: rows || SCREEN_SIZE / 2 };
}
