/** The short pieces of code between procedures: the ways in through closures, and the ways out by traps. */
import { hex } from '../../../machine/hex.js';
import { Register as Port } from '../../../machine/targets.js';
import { trapNames, traps } from '../../../machine/traps.js';
import type { Procedure } from '../../flow/flow.js';
import { cell, constant, pointer } from '../code.js';
import type { Convention } from '../convention.js';
import { gather, Runtime } from '../runtime-names.js';
import { quote } from './source-map.js';
import { type Text, trapLabel } from './text.js';

/** Writes the way in for calls through a closure, or where there is nothing to do there, gives its `.equ`. */
export function writeClosureEntry(procedure: Procedure, text: Text, convention: Convention): string[] {
  const { escape, label, name } = procedure;
  if (!escape) return [];
  const { arity, variadic, code } = escape;
  if (!convention.looksAtCount(procedure)) return [`.equ ${code.name}, ${label}`];
  Object.assign(text, { site: procedure.site, frame: 'frame 0 0' });
  text.lines.push('');
  text.label(code.name);
  text.note('procedure', quote(name));
  if (!variadic || arity > 0) {
    text.operate('cmp', cell(Runtime.COUNT), constant(arity));
    if (variadic) text.operate('set', cell(Runtime.ZERO), cell(Runtime.CARRY));
    text.instruction(variadic ? 'skpz =1' : `jz ${label}`);
    text.instruction(`jmp *${text.nameOf(cell(Runtime.MISMATCH))}`);
  }
  if (!variadic) return [];
  const back = text.needs.labels.within(label, 'gathered');
  text.needs.parts.add(gather.part);
  text.operate('set', cell('rt.gather.rest'), constant(`rt.cells+${hex(arity + 1)}`));
  text.operate('set', cell(gather.link), constant(back));
  text.instruction(`jmp ${text.nameOf(cell(gather.label))}`);
  text.label(back);
  text.instruction(`jmp ${label}`);
  return [];
}

/** The stubs have no place in the source. The jump to one has, and the emulator remembers it.
 * So that no other jump comes between, each stub runs into the next, and their sum is the trap's code. */
export function writeTrapStubs(text: Text): void {
  Object.assign(text, { site: undefined });
  const names = trapNames.filter((each) => text.needs.traps.has(each));
  if (names.length === 0) return;
  text.lines.push('');
  names.toReversed().forEach((name, index, all) => {
    text.label(trapLabel(name));
    const next = all.at(index + 1);
    text.operate('add', cell(Runtime.TRAP), constant(traps[name].code - (next ? traps[next].code : 0)));
  });
  text.operate('set', cell(Runtime.TARGET), constant(Port.ERROR));
  text.operate('set', pointer(Runtime.TARGET), cell(Runtime.TRAP));
  text.instruction('halt');
}
