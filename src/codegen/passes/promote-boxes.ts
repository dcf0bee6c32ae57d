/**
 * Takes a procedure in which `copy` assigns some registers more than once, and gives each assignment a register of its
 * own. Where two meet, a block gets a parameter.
 *
 *     x = 1; if … (x = 2); use x   →   if … join(2) else join(1); join(x): use x
 */
import { graphOf } from '../analyses/cfg.js';
import { liveness } from '../analyses/liveness.js';
import { type Block, eachStep, type Operand, type Procedure, type Register } from '../flow/flow.js';

export function promoteBoxes(procedure: Procedure, boxes: ReadonlySet<Operand> = findBoxes(procedure)): void {
  const graph = graphOf(procedure);
  if (boxes.size === 0) return;
  const isBox = (operand: Operand): operand is Register => boxes.has(operand);
  const live = liveness<Block, Register>(graph, (block, use, define) => {
    for (const { operands, results } of block.instructions) {
      operands.filter(isBox).forEach(use);
      results.filter(isBox).forEach(define);
    }
    block.exit.operands.filter(isBox).forEach(use);
  });
  const carried = (block: Block): Register[] => (graph.predecessors(block).length > 1 ? [...live.get(block)!] : []);
  const atExit = new Map<Block, Map<Operand, Operand>>();

  for (const block of graph.blocks) {
    const [first, ...others] = graph.predecessors(block);
    const contents = new Map<Operand, Operand>();
    for (const box of live.get(block)!) {
      const value = others.length > 0 ? { ...box } : atExit.get(first)!.get(box)!;
      if (others.length > 0 && value.kind === 'register') block.parameters = [...block.parameters, value];
      contents.set(box, value);
    }
    const current = (operand: Operand): Operand => contents.get(operand) ?? operand;
    block.instructions = block.instructions.filter((instruction) => {
      instruction.operands = instruction.operands.map(current);
      const assigns = instruction.op === 'copy' && isBox(instruction.results[0]);
      if (assigns) contents.set(instruction.results[0], instruction.operands[0]);
      return !assigns;
    });
    const { exit } = block;
    exit.operands = [...exit.operands, ...(exit.op === 'jump' ? carried(exit.target) : [])].map(current);
    atExit.set(block, contents);
  }
}

function findBoxes(procedure: Procedure): Set<Operand> {
  const [once, twice] = [new Set<Operand>(), new Set<Operand>()];
  eachStep(procedure, (step) => {
    if (step.op === 'copy') (once.has(step.results[0]) ? twice : once).add(step.results[0]);
  });
  return twice;
}
