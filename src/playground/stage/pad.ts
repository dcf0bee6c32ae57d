import { Button } from '../../emulator/gear.js';
import { element } from '../dom.js';

/** Keys go by their place, so that W A S D are together on any keyboard. */
const layout = [
  { name: 'up', label: '▲', keys: ['ArrowUp', 'KeyW'] },
  { name: 'down', label: '▼', keys: ['ArrowDown', 'KeyS'] },
  { name: 'left', label: '◀\uFE0E', keys: ['ArrowLeft', 'KeyA'] },
  { name: 'right', label: '▶\uFE0E', keys: ['ArrowRight', 'KeyD'] },
  { name: '1', label: '1', keys: ['KeyZ', 'Digit1', 'Numpad1', 'Space'] },
  { name: '2', label: '2', keys: ['KeyX', 'Digit2', 'Numpad2', 'Enter'] },
  { name: '3', label: '3', keys: ['KeyC', 'Digit3', 'Numpad3'] },
  { name: '4', label: '4', keys: ['KeyV', 'Digit4', 'Numpad4'] },
] as const;

const bitsByKey = new Map(layout.flatMap(({ name, keys }) => keys.map((key): [string, number] => [key, Button[name]])));

/** The Gear's buttons, on the page and on the keyboard. */
export class Pad {
  readonly root = element('div', { className: 'pad' });
  private readonly bits = new Map<Element | null, number>();
  /** By the key or the finger that holds them. */
  private readonly held = new Map<string | number, number>();
  /** Pressed since the last frame, so that even the shortest tap is seen. */
  private tapped = 0;

  /** Keys count when they are pressed within `focus`. */
  constructor(focus: HTMLElement) {
    for (const { name, label } of layout) {
      const ariaLabel = name === label ? `Button ${name}` : name;
      const button = element('button', { className: `pad-${name}`, tabIndex: -1, ariaLabel }, label);
      // A screen reader's click comes without a press.
      button.addEventListener('click', ({ detail }) => (this.tapped |= detail === 0 ? Button[name] : 0));
      this.bits.set(button, Button[name]);
      this.root.append(button);
    }
    this.listenToKeys(focus);
    this.listenToFingers();
  }

  nextFrame(): number {
    const buttons = this.tapped | this.down();
    this.tapped = 0;
    return buttons;
  }

  private listenToKeys(focus: HTMLElement): void {
    focus.addEventListener('keydown', (event) => {
      const bit = bitsByKey.get(event.code);
      if (!bit || event.ctrlKey || event.metaKey || event.altKey || !this.root.parentElement?.offsetParent) return;
      if (event.target instanceof HTMLButtonElement && ['Space', 'Enter'].includes(event.code)) return;
      event.preventDefault();
      this.hold(event.code, bit);
    });
    addEventListener('keyup', ({ code }) => this.release(code));
    addEventListener('blur', () => [...this.held.keys()].forEach((holder) => this.release(holder)));
  }

  /** A finger may slide from one button to another. */
  private listenToFingers(): void {
    const follow = ({ pointerId, clientX, clientY }: PointerEvent): void =>
      this.hold(pointerId, this.bits.get(document.elementFromPoint(clientX, clientY)) ?? 0);
    this.root.addEventListener('pointerdown', (event) => {
      event.preventDefault();
      follow(event);
    });
    this.root.addEventListener('contextmenu', (event) => event.preventDefault());
    addEventListener('pointermove', (event) => this.held.has(event.pointerId) && follow(event));
    addEventListener('pointerup', ({ pointerId }) => this.release(pointerId));
    addEventListener('pointercancel', ({ pointerId }) => this.release(pointerId));
  }

  private hold(holder: string | number, bit: number): void {
    if (this.held.get(holder) !== bit) this.tapped |= bit;
    this.held.set(holder, bit);
    this.light();
  }

  private release(holder: string | number): void {
    if (this.held.delete(holder)) this.light();
  }

  private down(): number {
    return [...this.held.values()].reduce((all, bit) => all | bit, 0);
  }

  private light(): void {
    for (const [button, bit] of this.bits) button?.classList.toggle('held', (this.down() & bit) !== 0);
  }
}
