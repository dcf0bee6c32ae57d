import type { IoMode } from '../../machine/targets.js';
import { element } from '../dom.js';
import { Tail } from './tail.js';

/** While a program prints, only this much is laid out, or the page would have time for nothing else. */
const SHOWN_WHILE_BUSY = 4000;

/** In pixels. A character is a little over 0.6 of the size wide. */
const Font = { USUAL: 14, SMALLEST: 8, ASPECT: 0.61, PADDING: 24 } as const;

const prompts = { text: 'Type a line, then Enter', hex: 'Hexadecimal numbers, then Enter' };

/** What a program prints, and a field for what it reads. */
export class Terminal {
  private readonly log = element('pre', { className: 'log', tabIndex: 0, role: 'log', ariaLabel: 'Output' });
  readonly field = element('textarea', { rows: 1, ariaLabel: 'Input', spellcheck: false, autocapitalize: 'off' });
  private readonly ender = element('button', { type: 'button', title: 'Ctrl-D' }, 'End input');
  private readonly entry = element('fieldset', { className: 'entry', disabled: true }, this.field, this.ender);
  readonly root = element('div', { className: 'terminal' }, this.log, this.entry);
  private printed = new Tail();
  private shown = '';
  /** Lines that the program has not read yet. An empty one is the end of the input. */
  private typed: string[] = [];
  private wake: (() => void) | undefined;

  constructor() {
    this.field.enterKeyHint = 'send';
    this.field.addEventListener('keydown', (event) => {
      const ends = event.ctrlKey && event.key === 'd';
      const sends = event.key === 'Enter' && !event.shiftKey && !event.ctrlKey && !event.metaKey;
      if (event.isComposing || (!ends && !sends)) return;
      event.preventDefault();
      if (ends) this.endInput();
      else this.send(`${this.field.value}\n`);
    });
    this.ender.addEventListener('click', () => this.endInput());
    new ResizeObserver(() => this.fit()).observe(this.root);
  }

  open(io: IoMode): void {
    this.printed = new Tail();
    this.typed = [];
    this.field.placeholder = prompts[io];
    this.entry.disabled = false;
    this.print('');
  }

  close(): void {
    const hadFocus = this.entry.contains(document.activeElement);
    this.entry.disabled = true;
    this.wake?.();
    if (hadFocus) this.log.focus();
  }

  print(text: string, isBusy = false): void {
    const { log, printed } = this;
    printed.add(text);
    const shown = isBusy ? printed.last(SHOWN_WHILE_BUSY) : printed.text;
    if (shown === this.shown) return;
    // Adding to what is there keeps a selection, and a screen reader reads just the new part.
    if (shown.startsWith(this.shown)) log.append(shown.slice(this.shown.length));
    else log.textContent = shown;
    this.shown = shown;
    this.fit();
  }

  /** Wrapping would ruin a table or a picture, so the text shrinks to the width of its last lines while it can. */
  private fit(): void {
    const { log } = this;
    const lines = this.shown.slice(-SHOWN_WHILE_BUSY).split('\n');
    const columns = Math.max(...lines.map((line) => line.length));
    const size = (log.clientWidth - Font.PADDING) / (Font.ASPECT * columns);
    log.style.fontSize = `${size >= Font.SMALLEST ? Math.min(size, Font.USUAL) : Font.USUAL}px`;
    log.scrollTop = log.scrollHeight;
  }

  /** The next line, which is echoed, or nothing if the terminal is closed first. */
  async read(): Promise<string | undefined> {
    if (this.typed.length === 0) {
      this.entry.classList.add('waiting');
      await new Promise<void>((resolve) => (this.wake = resolve));
      this.entry.classList.remove('waiting');
    }
    const line = this.typed.shift();
    if (line) this.print(line);
    return line;
  }

  private send(text: string): void {
    this.field.value = '';
    this.typed = this.typed.concat(text.split(/(?<=\n)/));
    this.wake?.();
  }

  private endInput(): void {
    if (this.field.value) this.send(this.field.value);
    this.send('');
    this.close();
  }
}
