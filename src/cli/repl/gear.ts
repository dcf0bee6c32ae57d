/** The Gear under the REPL: its buttons, and playing an entry on the terminal. */
import type { ButtonScript } from '../../emulator/button-script.js';
import { screenPixels } from '../../emulator/gear.js';
import type { Printer } from '../run/printer.js';
import { TerminalGear } from '../run/terminal-gear.js';
import type { LineSource } from './line-source.js';

export class ReplGear {
  /** Whether every entry is played. */
  playsAll = false;
  /** In the whole session, since a script of buttons goes on from entry to entry. */
  private framesEnded = 0;
  private playing: { readonly terminal: TerminalGear; readonly lines: LineSource } | undefined;

  constructor(
    private readonly printer: Printer,
    private readonly script: ButtonScript | undefined,
  ) {}

  buttons(): number {
    return (this.script?.(this.framesEnded) ?? 0) | (this.playing?.terminal.buttons() ?? 0);
  }

  /** While an entry is played, its output waits below the screen. */
  output(bytes: Uint8Array): void {
    (this.playing?.terminal ?? this.printer).programOutput(bytes);
  }

  async frame(cells: Uint16Array): Promise<void> {
    this.framesEnded++;
    this.playing?.lines.suspend();
    await this.playing?.terminal.show(screenPixels(cells));
  }

  /** Takes the terminal from `lines` at the first frame that ends, and gives it back afterwards. */
  async play<T>(lines: LineSource, interrupt: () => void, run: () => Promise<T>): Promise<T> {
    const terminal = new TerminalGear(this.printer, interrupt);
    this.playing = { terminal, lines };
    try {
      return await run();
    } finally {
      this.playing = undefined;
      terminal.finish();
      lines.resume();
    }
  }
}
