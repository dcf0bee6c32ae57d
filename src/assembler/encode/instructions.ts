/** Assembles the sixteen instructions, `jz` and `.inst`. */
import { writeProblem } from '../../machine/access.js';
import type { Field } from '../../machine/formats/object.js';
import { isRom } from '../../machine/formats/object.js';
import {
  type Mnemonic,
  mnemonics,
  type Mode,
  type OperandRole,
  operandRoles,
  TypeBit,
} from '../../machine/instructions.js';
import { headWord, instructionAt } from '../../machine/patch.js';
import { targets } from '../../machine/targets.js';
import type { Operands } from '../directives/operands.js';
import type { Site } from '../expand/lines.js';
import { Mistake } from '../mistakes.js';
import type { Unit } from '../unit.js';
import type { OpenSection } from './open-section.js';
import { mistakeFor } from './sections.js';
import type { Formula } from './symbol-table.js';
import { isAddress } from './values.js';

type Assembler = (unit: Unit, operands: Operands) => void;

export const instructions: ReadonlyMap<string, Assembler> = new Map<string, Assembler>([
  ...mnemonics.map((name): [string, Assembler] => [name, (unit, operands) => assembleOperation(unit, operands, name)]),
  ['jz', assembleBranch],
]);

export function isInstruction(name: string): boolean {
  return instructions.has(name.toLowerCase());
}

function codeSection(unit: Unit, site: Site): OpenSection {
  const section = unit.sections.current(site);
  if (section.space === 'code') return section;
  throw new Mistake(
    'wrong-section',
    site,
    `an instruction cannot stand in the ${section.space} section ${section.name}`,
    {
      fix: 'go back to code with .text, or with .section NAME, code',
    },
  );
}

function append(unit: Unit, section: OpenSection, head: number, site: Site): number {
  section.words.push(head, 0, 0);
  return unit.sections.grow(section, 1, site);
}

function modeOf(operands: Operands, index: number, role: OperandRole, mnemonic: Mnemonic): Mode {
  const operand = operands.all[index];
  if (operand.kind === 'distance') {
    if (mnemonic === 'skpz' || mnemonic === 'skmz') return 'constant';
    const message = `<${operand.label}< is a distance, which only skpz and skmz take`;
    throw new Mistake('bad-operand', operands.site(index), message, { fix: `for the address, write ${operand.label}` });
  }
  if (operand.kind !== 'value') throw operands.wrong(index, 'a cell or a number', "write one character as ='A'");
  if (role === 'literal' && operand.mode === 'pointer') throw operands.wrong(index, 'a constant, not a pointer,');
  if (role === 'place' && operand.mode === 'constant') {
    const message = `${mnemonic} writes to its first operand, which cannot be a constant`;
    throw new Mistake('constant-write', operands.site(index), message, { fix: 'to name a cell, leave out the =' });
  }
  return operand.mode;
}

function formulaOf({ evaluator }: Unit, operands: Operands, index: number): Formula {
  const operand = operands.all[index];
  if (operand.kind === 'distance') return evaluator.bindName(operand.label, operands.site(index));
  return evaluator.bind(operand.kind === 'value' ? operand.value : operands.expression(index), operands.line);
}

const plainFields: readonly Field[] = ['first', 'second'];
const pooledFields: readonly Field[] = ['pooled-first', 'pooled-second'];

function assembleOperation(unit: Unit, operands: Operands, mnemonic: Mnemonic): void {
  const { head, all } = operands;
  const section = codeSection(unit, head);
  const roles: readonly OperandRole[] = operandRoles[mnemonic];
  operands.expect(roles.length, mnemonic === 'func' ? 2 : roles.length);
  const first = all.length > 0 ? modeOf(operands, 0, roles[0] ?? 'literal', mnemonic) : 'cell';
  const second = all.length > 1 ? modeOf(operands, 1, roles[1] ?? 'literal', mnemonic) : 'cell';
  const formulas = all.map((_, index) => formulaOf(unit, operands, index));

  // One bit turns all constants into pointers, so beside a pointer a constant has to be read from a cell.
  const poolsFirst = second === 'pointer' && first === 'constant' && roles[0] === 'value';
  const poolsSecond = first === 'pointer' && second === 'constant' && roles[1] === 'value';
  const type =
    (first === 'pointer' || second === 'pointer' ? TypeBit.POINTERS : 0) |
    (first === 'cell' || poolsFirst ? 0 : TypeBit.FIRST_SPECIAL) |
    (second === 'cell' || poolsSecond ? 0 : TypeBit.SECOND_SPECIAL);

  const offset = append(unit, section, headWord(mnemonic, type), head);
  all.forEach(({ kind }, index) => {
    const fields = (index === 0 ? poolsFirst : poolsSecond) ? pooledFields : plainFields;
    unit.sections.fill(
      section,
      offset,
      kind === 'distance' ? kind : fields[index],
      formulas[index],
      operands.site(index),
    );
  });
  if (unit.debug.isGenerated || all.length === 0 || all[0].kind === 'distance') return;
  // A closure would keep the whole line's tree alive.
  unit.later(checkFirstOperand.bind(undefined, unit, section, offset, formulas, operands.site(0)));
}

/** Catches, while the chain of macros and includes is still known, what need not wait for the linker. */
function checkFirstOperand(unit: Unit, section: OpenSection, offset: number, formulas: Formula[], site: Site): void {
  if (unit.debug.isGenerated) return;
  const instruction = instructionAt(section.words, offset);
  const { mnemonic, type } = instruction;
  const [first, second] = formulas.map((formula) => unit.evaluator.evaluate(formula));
  if (isAddress(first) && first.section.space === 'code' && (mnemonic === 'skpz' || mnemonic === 'skmz')) {
    const fix = 'use jz, which takes a label';
    throw new Mistake('bad-operand', site, `${mnemonic} takes a distance, not the address of a label`, { fix });
  }
  if (isAddress(first) && first.section.space !== 'code' && mnemonic === 'jmp' && !(type & TypeBit.POINTERS)) {
    const fix = 'to go to the address that the cell holds, write * before it';
    throw new Mistake('bad-operand', site, `this label is in ${first.section.space}, where no jump can go`, { fix });
  }
  if (operandRoles[mnemonic][0] !== 'place' || type & TypeBit.FIRST_SPECIAL) return;
  if (isAddress(first) && isRom(first.section.space) && first !== second) {
    const message = `${mnemonic} writes to the ${first.section.space} section ${first.section.name}, which is read-only`;
    throw new Mistake('read-only-write', site, message, { fix: 'keep what changes in a ram section' });
  }
  if (typeof first !== 'number') return;
  const possible = unit.target ? [targets[unit.target]] : Object.values(targets);
  const problems = possible.map((target) => writeProblem(instruction, target));
  if (problems[0] && problems.every(Boolean)) throw mistakeFor(problems[0], site);
}

function assembleBranch(unit: Unit, operands: Operands): void {
  const section = codeSection(unit, operands.head);
  const [operand] = operands.expect(1).all;
  if (operand.kind === 'value' && operand.mode === 'pointer') throw operands.wrong(0, 'a label, not a pointer,');
  const destination = formulaOf(unit, operands, 0);
  const offset = append(unit, section, headWord('skpz', TypeBit.FIRST_SPECIAL), operands.head);
  unit.sections.fill(section, offset, 'branch', destination, operands.site(0));
}

/** `.inst TYPE, OPCODE, FIRST, SECOND`: any five bytes, with no questions asked. */
export function assembleVerbatim(unit: Unit, operands: Operands): void {
  const section = codeSection(unit, operands.expect(4).head);
  const [type, opcode] = [0, 1].map((index) => operands.within(index, operands.known(index), 0, 0xf));
  const formulas = [operands.formula(2), operands.formula(3)];
  const offset = append(unit, section, headWord(mnemonics[opcode], type), operands.head);
  section.verbatim.push(offset);
  formulas.forEach((formula, index) => {
    unit.sections.fill(section, offset, plainFields[index], formula, operands.site(2 + index));
  });
}
