/** The invariants of Flow. A failure here is a fault of the compiler, never of the program. */
import { Graph } from '../analyses/cfg.js';
import {
  type Block,
  calleeOf,
  type Exit,
  type Instruction,
  type Operand,
  type Procedure,
  successors,
  type Unit,
} from './flow.js';

export function checkFlow({ procedures }: Unit): void {
  for (const procedure of procedures) checkProcedure(procedure);
}

function checkProcedure({ label, blocks }: Procedure): void {
  const insist = (truth: boolean, complaint: string): void => {
    if (!truth) throw new Error(`malformed Flow in ${label}: ${complaint}`);
  };
  const graph = new Graph(blocks[0], successors);
  const listed = new Set(blocks);
  const homes = new Map<Operand, Block>();
  insist(graph.predecessors(blocks[0]).length === 0, 'a jump to the entry');

  for (const block of graph.blocks) {
    const define = (result: Operand): void => {
      insist(!homes.has(result), `a register is assigned twice in ${block.name}`);
      homes.set(result, block);
    };
    const use = (step: Instruction | Exit): void => {
      for (const operand of step.operands) {
        const home = homes.get(operand);
        insist(operand.kind !== 'register' || (!!home && graph.dominates(home, block)), `${step.op} lacks an operand`);
      }
      const callee = calleeOf(step);
      const wanted = callee?.kind === 'direct' ? callee.procedure.blocks[0].parameters : step.operands;
      insist(wanted.length === step.operands.length, 'a call has the wrong number of arguments');
    };
    insist(listed.has(block), `${block.name} is not listed`);
    block.parameters.forEach(define);
    for (const instruction of block.instructions) {
      use(instruction);
      instruction.results.forEach(define);
    }
    const { exit } = block;
    use(exit);
    if (exit.op === 'jump') insist(exit.operands.length === exit.target.parameters.length, 'a jump lacks arguments');
    for (const target of exit.op === 'branch' ? [exit.yes, exit.no] : []) {
      insist(target.parameters.length === 0 && graph.predecessors(target).length === 1, 'a branch goes to a join');
    }
  }
}
