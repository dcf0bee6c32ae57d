/** Draws a flame graph, with callers above. A click on a bar enlarges it, and one on a bar above goes back. */
import { element } from '../dom.js';
import { counted } from '../words.js';
import type { Flame } from './flame.js';

export class FlameGraph {
  private root: Flame | undefined;

  constructor(private readonly container: HTMLElement) {}

  show(root: Flame | undefined): void {
    this.container.hidden = !root;
    if (root === this.root) return;
    this.root = root;
    if (root) this.draw([root]);
  }

  /** The last of `path` takes the whole width. */
  private draw(path: readonly Flame[]): void {
    const callers = path.slice(0, -1).map((_, at) => this.bar(path.slice(0, at + 1)));
    this.container.replaceChildren(...callers, this.subtree(path));
  }

  private subtree(path: readonly Flame[]): HTMLElement {
    const { steps, callees } = path[path.length - 1];
    const below = callees.map((callee) => {
      const subtree = this.subtree([...path, callee]);
      subtree.style.width = `${(100 * callee.steps) / steps}%`;
      return subtree;
    });
    return element('div', {}, this.bar(path), element('div', { className: 'callees' }, ...below));
  }

  private bar(path: readonly Flame[]): HTMLElement {
    const { name, steps } = path[path.length - 1];
    const title = `${name}: ${counted(steps, 'step')}, ${((100 * steps) / (path[0].steps || 1)).toFixed(1)}%`;
    const onclick = (): void => {
      this.draw(path);
      this.container.querySelectorAll('button')[path.length - 1].focus();
    };
    const bar = element('button', { title, ariaLabel: title, onclick }, name);
    bar.style.setProperty('--hue', String(hueOf(name)));
    return bar;
  }
}

/** From red to yellow, and the same wherever a procedure stands. */
function hueOf(name: string): number {
  return [...name].reduce((hash, character) => (31 * hash + character.charCodeAt(0)) % 53, 7);
}
