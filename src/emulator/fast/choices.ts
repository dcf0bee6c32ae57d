/**
 * A skip that goes either way about as often, over a few plain instructions, is dearer to mispredict than to do
 * without. Such a choice is translated with no branch: both arms are worked out, and the results of one are kept.
 */
import { operandRoles } from '../../machine/instructions.js';
import { Register } from '../../machine/targets.js';
import type { Decoded } from '../interpreter.js';
import { Access } from '../memory-map.js';
import { endsBlock } from '../opcodes.js';
import { Local } from './cells.js';
import type { Knowledge } from './knowledge.js';
import { cellsRead, type Site, translateOperation } from './operations.js';
import type { Region } from './regions.js';
import { NOWHERE } from './survey.js';
import { Op } from './wasm.js';

/** The instructions that run on one way from the skip to the join, jumps included. */
type Arm = readonly Decoded[];

export interface Choice {
  readonly taken: Arm;
  readonly passed: Arm;
  readonly join: number;
}

const LONGEST_ARM = 4;
/** The least share of runs that the rarer arm must have. */
const LEAST_SHARE = 0.2;

/** The condition, and two values for each flag and for each cell that an arm writes. */
export const CHOICE_LOCALS = 1 + 2 * (2 + 2 * LONGEST_ARM);

export function choiceAt(address: number, { holds }: Region, knowledge: Knowledge): Choice | undefined {
  const { survey, profile, access, keepsTally } = knowledge;
  const { instructions, destinations } = survey;
  if (keepsTally || instructions[address].mnemonic !== 'skpz' || destinations[address] === NOWHERE) return undefined;
  const share = profile.skips[address] / profile.counts[address];
  if (!(Math.min(share, 1 - share) >= LEAST_SHARE)) return undefined;

  /** The addresses that are reached in turn from `start`, by plain instructions and jumps ahead. */
  const pathFrom = (start: number): number[] => {
    const path: number[] = [];
    for (let at = start; holds[at] && path.push(at) <= LONGEST_ARM;) {
      if (instructions[at].mnemonic === 'jmp' && destinations[at] > at) at = destinations[at];
      else if (isPlain(instructions[at], access)) at++;
      else break;
    }
    return path;
  };
  const [taken, passed] = [pathFrom(destinations[address]), pathFrom(address + 1)];
  const join = taken.find((at) => passed.includes(at));
  if (join === undefined) return undefined;
  const arm = (path: number[]): Arm => path.slice(0, path.indexOf(join)).map((at) => instructions[at]);
  return { taken: arm(taken), passed: arm(passed), join };
}

/** Whether it touches nothing but memory that it names, and so can neither fail nor be seen. */
function isPlain(instruction: Decoded, access: Uint8Array): boolean {
  const { mnemonic, first, firstMode, secondMode } = instruction;
  if (endsBlock(mnemonic) || firstMode === 'pointer' || secondMode === 'pointer') return false;
  if (!cellsRead(instruction).every((cell) => access[cell] & Access.PLAIN_READ)) return false;
  return mnemonic === 'cmp' || (firstMode === 'cell' && (access[first] & Access.PLAIN_WRITE) !== 0);
}

/**
 * Pops whether the skip is taken. Counts the steps of the arm, and uses `CHOICE_LOCALS` locals from `firstLocal` on.
 */
export function translateChoice({ taken, passed }: Choice, site: Site, firstLocal: number): void {
  const { code, cells } = site;
  const writers = [...taken, ...passed].filter(({ mnemonic }) => operandRoles[mnemonic][0] === 'place');
  const written = new Set(writers.map(({ first }) => first).filter((cell) => cell < Register.CARRY));
  const variables = [
    ...[Local.ZERO, Local.CARRY].map((local) => ({ push: () => code.get(local), pop: () => code.set(local) })),
    ...[...written].map((cell) => ({
      push: () => cells.read(cell),
      pop: (isFinal: boolean) => cells.write(cell, !isFinal),
    })),
  ].map((variable, index) => ({
    ...variable,
    before: firstLocal + 1 + 2 * index,
    ifTaken: firstLocal + 2 + 2 * index,
  }));
  const run = (arm: Arm): void => {
    for (const instruction of arm)
      if (instruction.mnemonic !== 'jmp') translateOperation(instruction, { ...site, isOverwritten: true });
    cells.forgetFlags();
  };

  code.set(firstLocal);
  for (const { push, before } of variables) push().set(before);
  run(taken);
  for (const { push, pop, before, ifTaken } of variables) {
    push().set(ifTaken);
    if (taken.length === 0) continue;
    code.get(before);
    pop(false);
  }
  run(passed);
  for (const { push, pop, ifTaken } of variables) {
    code.get(ifTaken);
    push().get(firstLocal).op(Op.select);
    pop(true);
  }
  code.get(Local.FUEL).constant(taken.length).constant(passed.length).get(firstLocal).op(Op.select);
  code.op(Op.sub).set(Local.FUEL);
}
