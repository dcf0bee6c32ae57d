/** The faults that can be seen in an instruction without running it. */
import { hex } from './hex.js';
import { type Instruction, operandMode, operandRoles } from './instructions.js';
import type { Problem } from './patch.js';
import { contains, Register, type Target, targets } from './targets.js';

/** `set` with identical operands does nothing at all. */
function isIdle({ mnemonic, type, first, second }: Instruction): boolean {
  return mnemonic === 'set' && first === second && operandMode(type, 0) === operandMode(type, 1);
}

function suggestTarget(suits: (target: Target) => boolean): string | undefined {
  const other = Object.values(targets).find(suits);
  return other && `if the program is for target ${other.name}, say so with --target ${other.name}`;
}

/** A write to a read-only cell. */
export function writeProblem(instruction: Instruction, target: Target): Problem | undefined {
  const { mnemonic, type, first: cell } = instruction;
  if (operandRoles[mnemonic][0] !== 'place' || operandMode(type, 0) !== 'cell') return undefined;
  if (!contains(target.readOnly, cell) || isIdle(instruction)) return undefined;
  const what = contains([target.drive], cell) ? 'in the drive' : cell === Register.INPUT ? 'the input' : undefined;
  return {
    id: 'read-only-write',
    message: `${mnemonic} writes to ${hex(cell)}, which is ${what ? `${what}, and ` : ''}read-only`,
    fix: suggestTarget(({ writable }) => contains(writable, cell)),
  };
}

/** A use of a cell or a subroutine id that the target does not have. */
export function absenceProblem(instruction: Instruction, target: Target): Problem | undefined {
  const { mnemonic, first } = instruction;
  if ((mnemonic !== 'func' && mnemonic !== 'call') || first < target.subroutineIds)
    return mappingProblem(instruction, target);
  return {
    id: 'bad-subroutine',
    message: `target ${target.name} has subroutines 0 to ${hex(target.subroutineIds - 1)}, and no ${hex(first)}`,
    fix: suggestTarget(({ subroutineIds }) => first < subroutineIds),
  };
}

function mappingProblem(instruction: Instruction, target: Target): Problem | undefined {
  const { mnemonic, type, first, second } = instruction;
  const roles: readonly string[] = operandRoles[mnemonic];
  const isMapped = ({ writable, readOnly }: Target, cell: number): boolean =>
    contains(writable, cell) || contains(readOnly, cell);
  const cell = [first, second].slice(0, roles.length).find((operand, index) => {
    const mode = operandMode(type, index === 0 ? 0 : 1);
    const namesCell = mode === 'pointer' || (mode === 'cell' && mnemonic !== 'jmp');
    return roles[index] !== 'literal' && namesCell && !isMapped(target, operand);
  });
  if (cell === undefined || isIdle(instruction)) return undefined;
  return {
    id: 'unmapped-cell',
    message: `cell ${hex(cell)} is unmapped on target ${target.name}`,
    fix:
      cell === Register.ERROR
        ? "report a trap through a pointer: a direct write makes Halfive's machine loop for ever"
        : suggestTarget((other) => isMapped(other, cell)),
  };
}
