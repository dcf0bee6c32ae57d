/** The page's half of a run: the screen and buttons, or the terminal. Both the player and the playground show one. */
import { FRAMES_PER_SECOND } from '../../emulator/gear.js';
import { declaredDevices } from '../../machine/devices.js';
import type { TargetName } from '../../machine/targets.js';
import { element } from '../dom.js';
import { BrowserSaves } from './browser-saves.js';
import { Pad } from './pad.js';
import type { Playable, Reply, Update } from './perform.js';
import { Screen } from './screen.js';
import { Speaker } from './speaker.js';
import { Terminal } from './terminal.js';

const FRAME_MILLISECONDS = 1000 / FRAMES_PER_SECOND;
/** Frames that are later than this are not made up for, so that a game never races after a hitch. */
const MOST_LAG_MILLISECONDS = 100;

const KEYS = 'Arrows or W A S D to move · Z X C V for 1 2 3 4';

/** Lets the page handle its events. A timer would be slowed to a crawl in a tab that is out of sight. */
function nextTurn(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(undefined);
  return new Promise((resolve) => (port1.onmessage = resolve)).finally(() => port1.close());
}

export class Stage {
  private readonly screen = new Screen();
  private readonly terminal = new Terminal();
  private readonly speaker = new Speaker();
  private readonly saves = new BrowserSaves();
  private readonly pad: Pad;
  /** For the page to put among its own controls. It shows while the program has sound. */
  readonly muteButton = this.speaker.muteButton;
  private name = '';
  private frameDue = 0;
  private isStopped = false;
  private wake: (() => void) | undefined;

  /** Keys are the Gear's buttons while the focus is within `keys`, by default the screen. */
  constructor(
    private readonly root: HTMLElement,
    keys?: HTMLElement,
  ) {
    this.pad = new Pad(keys ?? this.screen.canvas);
    const hint = element('p', { className: 'keys' }, KEYS);
    root.classList.add('stage');
    root.append(
      element('div', { className: 'gear' }, this.screen.root, this.pad.root, hint),
      this.terminal.root,
      this.saves.warning,
    );
  }

  /** Shows what a program for this target needs. */
  suit(target: TargetName): void {
    this.root.dataset.target = target;
  }

  clear(): void {
    this.speaker.begin(false);
    this.saves.begin();
    this.screen.clear();
    this.terminal.open('text');
    this.terminal.close();
  }

  /** Saves are kept under `name`. */
  begin({ target, io, image }: Pick<Playable, 'target' | 'io' | 'image'>, name: string): void {
    this.name = name;
    this.speaker.begin(declaredDevices(image).includes('sound'));
    this.saves.begin();
    this.suit(target);
    this.screen.clear();
    this.terminal.open(io);
    this.pad.nextFrame();
    this.isStopped = false;
    this.frameDue = performance.now();
  }

  focus(): void {
    (this.root.dataset.target === 'gear' ? this.screen.canvas : this.terminal.field).focus();
  }

  /** Has the machine stop at its next update, or at the one that it is waiting on. */
  stop(): void {
    this.isStopped = true;
    this.terminal.close();
    this.wake?.();
  }

  async answer({ waitsFor, text, pixels, samples, saves }: Update): Promise<Reply> {
    if (saves) return { slots: this.saves.exchange(this.name, saves) };
    if (samples) this.speaker.play(samples);
    this.terminal.print(text, waitsFor === 'turn' || waitsFor === 'frame');
    if (pixels) this.screen.show(pixels);
    if (waitsFor === 'nothing') this.stop();
    if (this.isStopped) return { stop: true };
    if (waitsFor === 'input') return { input: await this.terminal.read() };
    await (waitsFor === 'frame' ? this.nextFrame() : nextTurn());
    return { stop: this.isStopped, buttons: waitsFor === 'frame' ? this.pad.nextFrame() : undefined };
  }

  /** Frames go by the clock, not by the display's rate, and a game waits while its page is out of sight. */
  private async nextFrame(): Promise<void> {
    this.frameDue = Math.max(this.frameDue + FRAME_MILLISECONDS, performance.now() - MOST_LAG_MILLISECONDS);
    await this.sleep(this.frameDue - performance.now());
    while (document.hidden && !this.isStopped) {
      await this.sleep(MOST_LAG_MILLISECONDS);
      this.frameDue = performance.now();
    }
  }

  private sleep(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
      setTimeout(resolve, Math.max(0, milliseconds));
    });
  }
}
