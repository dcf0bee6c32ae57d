/** Flow as text, for `--emit flow`. */
import { Namer } from '../../core/print.js';
import { hex } from '../../machine/hex.js';
import type { Block, Callee, Exit, Instruction, Operand, Procedure, Register, Unit } from './flow.js';

export function printFlow({ procedures }: Unit): string {
  return procedures.map(printProcedure).join('\n');
}

function printProcedure({ label, blocks }: Procedure): string {
  const registers = new Namer<Register>();
  const labels = new Namer<Block>();
  const list = (operands: readonly Operand[]): string => operands.map(operand).join(', ');

  function operand(value: Operand): string {
    switch (value.kind) {
      case 'register':
        return `${value.traced ? '@' : '$'}${registers.of(value)}`;
      case 'cell':
        return `[${value.name}]`;
      case 'immediate':
        return hex(value.value);
      case 'label':
        return value.name;
      case 'ignored':
        return '_';
    }
  }

  function step(each: Instruction | Exit): string {
    const operands = list(each.operands);
    switch (each.op) {
      case 'call':
      case 'tail-call':
        return `${each.op} ${calleeName(each.callee)}(${operands})`;
      case 'foreign':
        return `foreign ${each.routine.label}(${operands})`;
      case 'guard':
        return `trap ${each.failure.trap} ${each.failsIf ? 'if' : 'unless'} ${each.relation} ${operands}`;
      case 'trap':
        return `trap ${each.failure.trap}`;
      case 'jump':
        return `jump ${labels.of(each.target)}(${operands})`;
      case 'branch':
        return `if ${each.relation} ${operands} then ${labels.of(each.yes)} else ${labels.of(each.no)}`;
      case 'save':
      case 'restore':
        return `${each.op} ${each.stack} ${operands}`;
      case 'move-stack':
        return `move-stack ${each.to.stack} ${each.to.depth}`;
      default:
        return `${each.op} ${operands}`;
    }
  }

  const lines = blocks.flatMap((block, index) => [
    `${index === 0 ? `procedure ${label}` : `  ${labels.of(block)}`}(${list(block.parameters)}):`,
    ...block.instructions.map(
      (each) => `    ${each.results.length > 0 ? `${list(each.results)} = ` : ''}${step(each)}`,
    ),
    `    ${step(block.exit)}`,
  ]);
  return `${lines.map((line) => line.trimEnd()).join('\n')}\n`;
}

function calleeName(callee: Callee): string {
  if (callee.kind === 'direct') return callee.procedure.label;
  const names = [...callee.targets.map(({ label }) => label), ...(callee.others ? ['...'] : [])];
  return `${callee.kind}{${names.join(' ')}}`;
}
