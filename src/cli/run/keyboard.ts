/**
 * Keys as the Gear's buttons. Most terminals report only that a key was pressed, and again as it repeats, so each press
 * holds its button for a few frames. One that speaks kitty's keyboard protocol reports releases too, and is believed.
 */
import { Button } from '../../emulator/gear.js';

/** Asks for every key as an escape code with its event type, and then whether that was understood. */
export const START_KEY_EVENTS = '\x1B[>11u\x1B[?u';
export const END_KEY_EVENTS = '\x1B[<u';

export type KeyCommand = 'quit' | 'interrupt' | 'suspend';

/** A little longer than the time between the repeats of a key. */
const HELD_FRAMES = 4;

const keys: readonly (readonly [number, readonly string[]])[] = [
  [Button.up, ['up', 'w']],
  [Button.down, ['down', 's']],
  [Button.left, ['left', 'a']],
  [Button.right, ['right', 'd']],
  [Button[1], ['1', 'z', ' ']],
  [Button[2], ['2', 'x', '\r']],
  [Button[3], ['3', 'c']],
  [Button[4], ['4', 'v']],
];
const buttonsByKey = new Map(keys.flatMap(([button, names]) => names.map((name) => [name, button] as const)));
const DIRECTIONS = Button.up | Button.down | Button.left | Button.right;

const arrows = new Map(Object.entries({ A: 'up', B: 'down', C: 'right', D: 'left' }));
const commands = new Map<string, KeyCommand>([
  ['q', 'quit'],
  ['\x03', 'interrupt'],
  ['\x1C', 'interrupt'],
  ['\x1A', 'suspend'],
]);

const ESCAPE = '\x1B';
const CONTROL_MODIFIER = 4;
const RELEASE_EVENT = '3';
const LONGEST_SEQUENCE = 64;

export class Keyboard {
  private reportsReleases = false;
  /** For each button, for how many more frames it is down. */
  private readonly held = new Map<number, number>();
  /** Pressed since the last frame, so that even the shortest tap is seen. */
  private tapped = 0;
  /** The start of an escape sequence whose end has not come. */
  private unfinished = '';

  constructor(private readonly obey: (command: KeyCommand) => void) {}

  receive(text: string): void {
    let rest = this.unfinished + text;
    this.unfinished = '';
    while (rest !== '') {
      const sequence = rest.startsWith(ESCAPE) ? /^.(?:[[O]([0-?]*)[ -/]*([@-~])?|$)/.exec(rest) : null;
      if (!sequence) this.press(rest[0].toLowerCase());
      else if (sequence[2]) this.receiveSequence(sequence[1], sequence[2]);
      else if (sequence[0] === rest && rest.length < LONGEST_SEQUENCE) this.unfinished = rest;
      rest = rest.slice(sequence?.[0].length ?? 1);
    }
  }

  /** The buttons for the next frame. */
  nextFrame(): number {
    let buttons = this.tapped;
    this.tapped = 0;
    for (const [button, frames] of this.held) {
      buttons |= button;
      if (frames > 1) this.held.set(button, frames - 1);
      else this.held.delete(button);
    }
    return buttons;
  }

  releaseAll(): void {
    this.held.clear();
  }

  private receiveSequence(parameters: string, final: string): void {
    if (final === 'u' && parameters.startsWith('?')) {
      this.reportsReleases = (Number(parameters.slice(1)) & 2) !== 0;
      return;
    }
    const [[code], [modifiers, event] = []] = parameters.split(';').map((part) => part.split(':'));
    const withControl = ((Number(modifiers || 1) - 1) & CONTROL_MODIFIER) !== 0;
    const isAscii = final === 'u' && Number(code) < 0x80;
    const key = isAscii ? String.fromCharCode(Number(code) & (withControl ? 0x1f : 0x7f)) : arrows.get(final);
    if (key === undefined) return;
    if (event === RELEASE_EVENT) this.held.delete(buttonsByKey.get(key) ?? 0);
    else this.press(key);
  }

  private press(key: string): void {
    const command = commands.get(key);
    if (command) return this.obey(command);
    const button = buttonsByKey.get(key);
    if (button === undefined) return;
    // Only the latest key repeats, so an earlier direction would linger just long enough to be a nuisance.
    if (!this.reportsReleases && button & DIRECTIONS) {
      for (const other of this.held.keys()) if (other & DIRECTIONS) this.held.delete(other);
    }
    this.held.set(button, this.reportsReleases ? Infinity : HELD_FRAMES);
    this.tapped |= button;
  }
}
