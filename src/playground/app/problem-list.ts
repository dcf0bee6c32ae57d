import { byId, element } from '../dom.js';
import type { Problem, Range } from '../workers/problems.js';

/** Lists errors and warnings under the editor. `visit` gets the place of the one that is chosen. */
export function listProblems(problems: readonly Problem[], visit: (range: Range) => void): void {
  const items = problems.map(({ severity, where, message, details, range }) => {
    const parts = [
      element('strong', { className: severity }, `${where ? `${where}: ` : ''}${severity}:`),
      ` ${message}`,
      ...details.map((detail) => element('small', {}, detail)),
    ];
    return element('li', {}, element('button', { onclick: () => range && visit(range) }, ...parts));
  });
  byId('problems', HTMLElement).replaceChildren(...items);
}
