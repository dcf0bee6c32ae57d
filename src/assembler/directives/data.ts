/** Words, strings and files in the drive or the graphics ROM, and room in RAM. */
import { isRom } from '../../machine/formats/object.js';
import type { OpenSection } from '../encode/open-section.js';
import type { Site } from '../expand/lines.js';
import { Mistake } from '../mistakes.js';
import { stringBytes } from '../parse/literals.js';
import type { Unit } from '../unit.js';
import type { Directive, DirectiveTable } from './directive.js';
import type { Operands } from './operands.js';

function romSection(unit: Unit, { head, statement }: Operands): OpenSection {
  const section = unit.sections.current(head);
  if (isRom(section.space)) return section;
  const reason = section.space === 'code' ? 'a program cannot read its code' : 'RAM starts as zeros';
  throw new Mistake('wrong-section', head, `${statement.name} cannot stand in a ${section.space} section: ${reason}`, {
    fix: 'put data after .data, which is read-only, and make room for variables with .space after .bss',
  });
}

function store(unit: Unit, section: OpenSection, cells: ArrayLike<number>, site: Site): number {
  const offset = unit.sections.grow(section, cells.length, site);
  for (let at = 0; at < cells.length; at++) section.words.push(cells[at]);
  return offset;
}

/** Every value, and every byte of a string, takes a cell. */
function values(field: 'word' | 'byte', terminator: readonly number[] = []): Directive {
  return (unit, operands) => {
    const section = romSection(unit, operands);
    const { head } = operands;
    operands.expect(1, Infinity).all.forEach((operand, index) => {
      const site = operands.site(index);
      if (operand.kind === 'string') {
        store(unit, section, stringBytes(operand.raw, site), head);
        store(unit, section, terminator, head);
      } else {
        const formula = operands.formula(index);
        unit.sections.fill(section, store(unit, section, [0], head), field, formula, site);
      }
    });
  };
}

const space: Directive = (unit, operands) => {
  const { head, all } = operands.expect(1, 2);
  const count = operands.within(0, operands.known(0), 0, 0x10000);
  const current = unit.sections.current(head);
  if (current.space === 'ram' && all.length === 1) return void unit.sections.grow(current, count, head);
  const filler = all.length === 1 ? 0 : operands.within(1, operands.known(1), -0x8000, 0xffff);
  store(unit, romSection(unit, operands), new Uint16Array(count).fill(filler), head);
};

/** `"FILE" [, SKIP [, COUNT]]`, both in bytes. */
function binaryFile(bytesPerCell: 1 | 2): Directive {
  return (unit, operands) => {
    const section = romSection(unit, operands);
    const { length } = operands.expect(1, 3).all;
    const { bytes, path } = unit.files.find(operands.string(0), operands.site(0));
    const skip = length > 1 ? operands.within(1, operands.known(1), 0, bytes.length) : 0;
    const count = length > 2 ? operands.within(2, operands.known(2), 0, bytes.length - skip) : bytes.length - skip;
    if (count % bytesPerCell !== 0) {
      throw new Mistake('bad-file', operands.site(0), `${count} bytes of ${path} are not whole words of 2`);
    }
    unit.sections.grow(section, count / bytesPerCell, operands.head);
    for (let at = skip; at < skip + count; at += bytesPerCell) {
      section.words.push(bytesPerCell === 1 ? bytes[at] : bytes[at] | (bytes[at + 1] << 8));
    }
  };
}

export const dataDirectives: DirectiveTable = {
  '.word': values('word'),
  '.byte': values('byte'),
  '.ascii': values('byte'),
  '.asciz': values('byte', [0]),
  '.string': values('byte', [0]),
  '.space': space,
  '.skip': space,
  '.zero': space,
  '.incbin': binaryFile(1),
  '.incwords': binaryFile(2),
};
