/** What the command line adds to the engine: the text for each stop, the displays, and where a listing goes on. */
import { harmless } from '../../source/excerpt.js';
import { CommandError } from '../command-error.js';
import type { Hit } from '../control/breakpoints.js';
import type { Debuggee, StopEvent } from '../control/debuggee.js';
import type { SourceLine } from '../control/locations.js';
import { formatValue } from '../expressions/value.js';
import { counted, describeFrame } from '../inspect/backtrace.js';
import { listCode, listSource } from './listings.js';

export interface Console {
  print(line: string): void;
  /** The Gear's screen as lines of text. */
  picture(pixels: Uint8Array): readonly string[];
}

/** An expression with the letter of its format, as in `/d score`. */
export interface Display {
  readonly text: string;
  readonly letter: string | undefined;
}

export class DebugSession {
  /** Where a bare `list` goes on. */
  nextListed: SourceLine | undefined;
  /** By number. */
  readonly displays = new Map<number, Display>();
  private lastDisplay = 0;

  constructor(
    readonly debuggee: Debuggee,
    readonly console: Console,
  ) {}

  print(lines: string | readonly string[]): void {
    for (const line of [lines].flat()) this.console.print(line);
  }

  /** As `score = 2A`. */
  describe({ text, letter }: Display): string {
    return `${harmless(text)} = ${formatValue(this.debuggee, this.debuggee.evaluate(text), letter)}`;
  }

  addDisplay(display: Display): void {
    const { debuggee } = this;
    const text = debuggee.hasStarted ? this.describe(display) : undefined;
    this.displays.set(++this.lastDisplay, display);
    if (text) this.print(`${this.lastDisplay}: ${text}`);
  }

  /** Those whose variables are not in view are left out. */
  showDisplays(): void {
    for (const [number, display] of this.displays) {
      const isInView = !(attempt(() => this.debuggee.parse(display.text)) instanceof CommandError);
      const text = isInView ? attempt(() => this.describe(display)) : undefined;
      if (text instanceof CommandError)
        this.print(`${number}: ${harmless(display.text)} = <${harmless(text.message)}>`);
      else if (text) this.print(`${number}: ${text}`);
    }
  }

  select(index: number): void {
    this.debuggee.select(index);
    this.showFrame(`#${index}  `);
  }

  /** Sets the program going, and says where it stops. `lead` goes before the frame if the motion was completed. */
  async move(
    go: (debuggee: Debuggee) => Promise<StopEvent>,
    showsInstruction = false,
    lead = (): string => '',
  ): Promise<void> {
    const { debuggee } = this;
    const before = debuggee.frame;
    const event = await go(debuggee);
    const text = event.reason === 'step' ? lead() : this.leadOf(event);
    if (event.reason === 'end' && ['halt', 'frame-limit'].includes(event.ending.kind)) return this.print(text);

    const { name, activation } = debuggee.frame;
    const hasMoved = activation.depth !== before.activation.depth || (debuggee.map.isCompiled && name !== before.name);
    if (text || hasMoved) this.showFrame(text, showsInstruction);
    else this.showPosition(showsInstruction);
    if (event.reason === 'step' && event.returned)
      this.print(`Value returned is ${formatValue(debuggee, event.returned)}`);
    this.showDisplays();
  }

  private leadOf(event: Exclude<StopEvent, { reason: 'step' }>): string {
    const steps = `after ${counted(this.debuggee.engine.steps, 'step')}`;
    switch (event.reason) {
      case 'breakpoint':
        return event.hits.map(describeHit).join('');
      case 'pause':
        return 'Interrupted, ';
      case 'history':
        return `No more reverse-execution history: this is ${this.debuggee.engine.steps === 0 ? 'the start' : steps}.\n`;
      case 'end':
        if (event.ending.kind === 'halt') return `The program halted ${steps}.`;
        if (event.ending.kind === 'frame-limit') return `The program showed its last frame ${steps}.`;
        return `The program failed ${steps}, `;
    }
  }

  private showFrame(lead: string, showsInstruction = false): void {
    this.print(lead + describeFrame(this.debuggee.frame, this.debuggee.map));
    this.showPosition(showsInstruction);
  }

  private showPosition(showsInstruction: boolean): void {
    const { debuggee } = this;
    const { location, activation } = debuggee.frame;
    this.nextListed = undefined;
    if (location) this.print(listSource(debuggee.map, location.file, location.line));
    if (!location || showsInstruction) this.print(listCode(debuggee, activation.address, activation.address + 1));
  }
}

function describeHit({ breakpoint: { number, trigger }, change, error }: Hit): string {
  const failure = error ? `The condition of ${trigger.kind} ${number} failed: ${harmless(error.message)}\n` : '';
  if (trigger.kind === 'breakpoint')
    return `${failure}${trigger.isTemporary ? 'Temporary breakpoint' : 'Breakpoint'} ${number}, `;
  const title = `${failure}Watchpoint ${number}: ${harmless(trigger.watchpoint.expression.text)}`;
  if (typeof change !== 'object') return `${title} is deleted, since its call has ended.\n`;
  return `${title}\nOld value = ${change.before.shown}\nNew value = ${change.after.shown}\n`;
}

function attempt<T>(action: () => T): T | CommandError {
  try {
    return action();
  } catch (error) {
    if (error instanceof CommandError) return error;
    throw error;
  }
}
