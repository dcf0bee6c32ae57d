import { channels, SCREEN_SIZE } from '../../emulator/gear.js';
import { element } from '../dom.js';

/** The Gear's screen, as large as its box allows with a whole number of the display's pixels to each of its own. */
export class Screen {
  readonly canvas = element('canvas', { width: SCREEN_SIZE, height: SCREEN_SIZE, tabIndex: 0, role: 'application' });
  readonly root = element('div', { className: 'screen' }, this.canvas);
  private readonly picture = new ImageData(SCREEN_SIZE, SCREEN_SIZE);

  constructor() {
    this.canvas.setAttribute('aria-label', 'Screen. The arrow keys and Z, X, C and V are the buttons.');
    this.picture.data.fill(0xff);
    new ResizeObserver(([{ contentRect }]) => {
      const room = Math.min(contentRect.width, contentRect.height) * devicePixelRatio;
      const side = Math.max(1, Math.floor(room / SCREEN_SIZE)) * SCREEN_SIZE;
      this.canvas.style.width = this.canvas.style.height = `${side / devicePixelRatio}px`;
    }).observe(this.root);
  }

  clear(): void {
    this.show(new Uint8Array(SCREEN_SIZE * SCREEN_SIZE));
  }

  show(pixels: Uint8Array): void {
    pixels.forEach((colour, at) => this.picture.data.set(channels(colour), 4 * at));
    this.canvas.getContext('2d')?.putImageData(this.picture, 0, 0);
  }
}
