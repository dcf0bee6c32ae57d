/** Sections, and what the linker is told about the machine. */
import { deviceNames } from '../../machine/devices.js';
import { sectionFlags, type Space, spaces } from '../../machine/formats/object.js';
import { targetNames } from '../../machine/targets.js';
import type { OpenSection } from '../encode/open-section.js';
import { Mistake, noteAt } from '../mistakes.js';
import type { Setting, Unit } from '../unit.js';
import type { Directive, DirectiveTable } from './directive.js';
import type { Operands } from './operands.js';

/** Sections that need no declaring: one for each space, by its own name and by GNU's. */
const standardSections = new Map<string, Space>([
  ['.text', 'code'],
  ['.data', 'drive'],
  ['.rodata', 'drive'],
  ['.bss', 'ram'],
  ...spaces.flatMap((space) => [[space, space] as const, [`.${space}`, space] as const]),
]);

const section: Directive = (unit, operands) => {
  const { all, head } = operands.expect(1, Infinity);
  const name = all[0].kind === 'string' ? operands.string(0) : operands.word(0, 'a name');
  const site = operands.site(0);
  const standard = standardSections.get(name);
  if (standard && all.length === 1 && !unit.sections.byName.has(name))
    return void unit.sections.enter(standard, standard, head);

  const space = all.length > 1 ? operands.choice(1, spaces) : unit.sections.byName.get(name)?.space;
  if (!space) {
    const fix = `write .section ${name}, code (or ram, drive or graphics)`;
    throw new Mistake('bad-section', site, `the new section ${name} needs its kind`, { fix });
  }
  const entered = unit.sections.enter(name, space, site);
  if (entered.space !== space) {
    const notes = noteAt(entered.site, 'it began here');
    throw new Mistake('bad-section', operands.site(1), `${name} is already a ${entered.space} section`, { notes });
  }
  for (let index = 2; index < all.length; index++) setAttribute(unit, entered, operands, index);
};

function setAttribute(unit: Unit, section: OpenSection, operands: Operands, index: number): void {
  const operand = operands.all[index];
  const refuse = (message: string): Mistake => new Mistake('bad-section', operands.site(index), message);
  const expected = 'at=ADDRESS, align=CELLS, entry, keep or rest';
  if (operand.kind !== 'attribute') {
    const word = operands.word(index, expected);
    const flag = sectionFlags.find((each) => each === word);
    if (!flag || flag === 'first') throw operands.wrong(index, expected);
    if (flag === 'entry' && section.space !== 'code') throw refuse('only a code section can be the entry');
    if (flag === 'rest' && section.space !== 'ram') throw refuse('only a ram section can take the rest');
    return void section.flags.add(flag);
  }
  if (operand.name !== 'at' && operand.name !== 'align') throw operands.wrong(index, expected);
  const formula = unit.evaluator.bind(operand.value, operands.line);
  unit.later(() => {
    const value = operands.within(index, operands.number(index, formula), operand.name === 'at' ? 0 : 1, 0xffff);
    if (operand.name === 'align') section.align = value;
    else if (section.flags.has('rest')) throw refuse('a section that takes the rest cannot have an address');
    else if ((section.at ?? value) !== value) throw refuse(`section ${section.name} already has another address`);
    else section.at = value;
  });
}

function standardSection(space: Space): Directive {
  return (unit, operands) => void unit.sections.enter(space, space, operands.expect(0).head);
}

const reserve: Directive = (unit, operands) => {
  const formulas = operands.expect(2).all.map((_, index) => operands.formula(index));
  unit.later(() => {
    const first = operands.within(0, operands.number(0, formulas[0]), 0, 0xffff);
    unit.reserved.push({ first, last: operands.within(1, operands.number(1, formulas[1]), first, 0xffff) });
  });
};

function settle<Value extends string>(
  what: string,
  earlier: Setting<Value> | undefined,
  value: Value,
  operands: Operands,
): Setting<Value> {
  const site = operands.site(0);
  if (!earlier || earlier.value === 'any') return { value, site };
  if (earlier.value === value || value === 'any') return earlier;
  const message = `the ${what} is already ${earlier.value}${earlier.site ? '' : `, by --${what}`}`;
  throw new Mistake('conflicting-setting', site, message, {
    notes: earlier.site && noteAt(earlier.site, 'it was set here'),
  });
}

export const layoutDirectives: DirectiveTable = {
  '.section': section,
  ...Object.fromEntries(
    [...standardSections]
      .filter(([name]) => name.startsWith('.'))
      .map(([name, space]) => [name, standardSection(space)]),
  ),
  '.reserve': reserve,
  '.target': ({ settings }, operands) => {
    settings.target = settle(
      'target',
      settings.target,
      operands.expect(1).choice(0, [...targetNames, 'any']),
      operands,
    );
  },
  '.device': ({ devices }, operands) =>
    operands.expect(1, Infinity).all.forEach((_, index) => devices.add(operands.choice(index, deviceNames))),
  '.io': ({ settings }, operands) => {
    settings.io = settle('I/O mode', settings.io, operands.expect(1).choice(0, ['hex', 'text']), operands);
  },
};
