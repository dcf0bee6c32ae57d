/** Errors and warnings that the source itself asks for. */
import { Mistake } from '../mistakes.js';
import type { Directive, DirectiveTable } from './directive.js';

/** `.assert`. A condition that depends on addresses is passed on to the linker. */
const assertion: Directive = (unit, operands) => {
  const site = operands.expect(1, 2).site(0);
  const formula = operands.formula(0);
  const detail = operands.all.length > 1 ? operands.string(1) : site.line.text.slice(site.start, site.end);
  const message = `assertion failed: ${detail}`;
  const stated = unit.debug.location;
  unit.later(() => {
    const value = unit.evaluator.evaluate(formula);
    if (value === 0) throw new Mistake('assertion', site, message);
    if (typeof value !== 'number') unit.assertions.push({ term: unit.terms.indexOf(value), message, site, stated });
  });
};

export const checkDirectives: DirectiveTable = {
  '.assert': assertion,
  '.error': ({ reporter }, operands) =>
    reporter.error(new Mistake('user-error', operands.head, operands.expect(1).string(0))),
  '.warning': ({ reporter }, operands) =>
    reporter.warning(new Mistake('user-warning', operands.head, operands.expect(1).string(0))),
};
