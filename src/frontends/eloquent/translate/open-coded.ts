/** What a call by name of the library's variadic procedures comes to, so that no list of the operands has to be made. */
import { primitive } from '../../../core/builder.js';
import { constantList } from '../../../core/constants.js';
import { type Atom, nil, trap, values } from '../../../core/core.js';
import type { Builtin } from './builtins.js';

/** Gives a procedure that the library's own definition of this one leads to. */
type Library = (name: string) => Atom;

const vector: Builtin['expand'] = (_, site, operands) => primitive(site, 'vector', ...operands);

const error: Builtin['expand'] = (out, site, operands) => {
  const isConstant = operands.every((operand) => operand.kind !== 'variable');
  out.perform(primitive(site, 'set-irritants', isConstant ? constantList(operands) : out.list(site, operands)));
  return trap(site, { trap: 'error' });
};

/** With constant text set apart, a program that displays only that and numbers can do without `write`. */
function display(library: Library): Builtin['expand'] {
  return (out, site, operands) => {
    for (const operand of operands) {
      out.perform({ kind: 'call', operands: [library(isText(operand) ? 'write-string' : '%display'), operand], site });
    }
    return values(site, nil);
  };
}

/** Other control codes than the line feed are left for the library to judge. */
function isText(atom: Atom): boolean {
  while (atom.kind === 'pair' && atom.car.kind === 'number' && (atom.car.value >= 0x20 || atom.car.value === 0x0a))
    atom = atom.cdr;
  return atom.kind === 'nil';
}

export const openCoded = new Map<string, (library: Library) => Builtin['expand']>([
  ['vector', () => vector],
  ['error', () => error],
  ['display', display],
]);
