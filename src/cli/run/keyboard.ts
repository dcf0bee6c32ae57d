/**
 * Keys as the Gear's buttons. Most terminals report only that a key was pressed, and again as it repeats, so each press
 * holds its button for a few frames. One that speaks kitty's keyboard protocol reports releases too, and is believed.
 */
import { Button } from '../../emulator/gear.js';

/** Asks for every key as an escape code with its event type and its place on a US keyboard, and then whether that was understood. */
export const START_KEY_EVENTS = '\x1B[>15u\x1B[?u';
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
/** The protocol's codes for the keypad: its digits, Enter and its arrows. */
const keypad = new Map([
  ...[...'0123456789'].map((digit, at) => [57399 + at, digit] as const),
  [57414, '\r'],
  ...['left', 'right', 'up', 'down'].map((arrow, at) => [57417 + at, arrow] as const),
]);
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
  /** For each key that is down, its button and for how many more frames. Two keys may hold one button. */
  private readonly held = new Map<string, { readonly button: number; frames: number }>();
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
    for (const [id, key] of this.held) {
      buttons |= key.button;
      if (--key.frames === 0) this.held.delete(id);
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
    const [[code, , base], [modifiers, event] = []] = parameters.split(';').map((part) => part.split(':'));
    const key = final === 'u' ? keyOf(Number(code), Number(base || code)) : arrows.get(final);
    if (key === undefined) return;
    const id = final === 'u' ? code : key;
    const withControl = ((Number(modifiers || 1) - 1) & CONTROL_MODIFIER) !== 0;
    if (event === RELEASE_EVENT) this.held.delete(id);
    else if (withControl && /^[@-~]$/.test(key)) this.press(String.fromCharCode(key.charCodeAt(0) & 0x1f), id);
    else this.press(key, id);
  }

  private press(key: string, id = key): void {
    const command = commands.get(key);
    if (command) return this.obey(command);
    const button = buttonsByKey.get(key);
    if (button === undefined) return;
    // Only the latest key repeats, so an earlier direction would linger just long enough to be a nuisance.
    if (!this.reportsReleases && button & DIRECTIONS) {
      for (const [other, held] of this.held) if (held.button & DIRECTIONS) this.held.delete(other);
    }
    this.held.set(id, { button, frames: this.reportsReleases ? Infinity : HELD_FRAMES });
    this.tapped |= button;
  }
}

/** A key means what it types, unless its place says more: on a Cyrillic layout, or in a French keyboard's top row. */
function keyOf(code: number, base: number): string | undefined {
  const [typed, placed] = [code, base].map((point) => (point < 0x80 ? String.fromCharCode(point) : undefined));
  return keypad.get(code) ?? (placed && /\d/.test(placed) ? placed : (typed ?? placed));
}
