/** Defines, exports and imports symbols. */
import { callersOf } from '../expand/lines.js';
import type { Expression } from '../parse/ast.js';
import type { Directive, DirectiveTable } from './directive.js';
import type { Operands } from './operands.js';

function mentions(expression: Expression, name: string): boolean {
  if (expression.kind === 'operation') return mentions(expression.left, name) || mentions(expression.right, name);
  return expression.kind === 'word' && expression.text === name;
}

/** GNU as lets `.equ` change a value. That is kept where it cannot be a slip: in a counter, a macro or a repetition. */
function meansToChange(operands: Operands, name: string): boolean {
  if (mentions(operands.expression(1), name)) return true;
  for (const { frame } of callersOf(operands.line)) if (frame.kind !== 'file') return true;
  return false;
}

function assignment(mayChange: (operands: Operands, name: string) => boolean): Directive {
  return ({ symbols }, operands) => {
    const name = operands.expect(2).name(0);
    const formula = operands.formula(1);
    symbols.define(name, {
      kind: mayChange(operands, name) ? 'variable' : 'constant',
      formula,
      site: operands.site(0),
    });
  };
}

function globalNames(operands: Operands): string[] {
  return operands.expect(1, Infinity).all.map((_, index) => {
    const name = operands.name(index);
    if (name.startsWith('.')) throw operands.wrong(index, 'a name that is not local');
    return name;
  });
}

function exporting(mayImport: boolean): Directive {
  return ({ exports }, operands) => {
    globalNames(operands).forEach((name, index) => exports.set(name, { site: operands.site(index), mayImport }));
  };
}

/** A header may import what the file that includes it defines, so an import only holds for what stays undefined. */
const importing: Directive = ({ imports }, operands) => {
  globalNames(operands).forEach((name, index) => imports.set(name, operands.site(index)));
};

export const nameDirectives: DirectiveTable = {
  '.equ': assignment(meansToChange),
  '.set': assignment(() => true),
  '.export': exporting(false),
  '.global': exporting(true),
  '.globl': exporting(true),
  '.import': importing,
  '.extern': importing,
};
