/** Warns of each `goto` that has no label to go to. The machine has one stream for output, so this is said here. */
import type { Diagnostics } from '../../source/diagnostics.js';
import type { Expression } from './ast.js';

/** The labels so far of a sequence, and of those around it in the same function. */
export interface Labels {
  readonly names: Set<string>;
  readonly outer?: Labels;
}

export function checkGotos(form: Expression, labels: Labels, diagnostics: Diagnostics): void {
  if (form.kind === 'symbol') return;
  const { items } = form;
  const [head, operand] = items.map((item) => (item.kind === 'symbol' ? item.name : undefined));
  const check = (parts: readonly Expression[], within: Labels): void => {
    for (const part of parts) checkGotos(part, within, diagnostics);
  };
  switch (head) {
    case 'quot':
      return;
    case 'label':
      if (operand !== undefined) labels.names.add(operand);
      return;
    case 'goto':
      if (operand === undefined || reaches(labels, operand)) return;
      return diagnostics.warning(
        'no-label',
        form.span,
        `goto does nothing, since there is no earlier label ${operand}`,
        {
          fix: 'put the label before it, in this sequence or one around it in the same function',
        },
      );
    case 'fun':
      return check(items.slice(3), { names: new Set() });
    case 'lam':
      return check(items.slice(2), { names: new Set() });
    case 'block':
    case 'while':
      return check(items, { names: new Set(), outer: labels });
    default:
      return check(items, labels);
  }
}

function reaches(labels: Labels, name: string): boolean {
  for (let each: Labels | undefined = labels; each; each = each.outer) if (each.names.has(name)) return true;
  return false;
}
