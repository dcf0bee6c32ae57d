import { byId, element } from '../dom.js';

export interface Action {
  readonly label: string;
  readonly perform: () => void;
  /** Whether it would be wrong once another program is open. */
  readonly isForThisProgram?: boolean;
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
  byId('notice', HTMLElement).classList.toggle('for-this-program', action?.isForThisProgram ?? false);
  const actions = [...(action ? [action] : []), { label: 'Dismiss', perform: dismissNotice }];
  byId('notice', HTMLElement).replaceChildren(element('span', {}, message), ...actions.map(button));
}

export function dismissNoticeOnProgram(): void {
  if (byId('notice', HTMLElement).classList.contains('for-this-program')) dismissNotice();
}

function dismissNotice(): void {
  byId('notice', HTMLElement).replaceChildren();
}
