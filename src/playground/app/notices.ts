import { byId, element } from '../dom.js';

export interface Action {
  readonly label: string;
  readonly perform: () => void;
}

/** Shows a message under the toolbar until it is dismissed, or another takes its place. */
export function notify(message: string, action?: Action): void {
  const button = ({ label, perform }: Action): HTMLElement => {
    const onclick = (): void => {
      dismissNotice();
      byId('programs', HTMLSelectElement).focus();
      perform();
    };
    return element('button', { onclick }, label);
  };
  const actions = [...(action ? [action] : []), { label: 'Dismiss', perform: dismissNotice }];
  byId('notice', HTMLElement).replaceChildren(element('span', {}, message), ...actions.map(button));
}

function dismissNotice(): void {
  byId('notice', HTMLElement).replaceChildren();
}
